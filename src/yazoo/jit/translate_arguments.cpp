#include "yazoo/interp/calls.hpp"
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
    return item.is != Known::Is::Type && item.is != Known::Is::Range ? std::optional(item) : std::nullopt;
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
    const std::optional<Object> options = readComposite(now.a);
    if (!options) return false;
    const Ssa hasNoCode =
        owner != nullptr ? out_.truth(!owner->ip->has(Instruction::kListHasCode))
                         : out_.equal(out_.load(out_.load(out_.state(), field::kArguments), in(kIncoming, field::kTag)),
                                      tagOf(Form::Arguments, Kind::None));
    const auto skip = [&] {
        exits_.clear();
        countStep();
        setResult(Known::none());
        jumpTo(position() + now.jump);
    };
    if (out_.constant(hasNoCode) == 1) {
        skip();
        return true;
    }
    const State before = state_;
    out_.when(hasNoCode, skip);
    state_ = before;
    if (owner == nullptr || !inlineOptions(*options, *owner)) runOptions(*options);
    return true;
}

bool Translator::inlineOptions(const Object& options, const Activation& owner) {
    Instruction& now = instruction();
    Block* const block = owner.block->lists[owner.ip->hint].braces->block(1);
    if (block == nullptr || !fitsBudget(block->frameBytes) || options.sample == nullptr ||
        options.sample->kind != Kind::Composite || owner.sampleSelf->isColumn())
        return false;
    Activation& caller = *current_;
    caller.ip = &now + now.jump - 1;
    Activation callee = activationFor(options, block);
    const Variable* const constant = out_.constantAs<Variable>(options.variable);
    callee.sampleSelf = constant != nullptr ? constant : options.sample;
    const bool inlines = shouldInline(callee);
    caller.ip = &now;
    if (!inlines) return false;

    callee.path = scopeOf(owner);
    callee.pathOwner = &owner;
    // From here to the call there must be no exit, since the call's operands are never made.
    requireStep();
    setResult(Known::none());
    caller.ip = &now + now.jump - 1;
    startCall(false);
    translateBlock(callee, 0, static_cast<std::uint32_t>(block->code.size()) - 1);
    current_ = &caller;
    merge(callee.returns, caller.firstTemporary + caller.ip[1].live);
    if (out_.reachable()) jumpTo(position() + 1);
    caller.ip = &now;
    return true;
}

void Translator::runOptions(const Object& options) {
    Instruction& now = instruction();
    // Options that have not been met yet are left out, like any code that has not run.
    Instruction* const call = &now + now.jump - 1;
    if (!fitsBudget(kSmallFrameBytes) || !(call->executed || now.executed)) return;
    pollSignal();
    requireStep();
    flush();
    const Ssa block = out_.callHelper(optionsBlock, {out_.pointer(&machine_), registerAddress(0)},
                                      {~std::uint64_t{0}, maskOf(kAllocator)});
    const native::Label runs = out_.newLabel();
    const native::Label otherwise = out_.newLabel(true);
    const State before = state_;
    out_.branch(out_.unequal(block, 0), runs, otherwise);
    out_.bind(runs);
    setResult(Known::none());
    current_->ip = call;
    Activation callee = activationFor(options, nullptr);
    callee.path = out_.load({out_.pointer(&machine_.lastScope), 0, native::Storage::I64, {kAllocator}});
    startCall(false);
    nativeCall(callee, block);
    jumpTo(position() + 1);
    current_->ip = &now;
    out_.bind(otherwise);
    state_ = before;
    exits_.clear();
}

}  // namespace menagerie::yazoo::jit
