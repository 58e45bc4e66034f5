#include <algorithm>

#include "yazoo/jit/helpers.hpp"
#include "yazoo/jit/translator.hpp"

namespace menagerie::yazoo::jit {
namespace {

/// In instructions of the register form, of which about half are the general way round a quick define.
constexpr std::size_t kLongestInlined = 160;
/// No more calls are inlined once the IR is this long.
constexpr std::size_t kInliningBudget = 6000;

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

}  // namespace

const Translator::Activation* Translator::argumentOwner() const {
    const Activation* callee = current_;
    while (callee->caller != nullptr && callee->caller->ip->op != Op::Call) callee = callee->caller;
    return callee->caller;
}

Ssa Translator::unbuiltArguments() {
    const Ssa head = out_.load(out_.state(), field::kArguments);
    guard(out_.equal(out_.bitAnd(out_.load(head, in(kIncoming, field::kTag)), out_.integer(0xFFFF)),
                     tagOf(Form::Arguments, Kind::None)));
    return head;
}

bool Translator::argument() {
    const Instruction& now = instruction();
    const std::optional<Ssa> number = now.executed ? readIndex(now.b) : std::nullopt;
    if (!number || now.seen == Kind::Block) return false;
    if (const Activation* const owner = argumentOwner()) {
        const std::int64_t index = out_.constant(*number).value_or(0);
        if (index < 1 || index > owner->ip->count) return false;
        const Operand operand = owner->ip->b + static_cast<Operand>(index - 1) * kRegisterBytes;
        Known item = temporaryAt(*owner, operand);
        const Ssa address = out_.plus(out_.state(), owner->base + operand);
        if (item.is == Known::Is::InFrame) {
            item = readValueAt(address, kFrames, now.seen);
        } else if (item.is == Known::Is::Held) {
            item.is = Known::Is::Borrowed;
            item.lender = address;
            item.address = out_.plus(address, field::kPayload.offset);
        } else if (item.unchecked && item.kind == Kind::None) {
            item.kind = now.seen;
        }
        item.flags = 0;
        if (item.is != Known::Is::Type) setResult(item);
        return item.is != Known::Is::Type;
    }

    // The fast path has not been taken if the list has always been built.
    if (now.count == 0) return false;
    const Ssa head = unbuiltArguments();
    Ssa count = out_.load(head, in(kIncoming, field::kValueOffset));
    if ((now.caution & kPolymorphic) == 0) {
        guard(out_.equal(count, now.count), Reason::Varies);
        count = out_.integer(now.count);
    }
    const Ssa index = out_.plus(*number, -1);
    guard(out_.below(index, count));
    const Ssa item = out_.add(head, out_.multiply(out_.subtract(index, count), out_.integer(kRegisterBytes)));
    if ((now.caution & kPolymorphic) == 0 || !splitByKind(item))
        setResult(readValueAt(item, kIncoming, now.seen,
                              (now.caution & kPolymorphic) == 0 ? Reason::Varies : Reason::Unusual));
    return true;
}

bool Translator::splitByKind(Ssa item) {
    constexpr unsigned kMostSplits = 3;
    Activation& activation = *current_;
    Instruction& now = instruction();
    const std::uint32_t here = position();
    std::uint32_t end = here + 1;
    while (end < region_.entry.last && temporary(activation.block->code[end].live) > now.result) ++end;
    const auto isControl = [](const Instruction& inner) { return inner.op == Op::TrapBegin || inner.op == Op::Loop; };
    if ((now.seen != Kind::Slong && now.seen != Kind::Double) || splits_ == kMostSplits || &activation != &root_ ||
        std::ranges::any_of(std::span(activation.block->code).subspan(here, end - here), isControl)) {
        return false;
    }

    const Ssa kind = out_.bitAnd(out_.load(item, in(kIncoming, field::kTag)), out_.integer(0xFF));
    guard(out_.bitOr(out_.is(kind, Kind::Slong), out_.is(kind, Kind::Double)));
    const Ssa address = out_.load(item, in(kIncoming, field::kAddress));
    const std::array labels{out_.newLabel(), out_.newLabel()};
    out_.branch(out_.is(kind, Kind::Slong), labels[0], labels[1]);
    const State before = state_;
    const auto fallback = std::exchange(activation.fallback, std::nullopt);
    const bool fallbackIsUsed = activation.fallbackIsUsed;
    ++splits_;
    for (std::size_t side = 0; side < labels.size(); ++side) {
        out_.bind(labels[side]);
        state_ = before;
        setResult({.is = Known::Is::Borrowed,
                   .kind = side == 0 ? Kind::Slong : Kind::Double,
                   .lenderGroup = kIncoming,
                   .lender = item,
                   .address = address});
        translateBlock(activation, here + 1, end - 1);
        if (out_.reachable()) jumpTo(end);
        activation.ip = &now;
    }
    --splits_;
    activation.fallback = fallback;
    activation.fallbackIsUsed = fallbackIsUsed;
    return true;
}

bool Translator::argumentCount() {
    if (const Activation* const owner = argumentOwner())
        return yield(RegisterId::Slong, out_.integer(owner->ip->count));
    const Ssa head = unbuiltArguments();
    return yield(RegisterId::Slong, out_.load(head, in(kIncoming, field::kValueOffset)));
}

bool Translator::call() {
    const Instruction& now = instruction();
    if (now.callee == nullptr || now.has(Instruction::kListIsBuilt)) return false;
    if (current_->base + current_->block->frameBytes + now.callee->frameBytes > root_.block->frameBytes + kFrameBudget)
        return false;
    const std::optional<Object> function = readComposite(now.a);
    if (!function || !checkType(Known::element(Kind::Composite, function->variable, function->offset), now.shape->type,
                                Reason::Varies))
        return false;
    enter(*function, *now.callee);
    return true;
}

bool Translator::callAnyFunction() {
    const Instruction& now = instruction();
    if (now.immediate != 1 || now.has(Instruction::kListIsBuilt)) return false;
    if (current_->base + current_->block->frameBytes + kSmallFrameBytes > root_.block->frameBytes + kFrameBudget)
        return false;
    const std::optional<Object> function = now.executed ? readComposite(now.a) : std::nullopt;
    if (!function) return false;
    const Ssa block = out_.load(out_.load(out_.load(function->variable, field::kShape), field::kType), field::kBody);
    guard(out_.unequal(block, 0));
    Activation callee = activationFor(*function, nullptr);
    startCall(true);
    nativeCall(callee, block);
    return true;
}

bool Translator::skipOptions() {
    const Instruction& now = instruction();
    const Activation* const owner = argumentOwner();
    if (owner != nullptr && owner->ip->has(Instruction::kListHasCode)) return true;
    if (!readComposite(now.a)) return false;
    const Ssa hasNoCode =
        owner != nullptr ? out_.truth(true)
                         : out_.equal(out_.load(out_.load(out_.state(), field::kArguments), in(kIncoming, field::kTag)),
                                      tagOf(Form::Arguments, Kind::None));
    const native::Label skipped = out_.newLabel();
    const native::Label runs = out_.newLabel();
    const State before = state_;
    out_.branch(hasNoCode, skipped, runs);
    out_.bind(skipped);
    exits_.clear();
    countStep();
    setResult(Known::none());
    jumpTo(position() + now.jump);
    out_.bind(runs);
    state_ = before;
    return true;
}

bool Translator::construct() {
    const Known target = temporaryAt(*current_, instruction().a);
    if (target.is == Known::Is::Void) return true;
    if (target.is != Known::Is::Element || target.type == nullptr || target.type->codes.size() > 1) return false;
    Block* const constructor = target.type->codes.empty() ? nullptr : bracesOf(target.type->codes[0]).block(0);
    if (constructor == nullptr) return true;
    if (current_->base + current_->block->frameBytes + constructor->frameBytes > root_.block->frameBytes + kFrameBudget)
        return false;
    if (target.unchecked) jumpTo(position() + 1, out_.equal(target.variable, 0));
    exits_.clear();
    guard(out_.below(out_.load(out_.state(), field::kConstructions),
                     out_.integer(kMostNestedConstructors - kDeepestInlining)),
          Reason::Routine);
    enter({target.variable, target.offset}, *constructor);
    return true;
}

bool Translator::shouldInline(const Activation& callee) const {
    const Block& block = *callee.block;
    if ((instruction().caution & kPolymorphic) != 0 || callee.depth > kDeepestInlining ||
        callee.sampleSelf == nullptr || !block.loops.empty() || block.code.size() > kLongestInlined ||
        out_.size() > kInliningBudget) {
        return false;
    }
    for (const Activation* outer = current_; outer != &root_; outer = outer->caller) {
        if (outer->block == &block) return false;
    }
    // A list that is built takes the arguments away from under the code.
    return std::ranges::none_of(block.code,
                                [](const Instruction& inner) { return inner.op == Op::Args && inner.executed; });
}

Translator::Activation Translator::activationFor(const Object& object, Block* block) {
    return {block,
            current_,
            current_->depth + 1,
            current_->base + current_->block->frameBytes,
            current_->firstTemporary + instruction().liveDuringCall(),
            nullptr,
            object.variable,
            object.offset,
            out_.load(object.variable, field::kPaths)};
}

void Translator::startCall(bool polls) {
    const Instruction& now = instruction();
    if (polls) pollSignal();
    if (now.op != Op::Call) return;
    countStep();
    temporaryAt(*current_, now.c) = {
        .is = Known::Is::Arguments, .flags = now.headFlags(), .offset = out_.integer(now.count)};
}

void Translator::enter(const Object& object, Block& block) {
    Activation callee = activationFor(object, &block);
    callee.sampleSelf = block.sampleSelf;
    callee.samplePath = block.samplePath;
    if (&block == root_.block) {
        callee.sampleSelf = root_.sampleSelf;
        callee.samplePath = root_.samplePath;
    }
    if (Variable* const constant = out_.constantAs<Variable>(object.variable)) {
        callee.sampleSelf = constant;
        callee.samplePath = static_cast<Scope*>(constant->paths);
        if (watched(object.variable) != nullptr) callee.path = out_.refer(constant->paths);
    }

    const bool inlines = shouldInline(callee);
    if (inlines && !out_.constant(callee.path) && (block.selfCaution & cautionBit(Reason::PathVaries)) == 0) {
        const Ssa usual = out_.refer(callee.samplePath);
        out_.guard(out_.equal(callee.path, usual), exitWith(Reason::PathVaries, block.code[0], exitStores()));
        callee.path = usual;
    }
    if (inlines && !out_.constant(callee.instance) && !callee.sampleSelf->isColumn() &&
        (block.selfCaution & cautionBit(Reason::InstanceVaries)) == 0) {
        out_.guard(out_.equal(callee.instance, 0), exitWith(Reason::InstanceVaries, block.code[0], exitStores()));
        callee.instance = out_.integer(0);
    }
    startCall(!inlines);
    if (inlines) return inlineCall(callee);
    nativeCall(callee, out_.pointer(&block));
}

void Translator::inlineCall(Activation& callee) {
    Activation& caller = *current_;
    translateBlock(callee, 0, static_cast<std::uint32_t>(callee.block->code.size()) - 1);
    current_ = &caller;
    merge(callee.returns, caller.firstTemporary + caller.ip[1].live);
}

void Translator::nativeCall(Activation& callee, Ssa block) {
    const Instruction& now = instruction();
    for (std::uint32_t index = 0; now.op == Op::Call && index < now.count; ++index) {
        publish(current_->firstTemporary + (now.b - kFrameHeaderBytes) / kRegisterBytes + index);
    }
    flush();
    writeHeader(
        [&](std::int32_t offset, native::Storage storage, native::AliasClass alias, Ssa value) {
            out_.store({out_.state(), offset, storage, alias}, value);
        },
        callee, false);

    const Ssa frame = out_.plus(out_.state(), callee.base);
    Ssa code = out_.self();
    if (callee.block != root_.block || region_.isLoop()) {
        out_.store(frame, field::kIp, out_.load(block, field::kStart));
        code = out_.load(block, field::kEntryCode);
        code =
            out_.select(out_.equal(code, 0), out_.pointer(reinterpret_cast<const void*>(helpers::notCompiled)), code);
    }
    const std::array arguments{frame, out_.context()};
    const Ssa status = out_.call(code, arguments, native::Type::Integer);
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

bool Translator::returnValue(Operand operand) {
    if (current_ == &root_ && region_.isLoop()) {
        leaveAt(position());
        return true;
    }
    Activation* const caller = current_->caller;
    const bool isInFrame =
        current_->block->isTemporary(operand) && temporaryAt(*current_, operand).is == Known::Is::InFrame;
    std::optional<Known> value = operand == kNoOperand                            ? Known::none()
                                 : isInFrame || instruction().caution >= kGeneral ? std::nullopt
                                                                                  : read(operand);
    if (!value && !isInFrame) {
        out_.leave(
            exit(instruction().executed || instruction().caution >= kGeneral ? Reason::Routine : Reason::Unseen));
        return true;
    }
    if (value && caller != nullptr && isScalar(value->kind) && readsResultAtOnce(*caller->ip)) {
        value = Known::held(value->kind, loadScalar(*checked(value)));
    }

    const Ssa result = caller != nullptr ? out_.plus(out_.state(), caller->base + caller->ip->result)
                                         : out_.load(out_.state(), field::kResult);
    if (!value || value->is == Known::Is::Borrowed) {
        flush();
        out_.callHelper(helpers::deliver, {result, registerAddress(operand)},
                        {maskOf(kFrames) | maskOf(kStructure) | kAllData, maskOf(kFrames) | kAllData});
        value = Known::inFrame(temporaryAt(*current_, operand).kind);
    } else if (caller == nullptr) {
        publish(result, 0, *value, kOutgoing);
    }
    if (caller == nullptr) {
        out_.ret(out_.integer(kReturned));
        return true;
    }
    value->isStored = value->is == Known::Is::InFrame;
    temporaryAt(*caller, caller->ip->result) = *value;
    state_.storedHeaders = std::min(state_.storedHeaders, current_->depth);
    current_->returns.push_back({out_.newLabel(), state_});
    out_.jump(current_->returns.back().label);
    return true;
}

}  // namespace menagerie::yazoo::jit
