#include <algorithm>
#include <array>

#include "yazoo/jit/helpers.hpp"
#include "yazoo/jit/translator.hpp"

namespace menagerie::yazoo::jit {
namespace {

/// In instructions of the register form, of which about half are the general way round a quick define.
constexpr std::size_t kLongestInlined = 240;
/// No more calls are inlined once the IR is this long, and no more recursive ones once it is that long.
constexpr std::size_t kInliningBudget = 6000;
constexpr std::size_t kRecursionBudget = 2500;
/// How often a function may be inlined inside itself.
constexpr std::size_t kMostRecursiveCopies = 2;
/// A call that has met more types of function than this looks the block up as it runs.
constexpr std::size_t kMostCallees = 5;

/// Whether the instruction after a call takes the result's number or string, and has no use for its variable.
bool readsResultAtOnce(const Instruction& call) {
    const Instruction& next = (&call)[1];
    const Op op = plain(next.op);
    if (op <= Op::Equal || op == Op::ReadNumber || op == Op::ReadPrimitive) {
        return !(next.assigns && next.result == call.result) && (next.a == call.result || next.b == call.result);
    }
    const bool copies = op == Op::QuickDefine && static_cast<QuickKind>(next.detail) == QuickKind::Copy;
    return (copies || op == Op::Assign || op == Op::Index) && next.b == call.result;
}

/// Whether an instruction needs the arguments to be in their frame.
bool needsStoredArguments(const Instruction& instruction) {
    if (instruction.op == Op::Args) return instruction.executed;
    const Block& block = *instruction.block;
    return instruction.op == Op::Argument && (block.isName(instruction.b) || block.isTemporary(instruction.b));
}

}  // namespace

std::vector<const Type*> Translator::likelyCallees(const Object& function) {
    if (const Variable* const known = watched(function.variable)) return {known->type()};
    std::vector<const Type*>& types = jit_.calleesOf(instruction());
    const Type* const last = instruction().shape->type;
    if (std::ranges::find(types, last) == types.end()) types.push_back(last);
    return types;
}

bool Translator::call() {
    const Instruction& now = instruction();
    if (now.shape == nullptr || now.has(Instruction::kListIsBuilt)) return false;
    const std::optional<Object> function = readComposite(now.a);
    if (!function) return false;
    const std::vector<const Type*> types = likelyCallees(*function);
    if (types.size() > kMostCallees) {
        if (now.immediate != 1 || !fitsBudget(kSmallFrameBytes)) return false;
        callAnyFunction(*function);
        return true;
    }
    if (types.size() == 1) {
        const Known element = Known::element(Kind::Composite, function->variable, function->offset);
        if (!checkType(element, types[0], Reason::Varies)) return false;
        return (types[0] == now.shape->type && quickCall(*function)) || enter(*function, *types[0], now.immediate);
    }

    const Ssa type = out_.load(out_.load(function->variable, field::kShape), field::kType);
    const State before = state_;
    for (const Type* const candidate : types) {
        const Ssa matches = out_.equal(type, out_.refer(candidate));
        const native::Label next = out_.newLabel();
        if (candidate == types.back()) {
            guard(matches, Reason::Varies);
        } else {
            const native::Label taken = out_.newLabel();
            out_.branch(matches, taken, next);
            out_.bind(taken);
        }
        if (!enter(*function, *candidate, now.immediate)) general();
        if (candidate == types.back()) break;
        if (out_.reachable()) jumpTo(position() + 1);
        out_.bind(next);
        state_ = before;
        exits_.clear();
    }
    return true;
}

void Translator::callAnyFunction(const Object& function) {
    const Ssa block = out_.load(out_.load(out_.load(function.variable, field::kShape), field::kType), field::kBody);
    guard(out_.unequal(block, 0));
    Activation callee = activationFor(function, nullptr);
    callee.path = out_.load(function.variable, field::kPaths);
    startCall(true);
    nativeCall(callee, block);
}

bool Translator::construct() {
    Known target = temporaryAt(*current_, instruction().a);
    if (target.is == Known::Is::Place) {
        if ((target.flags & Value::kNoConstructor) != 0) return true;
        const std::optional<Object> made = target.type != nullptr ? asComposite(valueAt(target)) : std::nullopt;
        if (!made) return false;
        target.is = Known::Is::Element;
        target.variable = made->variable;
        target.offset = made->offset;
        target.sample = nullptr;
    }
    if (target.is == Known::Is::InFrame && instruction().shape != nullptr) {
        const Type* const type = instruction().shape->type;
        target = readValueAt(registerAddress(instruction().a), kFrames, Kind::Composite);
        out_.when(out_.unequal(target.variable, 0),
                  [&] { guard(out_.equal(out_.load(shapeOf(target.variable), field::kType), out_.refer(type))); });
        target.type = type;
    }
    if (target.is == Known::Is::Void) return true;
    if (target.is != Known::Is::Element || target.type == nullptr) return false;
    if (std::ranges::none_of(target.type->codes, [](Code* code) { return bracesOf(code).block(0) != nullptr; }))
        return true;
    if (target.unchecked) jumpTo(position() + 1, out_.equal(target.variable, 0));
    exits_.clear();
    guard(out_.below(out_.load(out_.state(), field::kConstructions),
                     out_.integer(kMostNestedConstructors - kDeepestInlining)),
          Reason::Routine);
    Building building{machine_.space.types.emptyShape(target.type)};
    return enter({target.variable, target.offset, target.sample}, *target.type, 0,
                 target.isFresh ? &building : nullptr);
}

bool Translator::fitsBudget(std::int32_t frameBytes) const {
    return current_->base + current_->block->frameBytes + frameBytes <= root_.block->frameBytes + kFrameBudget;
}

bool Translator::shouldInline(const Activation& callee) const {
    const Block& block = *callee.block;
    if (isMarked(kNotInlined) || callee.depth > kDeepestInlining || callee.sampleSelf == nullptr) return false;
    if (block.braces->script.native) return true;
    if (block.code.size() > kLongestInlined || out_.size() > kInliningBudget) return false;
    std::size_t copies = 0;
    for (const Activation* outer = current_; outer != nullptr; outer = outer->caller)
        copies += outer->block == &block ? 1 : 0;
    // Deeper copies pay only if the calls between them need not write their frames.
    const std::size_t mostCopies = !block.loops.empty()                          ? 0
                                   : plan_.defersFrames && &block == root_.block ? kMostRecursiveCopies
                                                                                 : 1;
    if (copies > mostCopies || (copies > 0 && (&block != root_.block || out_.size() > kRecursionBudget))) return false;
    return std::ranges::none_of(block.code, needsStoredArguments);
}

Translator::Activation Translator::activationFor(const Object& object, Block* block) {
    return {block,
            current_,
            current_->depth + 1,
            current_->base + current_->block->frameBytes,
            current_->firstTemporary + instruction().liveDuringCall(),
            nullptr,
            object.variable,
            object.offset};
}

void Translator::chooseSamples(Activation& callee, std::uint32_t code) {
    callee.code = code;
    const bool isOwn = callee.block == root_.block;
    callee.sampleSelf = isOwn ? root_.sampleSelf : callee.block->sampleSelf;
    callee.samplePath = isOwn ? root_.samplePath : callee.block->samplePath;
    if (Variable* const constant = out_.constantAs<Variable>(callee.self)) {
        callee.sampleSelf = constant;
        callee.samplePath = yazoo::pathOf(constant->paths, code);
    }
}

Ssa Translator::pathAt(Ssa paths, const Type& type, std::uint32_t code) {
    if (out_.constant(paths)) return out_.refer(yazoo::pathOf(out_.constantAs<Cell>(paths), code));
    if (type.codes.size() == 1) return paths;
    return out_.load(out_.load(paths, field::kScopes), field::kScope, static_cast<std::int32_t>(code * sizeof(void*)));
}

void Translator::assumeUsualPlace(Activation& callee) {
    Block& block = *callee.block;
    const auto assume = [&](Ssa& value, Ssa usual, Reason otherwise) {
        if (out_.constant(value) || (block.selfCaution & cautionBit(otherwise)) != 0) return;
        out_.guard(out_.equal(value, usual), exitWith(otherwise, block.code[0], exitStores()));
        value = usual;
    };
    if (!out_.constant(callee.path) && (block.selfCaution & cautionBit(Reason::PathVaries)) == 0)
        assume(callee.path, out_.refer(callee.samplePath), Reason::PathVaries);
    if (!callee.sampleSelf->isColumn()) assume(callee.instance, out_.integer(0), Reason::InstanceVaries);
}

void Translator::startCall(bool polls) {
    const Instruction& now = instruction();
    if (polls) pollSignal();
    if (now.op != Op::Call) return;
    countStep();
    temporaryAt(*current_, now.c) = {
        .is = Known::Is::Arguments, .flags = now.headFlags(), .offset = out_.integer(now.count)};
}

bool Translator::enter(const Object& object, const Type& type, Word number, Building* building) {
    std::vector<Activation> callees;
    for (std::uint32_t code = 0; code < type.codes.size(); ++code) {
        Block* const block = bracesOf(type.codes[code]).block(number);
        if (block == nullptr) continue;
        if (!fitsBudget(block->frameBytes)) return false;
        chooseSamples(callees.emplace_back(activationFor(object, block)), code);
    }
    if (callees.empty()) return false;
    // One that comes after a block that has always returned is left to the interpreter.
    const bool isSequence = callees.size() > 1;
    const auto unseen = std::find_if(callees.begin() + 1, callees.end(),
                                     [](const Activation& callee) { return callee.block->sampleSelf == nullptr; });
    const bool isWhole = unseen == callees.end();
    callees.erase(unseen, callees.end());
    const bool inlines = std::ranges::all_of(callees, [&](const Activation& callee) { return shouldInline(callee); });
    if (isSequence && !inlines) return false;

    const Variable* const known = watched(object.variable);
    const Ssa paths = known != nullptr ? out_.refer(known->paths) : out_.load(object.variable, field::kPaths);
    if (known == nullptr && type.codes.size() > 1) {
        guard(out_.unequal(paths, 0));
        guard(out_.is(out_.load(paths, field::kKind), Kind::PathList));
    }
    const Ssa sequence = isSequence ? makeRecipe(type, paths, number) : Ssa{};
    for (Activation& callee : callees) {
        callee.path = pathAt(paths, type, callee.code);
        callee.building = building;
        callee.mayGoOn = &callee != &callees.back();
        if (callee.mayGoOn || !isWhole) callee.sequence = sequence;
        if (inlines) assumeUsualPlace(callee);
    }
    startCall(!inlines);
    if (!inlines) {
        if (plan_.defersFrames && callees[0].block == root_.block) {
            callSelf(callees[0]);
        } else {
            nativeCall(callees[0], out_.pointer(callees[0].block));
        }
        return true;
    }

    Activation& caller = *current_;
    std::vector<Edge> returns;
    for (Activation& callee : callees) {
        countWork(std::ssize(callee.block->code));
        translateBlock(callee, 0, static_cast<std::uint32_t>(callee.block->code.size()) - 1);
        current_ = &caller;
        std::ranges::move(callee.returns, std::back_inserter(returns));
        merge(callee.ends, callee.firstTemporary);
    }
    merge(returns, caller.firstTemporary + caller.ip[1].live);
    return true;
}

void Translator::publishArguments() {
    const Instruction& now = instruction();
    for (std::uint32_t index = 0; now.op == Op::Call && index <= now.count; ++index)
        publish(indexOf(*current_, now.b) + index);
}

void Translator::nativeCall(Activation& callee, Ssa block) {
    const Instruction& now = instruction();
    publishArguments();
    flush();
    writeHeader(storer(), callee, false);

    const Ssa frame = out_.plus(out_.state(), callee.base);
    Ssa code = out_.self();
    if (callee.block != root_.block || region_.isLoop()) {
        out_.store(frame, field::kIp, out_.load(block, field::kStart));
        code = out_.load(block, field::kEntryCode);
        code =
            out_.select(out_.equal(code, 0), out_.pointer(reinterpret_cast<const void*>(helpers::notCompiled)), code);
    }
    const Ssa status = out_.call(code, {&frame, 1}, native::Type::Integer);
    out_.when(
        out_.unequal(status, kReturned),
        [&] {
            const Ssa finished = out_.callHelper(helpers::finishCall, {out_.pointer(&jit_), frame, status}, {});
            out_.guard(out_.equal(finished, kReturned), out_.addExit({kFailed, {}}));
        },
        true);

    Ssa disturbed =
        out_.bitAnd(out_.load(out_.state(), field::kDisturbed, current_->base), out_.integer(Frame::kOther));
    for (const Activation* outer = current_->caller; outer != nullptr; outer = outer->caller) {
        disturbed = out_.bitOr(disturbed, out_.load(out_.state(), field::kDisturbed, outer->base));
    }
    out_.guard(out_.equal(disturbed, 0),
               exitDisturbed({{current_->base + field::kIp.offset, field::kIp.storage, out_.pointer(&now + 1)}}));
    setResult(Known::inFrame(now.seen));
}

// Nothing that this code calls can collect, fail or look at a frame, so the callee gets only what it reads itself.
void Translator::callSelf(Activation& callee) {
    const Instruction& now = instruction();
    hasDeferredFrames_ = true;
    publishArguments();
    const Ssa frame = out_.plus(out_.state(), callee.base);
    std::array<std::int64_t, 2> depths{};  // In calls, and in constructors.
    for (const Activation* outer = current_; outer != nullptr; outer = outer->caller)
        ++depths[outer->ip->op == Op::Call ? 0 : 1];
    out_.store(frame, field::kSelf, callee.self);
    out_.store(frame, field::kPath, callee.path);
    out_.store(frame, field::kInstance, callee.instance);
    out_.store(frame, field::kResult, registerAddress(now.result));
    out_.store(frame, field::kArguments, argumentsOf(callee));
    out_.store(frame, field::kCalls, out_.plus(out_.load(out_.state(), field::kCalls), depths[0]));
    out_.store(frame, field::kConstructions, out_.plus(out_.load(out_.state(), field::kConstructions), depths[1]));

    const native::Effects effects{.writes = ~((plan_.addsMembers ? 0 : maskOf(kStructure)) | maskOf(kIncoming))};
    const Ssa status = out_.call(out_.self(), {&frame, 1}, native::Type::Integer, effects);
    out_.when(
        out_.unequal(status, kReturned),
        [&] {
            out_.callHelper(helpers::noteUnwinding, {out_.pointer(&jit_), frame, status}, kAllocates);
            std::vector<native::Exit::Store> stores = exitStores();
            const auto put = [&](Field field, Ssa value) {
                stores.push_back({callee.base + field.offset, field.storage, value});
            };
            put(field::kParent, registerAddress(0));
            put(field::kSequence, out_.integer(0));
            put(field::kInstances, out_.integer(1));
            out_.leave(exitWith(Reason::Unwinding, instruction(), std::move(stores)));
        },
        true);
    setResult(Known::inFrame(now.seen));
}

bool Translator::returnValue(Operand operand) {
    if (current_ == &root_ && region_.isLoop()) {
        leaveAt(position());
        return true;
    }
    Activation* const caller = current_->caller;
    const auto leaveFor = [&](std::vector<Edge>& edges) {
        state_.storedHeaders = std::min(state_.storedHeaders, current_->depth);
        edges.push_back({out_.newLabel(), state_});
        out_.jump(edges.back().label);
        return true;
    };
    if (current_->sequence && (instruction().op == Op::End || caller->ip->op != Op::Call)) {
        if (current_->mayGoOn && instruction().op == Op::End) return leaveFor(current_->ends);
        out_.leave(exit(current_->mayGoOn ? Reason::Routine : Reason::Unseen));
        return true;
    }

    const bool isInFrame =
        current_->block->isTemporary(operand) && temporaryAt(*current_, operand).is == Known::Is::InFrame;
    const bool isReadAtOnce = caller != nullptr && readsResultAtOnce(*caller->ip) && !isMarked(kFallsBack);
    const bool staysInFrame = isInFrame && !(isReadAtOnce && isScalar(temporaryAt(*current_, operand).kind));
    std::optional<Known> value = operand == kNoOperand                ? Known::none()
                                 : staysInFrame || isMarked(kGeneral) ? std::nullopt
                                                                      : read(operand);
    if (!value && !isInFrame) {
        out_.leave(exit(instruction().executed || isMarked(kGeneral) ? Reason::Routine : Reason::Unseen));
        return true;
    }
    if (value && isReadAtOnce && isScalar(value->kind) && !value->mixedKind)
        value = Known::held(value->kind, loadScalar(*checked(value)));

    const Ssa result = caller != nullptr ? out_.plus(out_.state(), caller->base + caller->ip->result)
                                         : out_.load(out_.state(), field::kResult);
    if (!value || value->is == Known::Is::Borrowed) {
        const Known returned = temporaryAt(*current_, operand);
        storeWithLenders(indexOf(*current_, operand));
        out_.callHelper(helpers::deliver, {result, registerAddress(operand)},
                        {maskOf(kFrames) | maskOf(kStructure) | kAllData, maskOf(kFrames) | kAllData});
        value = Known::inFrame(returned.kind).like(returned.sample);
    } else if (caller == nullptr) {
        publish(result, 0, *value, kOutgoing);
    }
    if (caller == nullptr) {
        out_.ret(out_.integer(kReturned));
        return true;
    }
    value->isStored = value->is == Known::Is::InFrame;
    temporaryAt(*caller, caller->ip->result) = *value;
    return leaveFor(current_->returns);
}

}  // namespace menagerie::yazoo::jit
