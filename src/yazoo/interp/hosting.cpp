#include "yazoo/interp/hosting.hpp"

#include <fmt/core.h>

#include "support/thread_stack.hpp"
#include "yazoo/interp/calls.hpp"
#include "yazoo/interp/interpreter.hpp"
#include "yazoo/interp/lists.hpp"
#include "yazoo/objects/define.hpp"
#include "yazoo/objects/walk.hpp"

namespace menagerie::yazoo {
namespace {

/// Each takes C stack, for the host's frames as well as ours.
constexpr std::uint32_t kMostNestedRuns = 200;

Script& internalScript(Machine& machine, std::string text) {
    auto script = std::make_unique<Script>(machine.environment,
                                           std::get<LoadedScript>(loadSource(SourceText("", std::move(text)))));
    script->isInternal = true;
    return *machine.space.heap.adopt(std::move(script));
}

/// Code that calls its first argument with the others.
Braces& callerOf(Machine& machine, std::size_t arguments) {
    if (machine.callers.size() <= arguments) machine.callers.resize(arguments + 1);
    if (machine.callers[arguments] == nullptr) {
        std::string text = "return args[1](";
        for (std::size_t index = 0; index < arguments; ++index) text += fmt::format("args[{}],", index + 2);
        machine.callers[arguments] = &internalScript(machine, text + ")");
    }
    return machine.callers[arguments]->whole();
}

Variable* listOf(ObjectSpace& space, const Value& first, std::span<const Value> rest) {
    Variable* const list = space.makeComposite(space.types.emptyShape(space.types.blank()), nullptr, rest.size() + 1);
    for (std::size_t index = 0; index <= rest.size(); ++index) {
        const Value item = asItem(space, index == 0 ? first : rest[index - 1], SIZE_MAX);
        const std::uint32_t position =
            space.addMember(*list, {-static_cast<Word>(index) - 1, nullptr, Member::kIsUnjammable}, {});
        if (item.form != Form::Void)
            space.link(*list, list->slots[position], item.hasSpan() ? item.span() : Span{space.box(item)});
    }
    return list;
}

Value runNested(Machine& machine, Block& block, const Span& self, Scope* path, Value* arguments) {
    Frame* const parent = machine.top;
    Frame* const frame = parent == nullptr ? machine.firstFrame() : parent->next(parent->block());
    if (machine.nestedRuns == kMostNestedRuns) {
        fail(ErrorCode::RecursionDepthTooHigh,
             fmt::format("script and host call each other more than {} deep", kMostNestedRuns));
    }
    if (machine.nestedRuns > 1 && !NestingRoom().holdsAnotherRun())
        fail(ErrorCode::RecursionDepthTooHigh, "script and host call each other too deeply for the thread's stack");
    if (!fitsStack(machine, frame, block)) fail(ErrorCode::RecursionDepthTooHigh, "the stack of calls is full");

    *frame = {.parent = parent,
              .ip = block.code.data(),
              .self = self.variable,
              .path = path,
              .arguments = arguments,
              .result = &machine.hostResult,
              .instance = self.offset,
              .count = self.count};
    if (parent == nullptr) {
        frame->calls = frame->constructions = kMostNestedCalls - machine.maxDepth;
    } else {
        frame->calls = parent->calls;
        frame->constructions = parent->constructions;
        parent->lastChild = nullptr;
    }
    frame->prepare(block, machine.space.epoch);
    machine.top = frame;
    struct Nesting {
        std::uint32_t& depth;
        const Frame*& base;
        const Frame* outerBase;
        ~Nesting() {
            --depth;
            base = outerBase;
        }
    } const nesting{++machine.nestedRuns, machine.runBase, std::exchange(machine.runBase, frame)};
    interpret(machine, *frame);
    return machine.hostResult;
}

void gatherArguments(Machine& machine, const NativeFunction& function, std::vector<Value>& values) {
    const Frame& frame = *machine.top;
    Value& head = *frame.arguments;
    if (head.form != Form::Arguments) return gatherIndices(machine.space, head, values);
    for (std::uint32_t index = 0; function.writesArguments && index < head.offset; ++index)
        giveVariable(machine, (&head - head.offset)[index]);
    for (std::uint32_t index = 1; index <= head.offset; ++index) values.push_back(*argumentAt(machine, frame, index));
}

}  // namespace

Variable* makeNativeFunction(Machine& machine, std::shared_ptr<NativeFunction> function) {
    Script& script = internalScript(machine, "code, return");
    script.traceNative = [](const NativeFunction& native, Tracer& tracer) { native.trace(tracer); };
    script.native = std::move(function);
    return machine.space.makeVariable(script.whole().type());
}

NativeFunction* nativeFunctionOf(const Variable& variable) {
    const std::vector<Code*>& codes = variable.type()->codes;
    return codes.empty() ? nullptr : bracesOf(codes[0]).script.native.get();
}

std::vector<Value> nativeArguments(Machine& machine) {
    std::vector<Value> values;
    gatherArguments(machine, *machine.top->block().braces->script.native, values);
    return values;
}

Value runNative(Machine& machine) {
    const Frame& frame = *machine.top;
    NativeFunction& function = *frame.block().braces->script.native;
    // Borrowed for the call, so that the usual one allocates nothing and a nested one has its own.
    std::vector<Value> values = std::move(machine.builtinArguments);
    values.clear();
    gatherArguments(machine, function, values);
    Value result = function.call(machine, {machine.environment, machine.space, values, frame.span(), frame.path});
    machine.builtinArguments = std::move(values);
    return result;
}

Value runBlock(Machine& machine, Braces& braces, Word block, const Span& self, Scope* path) {
    Block* const lowered = braces.block(block);
    if (lowered == nullptr) return Value::ofVoid();
    return runNested(machine, *lowered, self, path,
                     machine.top == nullptr ? &machine.outerArguments : machine.top->arguments);
}

Value callFunction(Machine& machine, const Value& function, std::span<const Value> arguments) {
    Block& caller = *callerOf(machine, arguments.size()).block(0);
    // The list is the running object too, which keeps it alive.
    Value list = Value::ofElement(listOf(machine.space, function, arguments));
    return runNested(machine, caller, list.span(), nullptr, &list);
}

RestorePoint::RestorePoint(Machine& machine)
    : machine_(machine),
      top_(machine.top),
      traps_(machine.traps.size()),
      roots_(machine.roots.size()),
      creationCount_(machine.space.creationCount) {}

void RestorePoint::restore() const {
    machine_.top = top_;
    machine_.traps.resize(traps_);
    machine_.roots.resize(std::min(roots_, machine_.roots.size()));
    abandonDefines(machine_.space, creationCount_);
}

}  // namespace menagerie::yazoo
