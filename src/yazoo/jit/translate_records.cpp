#include <algorithm>

#include "yazoo/interp/quick_records.hpp"
#include "yazoo/jit/translator.hpp"

namespace menagerie::yazoo::jit {

Translator::Fields Translator::readFields(Operand record, const Shape* sample) {
    const std::optional<Object> object = sample == nullptr ? std::nullopt : readComposite(record);
    if (!object) return std::nullopt;
    guard(out_.equal(shapeOf(object->variable), out_.refer(sample)), variesOrUnusual());
    std::vector<Known> fields;
    for (std::uint32_t position = 0; position < sample->size; ++position) {
        const Ssa slot = out_.plus(out_.load(object->variable, field::kSlots), std::int64_t{position} * kSlotBytes);
        Reached reached{*object, sample->member(position), slot};
        const Variable* const known =
            reached.member.fixed == Kind::None ? nullptr : watched(object->variable, reached.member.id);
        if (known != nullptr && known->shape == sample) reached.target = known->slots[position].target;
        const std::optional<Known> field = checked(readMember(reached, sourceKind(instruction(), position)));
        if (!field) return std::nullopt;
        fields.push_back(*field);
    }
    return fields;
}

Translator::Fields Translator::readItems(bool areTargets) {
    const Instruction& now = instruction();
    std::vector<Known> items;
    for (std::uint32_t index = 0; index < now.count; ++index) {
        const Operand operand = now.b + static_cast<Operand>(index) * kRegisterBytes;
        const std::optional<Known> item = areTargets ? readTarget(operand) : readChecked(operand);
        if (!item) return std::nullopt;
        items.push_back(*item);
    }
    return items;
}

Translator::Fields Translator::readArguments() {
    const Instruction& now = instruction();
    const Activation* const owner = argumentOwner();
    if (now.seen == Kind::None || (owner != nullptr && owner->ip->count != now.count)) return std::nullopt;
    const Ssa head = owner != nullptr ? Ssa{} : unbuiltArguments();
    if (owner == nullptr) guard(out_.equal(out_.load(head, in(kIncoming, field::kValueOffset)), now.count));
    std::vector<Known> items;
    for (std::uint32_t index = 0; index < now.count; ++index) {
        const Kind guess = sourceKind(now, index);
        const auto inFrame = [&] {
            const Ssa item = out_.plus(head, (std::int64_t{index} - now.count) * kRegisterBytes);
            const bool isMixed = isMarked(kPolymorphic) && (guess == Kind::Slong || guess == Kind::Double);
            return isMixed ? readMixedAt(item, kIncoming) : readValueAt(item, kIncoming, guess);
        };
        std::optional<Known> scalar = owner != nullptr ? inlinedArgument(*owner, index, guess) : inFrame();
        if (scalar && !scalar->mixedKind) scalar = checked(scalar);
        if (!scalar) return std::nullopt;
        items.push_back(*scalar);
    }
    return items;
}

bool Translator::copyFields(const Fields& targets, const Fields& sources) {
    if (!targets || !sources || targets->size() != sources->size()) return false;
    std::vector<std::pair<native::Address, Ssa>> stores;
    for (std::size_t index = 0; index < targets->size(); ++index) {
        const Known& target = (*targets)[index];
        const Known& source = (*sources)[index];
        if (isNumeric(target.kind) ? !isNumeric(source.kind)
                                   : target.kind != Kind::String || source.kind != Kind::String)
            return false;
        const auto valueOf = [&](const Known& certain) {
            return certain.kind == target.kind ? loadScalar(certain) : convert(*numberOf(certain), target.kind);
        };
        if (!source.mixedKind) {
            stores.emplace_back(dataOf(target), valueOf(source));
            continue;
        }
        // Any other conversion could fail for the kind that the number turns out not to be.
        if (target.kind != Kind::Double && target.kind != Kind::Slong) return false;
        const Ssa ifWhole = valueOf(certainly(source, Kind::Slong));
        stores.emplace_back(dataOf(target), out_.unless(ifWhole, out_.is(source.mixedKind, Kind::Double),
                                                        [&] { return valueOf(certainly(source, Kind::Double)); }));
    }
    for (const auto& [address, value] : stores) out_.store(address, value);
    return true;
}

bool Translator::assignRecord() {
    const Instruction& now = instruction();
    if (now.op == Op::AssignToList) {
        const Fields targets = readItems(true);
        return copyFields(targets, now.a == kNoOperand ? readArguments() : readFields(now.a, now.sourceShape));
    }
    const Fields targets = now.shape != nullptr ? readFields(now.a, now.shape) : readElements(now.a, now.count);
    return copyFields(targets, now.op == Op::Assign ? readFields(now.b, now.sourceShape) : readItems(false));
}

Translator::Fields Translator::readElements(Operand operand, std::uint32_t count) {
    std::optional<Known> range =
        current_->block->isTemporary(operand) ? std::optional(temporaryAt(*current_, operand)) : std::nullopt;
    if (range && range->is == Known::Is::Place) range = valueAt(*range);
    if (!range || range->is != Known::Is::Range || !isScalar(range->elementKind)) return std::nullopt;
    guard(out_.equal(range->count, count));
    std::vector<Known> elements;
    for (std::uint32_t index = 0; index < count; ++index)
        elements.push_back(
            Known::element(range->elementKind, range->variable, out_.plus(range->offset, index), range->part));
    return elements;
}

bool Translator::listIntoRange() {
    const Instruction& now = instruction();
    const Instruction& next = (&now)[1];
    if (next.op != Op::Assign || next.b != now.result || !next.executed) return false;
    const Fields targets = readElements(next.a, now.count);
    if (!targets || !copyFields(targets, readItems(false))) return false;
    jumpTo(position() + 2);
    return true;
}

bool Translator::returnFields() {
    Activation& callee = *current_;
    const Instruction& now = instruction();
    const Instruction& next = (&now)[1];
    if (callee.caller == nullptr || callee.caller->ip->op != Op::Call || next.op != Op::Return ||
        next.a != now.result || isMarked(kFallsBack))
        return false;
    Activation& caller = *callee.caller;
    const Instruction& call = *caller.ip;
    const Instruction& copy = (&call)[1];
    const bool unpacks = copy.op == Op::AssignToList && copy.a == call.result;
    if (!unpacks && (copy.op != Op::Assign || copy.b != call.result)) return false;
    const Fields sources = readItems(false);
    if (!sources) return false;

    // If a guard fails, the interpreter makes the list after all.
    onlyExit_ = exit(Reason::Unusual);
    current_ = &caller;
    ++caller.ip;
    const bool isCopied = copyFields(unpacks                 ? readItems(true)
                                     : copy.shape != nullptr ? readFields(copy.a, copy.shape)
                                                             : readElements(copy.a, now.count),
                                     sources);
    onlyExit_.reset();
    if (isCopied) {
        state_.storedHeaders = std::min(state_.storedHeaders, callee.depth);
        jumpTo(position() + 1);
    }
    --caller.ip;
    current_ = &callee;
    return isCopied;
}

}  // namespace menagerie::yazoo::jit
