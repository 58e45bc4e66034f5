#include "yazoo/jit/translator.hpp"

namespace menagerie::yazoo::jit {

const Translator::Activation* Translator::argumentOwner() const {
    const Activation* callee = current_;
    while (callee->caller != nullptr && callee->caller->ip->op != Op::Call) callee = callee->caller;
    return callee->caller;
}

Ssa Translator::argumentsOf(const Activation& activation) {
    const Activation* const caller = activation.caller;
    if (caller == nullptr) return out_.load(out_.state(), field::kArguments);
    return caller->ip->op == Op::Call ? out_.plus(out_.state(), caller->base + caller->ip->c) : argumentsOf(*caller);
}

Ssa Translator::unbuiltArguments() {
    const Ssa head = out_.load(out_.state(), field::kArguments);
    guard(out_.equal(out_.load(head, in(kIncoming, field::kKindAndForm)), tagOf(Form::Arguments, Kind::None)));
    return head;
}

std::optional<Known> Translator::inlinedArgument(const Activation& owner, std::uint32_t index, Kind guess) {
    const Operand operand = owner.ip->b + static_cast<Operand>(index) * kRegisterBytes;
    Known item = temporaryAt(owner, operand);
    const Ssa address = out_.plus(out_.state(), owner.base + operand);
    if (item.is == Known::Is::InFrame) {
        if (isScalar(item.kind) && !isMarked(kPolymorphic)) guess = item.kind;
        const bool isMixed = isMarked(kPolymorphic) && (guess == Kind::Slong || guess == Kind::Double);
        item = isMixed ? readMixedAt(address, kFrames) : readValueAt(address, kFrames, guess).like(item.sample);
    } else if (item.is == Known::Is::Held) {
        item.is = Known::Is::Borrowed;
        item.lender = address;
        item.address = out_.plus(address, field::kPayload.offset);
    } else if (item.unchecked && item.kind == Kind::None) {
        item.kind = guess;
    }
    item.flags = 0;
    return item.is != Known::Is::Type ? std::optional(item) : std::nullopt;
}

const Value* Translator::sampleArgument(std::int64_t index) const {
    const Value* const head = frame_.arguments;
    if (head->form != Form::Arguments || index < 0 || index >= head->offset) return nullptr;
    return head - head->offset + index;
}

bool Translator::argument() {
    const Instruction& now = instruction();
    const std::optional<Ssa> number = now.executed ? readIndex(now.b) : std::nullopt;
    if (!number || now.seen == Kind::Block) return false;
    const Ssa index = out_.plus(*number, -1);
    const std::int64_t knownIndex = out_.constant(index).value_or(-1);
    if (const Activation* const owner = argumentOwner()) {
        if (knownIndex < 0 || knownIndex >= owner->ip->count) return false;
        const std::optional<Known> item = inlinedArgument(*owner, static_cast<std::uint32_t>(knownIndex), now.seen);
        if (item) setResult(*item);
        return item.has_value();
    }

    // The fast path has not been taken if the list has always been built.
    if (now.count == 0) return false;
    const Ssa head = unbuiltArguments();
    Ssa count = out_.load(head, in(kIncoming, field::kValueOffset));
    if (!isMarked(kPolymorphic)) {
        guard(out_.equal(count, now.count), Reason::Varies);
        count = out_.integer(now.count);
    }
    guard(out_.below(index, count));
    const Ssa item = out_.add(head, out_.multiply(out_.subtract(index, count), out_.integer(kRegisterBytes)));
    const Value* const sample = sampleArgument(knownIndex);
    if (isMarked(kPolymorphic) && (now.seen == Kind::Slong || now.seen == Kind::Double)) {
        setResult(readMixedAt(item, kIncoming));
    } else {
        const bool hasVariable = sample != nullptr && sample->form == Form::Element;
        setResult(readValueAt(item, kIncoming, now.seen).like(hasVariable ? sample->variable : nullptr));
    }
    return true;
}

bool Translator::argumentCount() {
    if (const Activation* const owner = argumentOwner())
        return yield(RegisterId::Slong, out_.integer(owner->ip->count));
    const Ssa head = unbuiltArguments();
    return yield(RegisterId::Slong, out_.load(head, in(kIncoming, field::kValueOffset)));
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

}  // namespace menagerie::yazoo::jit
