#include "yazoo/jit/helpers.hpp"
#include "yazoo/jit/translator.hpp"
#include "yazoo/lower/declarations.hpp"
#include "yazoo/objects/define.hpp"

namespace menagerie::yazoo::jit {

Known Translator::placeOf(const Reached& reached, std::uint16_t flags) {
    const bool isWide = reached.member.has(Member::kIsWide);
    // Its position is built in.
    if (!reached.slot) watched(reached.owner.variable, kSlotAddresses);
    return {.is = Known::Is::Place,
            .flags = flags,
            .variable = reached.owner.variable,
            .offset = reached.owner.offset,
            .count =
                isWide ? out_.bitAnd(out_.load(reached.slot, field::kWidth), out_.integer(kMaxCount)) : out_.integer(1),
            .first = out_.integer(0),
            .position = reached.position,
            .id = reached.member.id,
            .sample = reached.owner.sample};
}

void Translator::recallPlace() {
    const Operand operand = instruction().a;
    if (!current_->block->isTemporary(operand) || !temporaryAt(*current_, operand).wasPlace || isMarked(kFallsBack))
        return;
    Known place = temporaryAt(*current_, operand);
    const Ssa value = registerAddress(operand);
    guard(out_.equal(out_.load(value, field::kTag), tagOf(Form::Place, Kind::None, place.flags)));
    guard(out_.equal(out_.load(value, field::kValueCount), 1));
    place.is = Known::Is::Place;
    place.wasPlace = false;
    place.variable = out_.load(value, field::kPayload);
    place.offset = out_.load(value, field::kValueOffset);
    place.position = out_.load(value, field::kPlaceMember);
    place.first = out_.load(value, field::kPlaceFirst);
    place.count = out_.load(value, field::kValueIndices);
    if (place.id == 0) guard(out_.equal(place.position, 0));
    if ((place.flags & Value::kIsRange) == 0) {
        guard(out_.equal(place.count, 1));
        place.count = out_.integer(1);
    }
    temporaryAt(*current_, operand) = place;
}

bool Translator::placeOfName() {
    const Instruction& now = instruction();
    const Search how = now.has(Instruction::kMaking) ? static_cast<Search>(now.detail) : Search::Name;
    const std::optional<Reached> reached = now.executed ? reachName({now.immediate}, how) : std::nullopt;
    if (reached) setResult(placeOf(*reached, Value::kWhole));
    return reached.has_value();
}

bool Translator::placeStep() {
    const Instruction& now = instruction();
    const auto opcode = static_cast<Opcode>(now.detail);
    if (!now.executed && now.shape == nullptr) return false;
    std::optional<Known> base = current_->block->isTemporary(now.a) ? temporaryAt(*current_, now.a) : Known::none();
    // A member that the general routine has made is for that routine to finish.
    if (base->is == Known::Is::InFrame && (now.has(Instruction::kMaking) || base->kind != Kind::Composite))
        return false;
    const bool isThroughIndex = base->is == Known::Is::Place && (base->flags & Value::kThroughIndex) != 0;
    base = base->is == Known::Is::Place ? valueAt(*base) : read(now.a);
    // Only a proxy gives a link.
    const bool keepsFlag = isThroughIndex && base && !base->unchecked && now.has(Instruction::kMaking);
    const std::uint16_t inherited = keepsFlag ? Value::kThroughIndex : 0;
    const std::optional<Object> owner = asComposite(base);
    if (!owner) return false;

    if (opcode == Opcode::StepToMember) {
        const bool hasSample = owner->sample != nullptr && owner->sample->kind == Kind::Composite;
        const Shape* const sample = now.shape != nullptr ? now.shape : hasSample ? owner->sample->shape : nullptr;
        const std::optional<Reached> member =
            reach(*owner, sample, now.immediate, {!isMarked(kPolymorphic), Reason::Varies});
        // A void member of one element would stand for that of all.
        if (!member || (keepsFlag && member->member.fixed == Kind::None && !member->member.has(Member::kIsProxy)))
            return false;
        setResult(placeOf(*member, inherited | Value::kWhole));
        return true;
    }

    const std::optional<Array> array = reachArray(*owner, now.shape);
    if (!array || (array->member.fixed == Kind::None && !array->member.has(Member::kIsProxy))) return false;
    const bool takesRange = opcode == Opcode::StepToAll || opcode == Opcode::StepToIndices;
    if (takesRange && now.has(Instruction::kFollows)) return stepToRange(*array);
    if (opcode == Opcode::StepToAll) {
        setResult(placeOf(*array, inherited | Value::kIsRange | Value::kStar | Value::kWhole));
        return true;
    }
    const std::optional<Ssa> index = now.c == kNoOperand ? readIndex(now.b) : std::nullopt;
    if (!index || opcode == Opcode::StepToIndices) return false;
    if (opcode == Opcode::Resize) {
        if (now.has(Instruction::kFollows) || !resize(*array, *index, indexOf(*current_, now.result))) return false;
        setResult(placeOf(*array, inherited | Value::kIsRange | Value::kWhole));
        return true;
    }
    if (opcode != Opcode::StepToIndex || (&now)[1].op == Op::Delete) return insertOrDelete(*array, *index);
    Known place = placeOf(*array, Value::kThroughIndex);
    place.first = out_.plus(*index, -1);
    place.count = out_.integer(1);
    guard(out_.below(place.first, array->indices));
    setResult(place);
    return true;
}

std::optional<Translator::Reached> Translator::reachPlace(const Known& place) {
    const Object owner{place.variable, place.offset, place.sample};
    const Variable* const constant = out_.constantAs<Variable>(place.variable);
    const Variable* const model = constant != nullptr ? constant : place.sample;
    if (model == nullptr || model->kind != Kind::Composite) return std::nullopt;
    if (place.id != 0) return reach(owner, model->shape, place.id, {!isMarked(kPolymorphic), Reason::Varies});
    return reachArray(owner, nullptr);
}

std::optional<Translator::Link> Translator::linkAt(const Reached& reached, Ssa first) {
    const Member& member = reached.member;
    if (!member.has(Member::kIsProxy)) {
        if (!member.isPlain() || member.fixed != Kind::None) return std::nullopt;
        requireSingle(reached.owner.variable);
        return Link{reached.slot, reached.owner.variable, member.id};
    }
    const Ssa links = out_.load(reached.slot, field::kTarget);
    const Ssa indices = member.has(Member::kIsWide) ? out_.load(reached.slot, field::kWidth) : out_.integer(1);
    const Ssa instance = out_.add(out_.multiply(reached.owner.offset, indices), first);
    return Link{out_.add(out_.load(links, field::kSlots), out_.multiply(instance, out_.integer(kSlotBytes))), links,
                kAnyPart};
}

std::optional<Known> Translator::valueAt(const Known& place) {
    const std::optional<Reached> reached = reachPlace(place);
    if (!reached) return std::nullopt;
    const Member& member = reached->member;
    const Kind guess = reached->sample != nullptr ? reached->sample->kind : instruction().seen;
    const bool isRange = (place.flags & Value::kIsRange) != 0;
    if (!member.has(Member::kIsWide)) return isRange ? std::nullopt : readMember(*reached, guess);
    if (place.id != 0 || (isRange && member.fixed == Kind::None)) return std::nullopt;
    const Array array{*reached, out_.load(reached->slot, field::kWidth)};
    if (isRange) return rangeOfAll(array);
    if (member.has(Member::kIsProxy))
        return readLink(linkAt(array, place.first)->slot, out_.integer(0), kAnyPart, guess, Value::kOfProxy)
            .like(array.sample);
    if (member.fixed == Kind::None) return std::nullopt;
    const Ssa instance = out_.add(out_.multiply(place.offset, array.indices), place.first);
    return Known::element(member.fixed, columnOf(array), instance, kElementsPart).like(array.sample);
}

bool Translator::define() {
    const Instruction& now = instruction();
    const Known place = temporaryAt(*current_, now.a);
    const unsigned flags = now.defineFlags();
    if (!now.executed || place.is != Known::Is::Place || (flags & (kEquate | kUnjammable | kProxy)) != 0) return false;
    const std::optional<Reached> target = reachPlace(place);
    if (!target) return false;
    if ((flags & (kNewTarget | kRelink)) == kNewTarget) {
        std::optional<Known> source = read(now.b);
        if (source && source->is == Known::Is::Place) source = valueAt(*source);
        if (source && source->is != Known::Is::Type) source = checked(source);
        return source && declareAt(*target, place, *source);
    }
    const bool isOneIndex = out_.constant(place.count) == 1 && (place.flags & Value::kIsRange) == 0;
    if ((flags & (kNewTarget | kRelink | kComputedSource)) != kRelink || !isOneIndex) return false;
    const std::optional<Link> link = linkAt(*target, place.first);
    const bool updatesMember = (flags & kUpdateMember) != 0 && !target->member.has(Member::kIsProxy);
    if (!link || !relink(*target, *link, updatesMember)) return false;
    setResult(place);
    return true;
}

bool Translator::declareAt(const Reached& target, const Known& place, const Known& source) {
    const unsigned flags = instruction().defineFlags();
    const Member& member = target.member;
    const Type* const type = typeOf(source);
    if (type == nullptr || !checkType(source, type)) return false;
    Known result = place;
    result.flags |= Value::kNoConstructor;
    if (isScalar(type->kind) && member.fixed == type->kind) {
        guard(out_.equal(target.restriction, out_.refer(type)));
        setResult(result);
        return true;
    }

    // What is left is to give a variable to a member or an index that has none.
    const bool isProxy = member.has(Member::kIsProxy);
    const bool isOneIndex = out_.constant(place.count) == 1 && (place.flags & Value::kIsRange) == 0;
    const std::optional<Link> link =
        isOneIndex && (flags & kRunConstructor) != 0 ? linkAt(target, place.first) : std::nullopt;
    const std::optional<Ssa> paths = link ? pathsOf(source, *type) : std::nullopt;
    const bool restricts = (flags & kUpdateMember) != 0 && !isProxy;
    if (!paths || (!restricts && !fits(type, member.restriction))) return false;
    if (isProxy) requireSingle(target.owner.variable);
    if (!restricts) checkRestriction(target);
    guard(out_.equal(loadSlot(link->slot, field::kTarget, link->part), 0));
    seekPrototype(*type);
    const Ssa made = makeInstance(*type, *paths);
    if (restricts) {
        out_.when(out_.bitNot(out_.equal(target.restriction, out_.refer(type))), [&] {
            const native::Effects effects{maskOf(kStructure), maskOf(kRestrictions) | maskOf(kAllocator)};
            guard(out_.unequal(out_.callHelper(helpers::restrictMember,
                                               {out_.pointer(&machine_.space), target.owner.variable, target.position,
                                                out_.pointer(type)},
                                               effects),
                               0));
        });
    }
    if (isProxy) out_.store(made, field::kAliased, out_.integer(1));
    storeSlot(*link, made, out_.integer(0), out_.integer(isProxy ? 1 | Slot::kAliasBit : 1));
    if (type->prototype == nullptr && !type->codes.empty()) {
        result.flags = place.flags;
        result.type = type;
        result.isFresh = true;
    }
    setResult(result);
    return true;
}

bool Translator::finishDefine() {
    const Instruction& now = instruction();
    Known& left = temporaryAt(*current_, now.a);
    if (now.b != kNoOperand) return false;
    if (left.is == Known::Is::InFrame) {
        // Only the general way leaves a place, and has anything to finish.
        const Ssa isPlace =
            out_.equal(out_.load(registerAddress(now.a), field::kKindAndForm), tagOf(Form::Place, Kind::None));
        const Ssa isLost =
            out_.equal(out_.load(registerAddress(now.a), field::kKindAndForm), tagOf(Form::Lost, Kind::None));
        jumpTo(position() + 1, out_.bitNot(out_.bitOr(isPlace, isLost)));
        return false;
    }
    if (left.is == Known::Is::Place) {
        left.flags &= ~Value::kNoConstructor;
        left.isStored = false;
    }
    return true;
}

}  // namespace menagerie::yazoo::jit
