#include "yazoo/interp/quick_edits.hpp"
#include "yazoo/jit/translator.hpp"
#include "yazoo/objects/columns.hpp"

namespace menagerie::yazoo::jit {
namespace {

/// What a change to the number of an array's elements writes.
native::Effects effectsOfEdit(Kind elementKind) {
    const std::uint64_t changed =
        maskOf(kSizes) | (isScalar(elementKind) ? maskOf(elementKind) : kAllData | maskOf(kLinks));
    return {changed | maskOf(kStructure) | maskOf(kOutgoing), changed};
}

}  // namespace

std::optional<Translator::Array> Translator::reachArray(const Object& array, const Shape* sample,
                                                        bool needsOnlyIndices) {
    const Variable* const constant = out_.constantAs<Variable>(array.variable);
    const Variable* const model = constant != nullptr ? constant : array.sample;
    if (model != nullptr && model->kind == Kind::Composite && (constant != nullptr || sample == nullptr))
        sample = model->shape;
    if (sample == nullptr || sample->layout == ArrayLayout::None) return std::nullopt;
    Array reached{{array, sample->member(0), {}}, {}};
    reached.sample = sampleBelow(model, reached.member.id);
    reached.position = out_.integer(0);
    // A member that is added later leaves these indices as they are, but not the `top`.
    if (sample->layout == ArrayLayout::Fixed && needsOnlyIndices &&
        watched(array.variable, reached.member.id) != nullptr) {
        reached.target = constant->slots[0].target;
        reached.indices = out_.integer(constant->slots[0].indices());
        return reached;
    }
    const std::int64_t layout =
        static_cast<std::int64_t>(sample->layout) | static_cast<std::int64_t>(sample->elementKind) << 8;
    guard(out_.equal(out_.load(shapeOf(array.variable), field::kLayoutAndKind), layout));
    reached.restriction =
        out_.load(memberAt(shapeOf(array.variable, kRestrictions), reached.position), field::kRestriction);
    reached.slot = out_.load(array.variable, field::kSlots);
    reached.indices = out_.load(reached.slot, field::kWidth);
    if (sample->layout == ArrayLayout::Linked) reached.indices = out_.bitAnd(reached.indices, out_.integer(kMaxCount));
    return reached;
}

Ssa Translator::columnOf(const Array& array) {
    return array.target != nullptr ? out_.refer(array.target) : out_.load(array.slot, field::kTarget);
}

bool Translator::index() {
    const Instruction& now = instruction();
    const std::optional<Object> base = now.shape == nullptr ? std::nullopt : readComposite(now.a);
    const std::optional<Ssa> number = base ? readIndex(now.b) : std::nullopt;
    if (!number) return false;
    const Ssa index = out_.plus(*number, -1);

    const auto array = reachArray(*base, now.shape, true);
    if (!array) {
        if (now.shape->plainPrefix == 0) return false;
        guard(out_.below(index, out_.load(out_.load(base->variable, field::kShape), field::kPlainPrefix)));
        const Ssa slot =
            out_.add(out_.load(base->variable, field::kSlots), out_.multiply(index, out_.integer(kSlotBytes)));
        setResult(readLink(slot, base->offset, kAnyPart, now.seen, 0));
        return true;
    }

    const Array& reached = *array;
    const Ssa indices = reached.indices;
    guard(out_.below(index, indices));
    const Ssa rowStart = out_.multiply(base->offset, indices);
    const Ssa instance = out_.add(rowStart, index);
    const Ssa target = columnOf(reached);
    if (reached.member.has(Member::kIsProxy)) {
        const Ssa link = out_.add(out_.load(target, field::kSlots), out_.multiply(instance, out_.integer(kSlotBytes)));
        setResult(readLink(link, out_.integer(0), kAnyPart, now.seen, Value::kOfProxy).like(reached.sample));
    } else if (reached.member.fixed != Kind::None) {
        Known element = Known::element(reached.member.fixed, target, instance, kElementsPart).like(reached.sample);
        if (!out_.constant(rowStart)) element.rowStart = rowStart;
        element.column = index;
        setResult(element);
    } else {
        guard(out_.unequal(target, 0));
        setResult(Known::link(now.seen, target, out_.add(out_.load(reached.slot, field::kOffset), instance))
                      .like(reached.sample));
    }
    return true;
}

bool Translator::requireUnused(const Array& array, std::size_t temporaries) {
    const Kind kind = array.member.fixed;
    const auto requireApart = [&](Ssa variable, Kind itsKind) {
        if (isScalar(kind) && itsKind != Kind::None && itsKind != kind) return;
        if (isScalar(kind)) return guard(out_.bitNot(out_.equal(variable, columnOf(array))));
        // It could be in any of several columns.
        out_.when(out_.unequal(variable, 0), [&] { requireSingle(variable); });
    };
    for (std::size_t index = 0; index < temporaries; ++index) {
        const Known known = state_.temporaries[index];
        if (known.is == Known::Is::InFrame || known.is == Known::Is::Place) return false;
        if (known.variable) requireApart(known.variable, known.unchecked || known.mixedKind ? Kind::None : known.kind);
    }
    for (const Activation* running = current_; running != nullptr; running = running->caller)
        requireApart(running->self, Kind::Composite);
    needsFrames_ = true;
    return true;
}

Ssa Translator::capacityOf(const Array& array) {
    const Ssa column = columnOf(array);
    const Ssa flags = out_.load(column, field::kFlags);
    const Ssa data = out_.load(column, field::kData);
    guard(out_.hasNone(out_.load(array.owner.variable, field::kFlags), Cell::kColumn | Cell::kWatched));
    guard(out_.hasNone(flags, Cell::kWatched));
    const Ssa hasBuffer = out_.bitNot(out_.hasNone(flags, Cell::kOwnsBuffer));
    if (!isMarked(kFallsBack)) {
        guard(hasBuffer);
        return out_.load(data, field::kBufferBytes);
    }
    guard(out_.bitOr(hasBuffer, out_.equal(data, out_.plus(column, field::kInlineData.offset))));
    return out_.unless(out_.integer(sizeof(Variable::inlineData)), hasBuffer,
                       [&] { return out_.load(data, field::kBufferBytes); });
}

void Translator::push(const Array& array) {
    const Kind kind = array.member.fixed;
    const Ssa column = columnOf(array);
    const Ssa length = out_.plus(array.indices, 1);
    const Ssa capacity = capacityOf(array);
    const Ssa room = out_.shiftRight(capacity, out_.integer(std::countr_zero(scalarBytes(kind))));
    const Ssa most = out_.integer(kMaxCount);
    guard(out_.below(array.indices, out_.select(out_.below(room, most), room, most)));
    const native::Address element = dataOf(Known::element(kind, column, array.indices, kElementsPart));
    out_.store(element, isNumeric(kind) && !isInteger(kind) ? out_.real(0) : out_.integer(0));
    out_.store(column, field::kCount, length);
    out_.store(array.slot, field::kWidth, length);
}

void Translator::pop(const Array& array) {
    const Ssa column = columnOf(array);
    const Ssa length = out_.plus(array.indices, -1);
    const Ssa capacity = capacityOf(array);
    guard(out_.equal(out_.load(column, field::kAliased), 0));
    const Ssa callers = out_.load(out_.state(), field::kParent);
    guard(out_.equal(out_.callHelper(pointsInto, {array.owner.variable, column, callers}, kReadsStructure), 0));
    const Ssa least = out_.callHelper(leastBytesIn, {capacity}, native::kPure);
    guard(out_.bitNot(
        out_.below(out_.multiply(length, out_.integer(std::int64_t(scalarBytes(array.member.fixed)))), least)));
    out_.store(column, field::kCount, length);
    out_.store(array.slot, field::kWidth, length);
}

bool Translator::resize(const Array& array, Ssa length, std::size_t temporaries) {
    if (!requireUnused(array, temporaries)) return false;
    guard(out_.below(length, out_.integer(kMaxCount)));
    out_.when(out_.bitNot(out_.equal(length, array.indices)), [&] {
        const Ssa kept = out_.select(out_.below(length, array.indices), length, array.indices);
        const Ssa callers = out_.load(out_.state(), field::kParent);
        guard(out_.unequal(
            out_.callHelper(editAtOnce, {array.owner.variable, kept, out_.subtract(length, array.indices), callers},
                            effectsOfEdit(array.member.fixed)),
            0));
    });
    return true;
}

bool Translator::edit(const Array& array, Ssa first, std::int64_t change, std::size_t temporaries) {
    // Most arrays change at their end, until a guard shows otherwise.
    const bool isAtEnd = !isMarked(kPolymorphic);
    const Ssa last = out_.plus(array.indices, std::min<std::int64_t>(change, 0));
    if (isAtEnd) guard(out_.equal(first, last), Reason::Varies);
    if (change < 0 || !isAtEnd) {
        guard(out_.below(first, out_.plus(last, 1)));
        if (!requireUnused(array, temporaries)) return false;
    }
    if (isAtEnd && isScalar(array.member.fixed)) {
        change > 0 ? push(array) : pop(array);
        return true;
    }
    const Ssa callers = change < 0 || !isAtEnd ? out_.load(out_.state(), field::kParent) : out_.integer(0);
    guard(out_.unequal(out_.callHelper(editAtOnce, {array.owner.variable, first, out_.integer(change), callers},
                                       effectsOfEdit(array.member.fixed)),
                       0));
    return true;
}

bool Translator::insertOrDelete(const Array& array, Ssa index) {
    const Instruction& now = instruction();
    const std::size_t temporaries = indexOf(*current_, now.result);
    const Ssa first = out_.plus(index, -1);
    if (static_cast<Opcode>(now.detail) == Opcode::StepToIndex) {
        if (!edit(array, first, -1, temporaries)) return false;
        jumpTo(position() + 2);
        return true;
    }
    const Kind kind = array.member.fixed;
    if ((now.has(Instruction::kFollows) && kind == Kind::None) || !edit(array, first, 1, temporaries)) return false;
    Known place = placeOf(array, 0);
    place.first = first;
    place.count = out_.integer(1);
    setResult(now.has(Instruction::kFollows)
                  ? Known::element(kind, columnOf(array), first, kElementsPart).like(array.sample)
                  : place);
    return true;
}

}  // namespace menagerie::yazoo::jit
