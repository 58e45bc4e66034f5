#include "yazoo/jit/helpers.hpp"

#include "yazoo/builtins/builtins.hpp"
#include "yazoo/interp/calls.hpp"
#include "yazoo/interp/general.hpp"
#include "yazoo/interp/interpreter.hpp"
#include "yazoo/objects/prototype.hpp"

namespace menagerie::yazoo::jit::helpers {
namespace {

constexpr std::int64_t kNotCompiled = 2;

/// For allocations, which the interpreter will try again, and report if they fail again.
template <typename Make>
auto orNull(Make make) noexcept -> decltype(make()) {
    try {
        return make();
    } catch (...) {
        return {};
    }
}

}  // namespace

Outcome runInstruction(Jit* jit, Frame* frame, const Frame* root, std::uint64_t* uses) noexcept {
    ++*uses;
    Machine& machine = jit->machine;
    Instruction& instruction = *frame->ip;
    machine.top = frame;
    for (std::uint32_t index = 0; index < instruction.live; ++index) frame->reg(temporary(index)).settle();
    frame->lastChild = nullptr;
    bool jumps = false;
    try {
        if (instruction.op != Op::Call && instruction.op != Op::Construct && instruction.op != Op::RunInCaller) {
            jumps = runGeneral(machine);
        } else if (beginFrame(machine) != nullptr) {
            finishFrame(machine);
            const Kind kind = frame->reg(instruction.result).kind;
            if (kind != Kind::None) instruction.seen = kind;
            frame->disturbed &= ~Frame::kArguments;
        }
    } catch (ScriptError& error) {
        jit->error = std::move(error);
        return kHelperFailed;
    } catch (...) {
        jit->failure = std::current_exception();
        return kHelperFailed;
    }
    for (const Frame* inlined = frame;; inlined = inlined->parent) {
        if (inlined->disturbed != 0) break;
        if (inlined == root) return jumps ? kJump : kNext;
    }
    frame->ip += jumps ? instruction.jump : 1;
    return kDisturbed;
}

std::int64_t notCompiled(void* /*frame*/, void* /*context*/) noexcept { return kNotCompiled; }

std::int64_t finishCall(Jit* jit, Frame* frame, std::int64_t status) noexcept {
    if (status == kFailed) return kFailed;
    Machine& machine = jit->machine;
    try {
        if (status == kNotCompiled) {
            Block& block = frame->block();
            block.sampleSelf = frame->self;
            block.samplePath = frame->path;
            frame->prepare(block, machine.space.epoch);
            machine.top = frame;
            finishFrame(machine);
        } else {
            jit->land(*frame, status, false);
            interpret(machine, *frame);
        }
        return kReturned;
    } catch (ScriptError& error) {
        jit->error = std::move(error);
        return kFailed;
    } catch (...) {
        jit->failure = std::current_exception();
        return kFailed;
    }
}

std::int64_t noteUnwinding(Jit* jit, Frame* frame, ExitRecord* exit) noexcept {
    if (exit->reason != Reason::Unwinding) jit->unwinding = {frame, exit};
    return 0;
}

std::int64_t deliver(Value* result, const Value* value) noexcept {
    yazoo::deliver(*result, *value);
    return 0;
}

std::int64_t beginTrap(Machine* machine, Frame* frame, Instruction* end) noexcept {
    if (machine->traps.size() == machine->traps.capacity()) return 0;
    machine->traps.push_back({frame, end, machine->space.creationCount});
    return 1;
}

std::int64_t endQuietTrap(Machine* machine) noexcept {
    const Trap& trap = machine->traps.back();
    if (trap.warning.code != ErrorCode::None || trap.error.code != ErrorCode::None) return 0;
    machine->traps.pop_back();
    return 1;
}

std::int64_t findMember(const Shape* shape, Word id) noexcept { return shape->find(id); }

std::int64_t typeFits(const Type* type, const Type* wanted) noexcept { return fits(type, wanted) ? 1 : 0; }

std::int64_t sameBytes(const Text* left, const Text* right) noexcept { return viewOf(left) == viewOf(right) ? 1 : 0; }

double raise(double base, double exponent) noexcept { return power(base, exponent); }

double nextRandom(Environment* environment) noexcept { return environment->nextRandom(); }

Cell* allocate(Heap* heap, std::size_t bytes) noexcept {
    return orNull([&] { return heap->allocate<Cell>(Kind::None, 0, bytes); });
}

Text* extract(Heap* heap, const Text* text, std::int64_t first, std::int64_t last) noexcept {
    const std::optional<std::string_view> part = extractBytes(viewOf(text), first, last);
    return part ? orNull([&] { return makeText(*heap, *part); }) : nullptr;
}

Variable* box(ObjectSpace* space, std::int64_t kind, std::int64_t bits) noexcept {
    Value held;
    held.hold(static_cast<Kind>(kind), bits);
    return orNull([&] { return space->box(held); });
}

Variable* makeInstance(ObjectSpace* space, const Type* type, Cell* paths) noexcept {
    return orNull([&] {
        return type->prototype != nullptr ? instantiate(*space, *type->prototype, paths)
                                          : space->makeVariable(type, 1, paths);
    });
}

std::int64_t noteAlias(ObjectSpace* space, Variable* target, Variable* holder) noexcept {
    return orNull([&] {
        space->noteAlias(*target, *holder);
        return 1;
    });
}

}  // namespace menagerie::yazoo::jit::helpers
