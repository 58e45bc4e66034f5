#include <array>

#include "yazoo/jit/helpers.hpp"
#include "yazoo/jit/translator.hpp"

namespace menagerie::yazoo::jit {
namespace {

constexpr std::size_t kMostColumns = 24;

Known firstOf(const Known& range) {
    return Known::element(range.elementKind, range.variable, range.offset, range.part);
}

}  // namespace

Known Translator::rangeOfAll(const Array& array) {
    return Known::range(array.member.fixed, columnOf(array), out_.multiply(array.owner.offset, array.indices),
                        array.indices, kElementsPart)
        .like(array.sample);
}

bool Translator::stepToRange(const Array& array) {
    const Instruction& now = instruction();
    if (array.member.fixed == Kind::None) return false;
    Known range = rangeOfAll(array);
    if (now.c != kNoOperand) {
        const std::optional<Ssa> low = readIndex(now.b);
        const std::optional<Ssa> high = low ? readIndex(now.c) : std::nullopt;
        if (!high) return false;
        const Ssa first = out_.plus(*low, -1);
        guard(out_.below(*high, out_.plus(array.indices, 1)));
        guard(out_.below(first, out_.plus(*high, 1)));
        range.offset = out_.add(range.offset, first);
        range.count = out_.subtract(*high, first);
    }
    setResult(range);
    return true;
}

bool Translator::memberOfRange(const Known& range) {
    if (range.elementKind != Kind::Composite || range.sample == nullptr || range.sample->kind != Kind::Composite)
        return false;
    const std::optional<Reached> reached = reach({range.variable, range.offset, range.sample}, range.sample->shape,
                                                 instruction().immediate, {!isMarked(kPolymorphic), Reason::Varies});
    if (!reached || reached->member.fixed == Kind::None || !reached->member.isPlain()) return false;
    guard(out_.unequal(range.count, 0));
    const Known field = *readMember(*reached, Kind::None);
    setResult(Known::range(field.kind, field.variable, range.offset, range.count, field.part).like(field.sample));
    return true;
}

std::optional<Known> Translator::asRange(const Known& known) {
    if (known.is == Known::Is::Range) return known;
    const std::optional<Object> object = known.kind == Kind::Composite ? asComposite(known) : std::nullopt;
    const std::optional<Array> array = object ? reachArray(*object, nullptr) : std::nullopt;
    return array && isScalar(array->member.fixed) ? std::optional(rangeOfAll(*array)) : std::nullopt;
}

void Translator::requireShort(Ssa count) {
    constexpr std::int64_t kMostElements = 1 << 20;
    guard(out_.below(count, out_.integer(kMostElements)), Reason::Routine);
}

Ssa Translator::addressOf(const Known& range) {
    const native::Address data = dataOf(firstOf(range));
    return data.index ? out_.add(data.base, out_.multiply(data.index, out_.integer(data.scale))) : data.base;
}

Ssa Translator::bytesIn(const Known& range) {
    return out_.multiply(range.count, out_.integer(static_cast<std::int64_t>(scalarBytes(range.elementKind))));
}

bool Translator::pairColumns(const Known& left, const Known& right, std::vector<std::pair<Known, Known>>& pairs) {
    if (left.elementKind != right.elementKind || pairs.size() == kMostColumns) return false;
    if (isScalar(left.elementKind)) {
        requireShort(right.count);
        pairs.emplace_back(left, right);
        return true;
    }
    const auto modelOf = [&](const Known& side, const Variable* otherwise) {
        const Variable* const constant = out_.constantAs<Variable>(side.variable);
        const Variable* const model = constant != nullptr ? constant : side.sample != nullptr ? side.sample : otherwise;
        return model != nullptr && model->kind == Kind::Composite && !model->shape->isPrivate() ? model : nullptr;
    };
    const Variable* const leftModel = modelOf(left, right.sample);
    const Variable* const rightModel = modelOf(right, leftModel);
    if (left.elementKind != Kind::Composite || leftModel == nullptr || rightModel == nullptr ||
        leftModel->shape->size != rightModel->shape->size)
        return false;

    const std::array sides{std::pair(&left, leftModel), std::pair(&right, rightModel)};
    for (const auto& [side, model] : sides) guard(out_.equal(shapeOf(side->variable), out_.refer(model->shape)));
    for (std::uint32_t position = 0; position < leftModel->shape->size; ++position) {
        std::array<Known, 2> below;
        std::array<Ssa, 2> widths;
        for (std::size_t index = 0; const auto& [side, model] : sides) {
            const Member& member = model->shape->member(position);
            if (!member.isVisible() || member.fixed == Kind::None) return false;
            const Ssa slot = out_.plus(out_.load(side->variable, field::kSlots), std::int64_t{position} * kSlotBytes);
            const bool isWide = member.has(Member::kIsWide);
            const Ssa width = widths[index] = isWide ? out_.load(slot, field::kWidth) : out_.integer(1);
            below[index++] =
                Known::range(member.fixed, out_.load(slot, field::kTarget), out_.multiply(side->offset, width),
                             out_.multiply(side->count, width), isWide ? kElementsPart : member.id)
                    .like(model->slots[position].target);
        }
        guard(out_.equal(widths[0], widths[1]));
        if (!pairColumns(below[0], below[1], pairs)) return false;
    }
    return true;
}

void Translator::copyRange(const Known& target, const Known& source) {
    if (out_.constant(source.count) == 1) return out_.store(dataOf(firstOf(target)), loadScalar(firstOf(source)));
    const std::uint64_t data = maskOf(target.elementKind);
    out_.callHelper(helpers::moveBytes, {addressOf(target), addressOf(source), bytesIn(source)}, {data, data});
}

bool Translator::copyInstances(const Known& target, const Known& source) {
    std::vector<std::pair<Known, Known>> pairs;
    if (!pairColumns(target, source, pairs)) return false;
    // Fixed members share no storage, so a column can overlap only the one that it is paired with.
    for (const auto& [to, from] : pairs) copyRange(to, from);
    return true;
}

Known Translator::rangeOfOne(const Known& element) {
    return Known::range(element.kind, element.variable, element.offset, out_.integer(1), element.part)
        .like(element.sample);
}

bool Translator::fitTo(const Known& left, const Known& range, Ssa count) {
    const bool isStar = left.is == Known::Is::Place && (left.flags & Value::kStar) != 0;
    if (isStar && isScalar(range.elementKind) && isMarked(kPolymorphic))
        return resize(*reachArray({left.variable, left.offset, left.sample}, nullptr), count,
                      indexOf(*current_, instruction().a));
    guard(out_.equal(range.count, count), variesOrUnusual());
    return true;
}

bool Translator::assignMany(const Known& left) {
    const Instruction& now = instruction();
    const std::optional<Known> right = now.executed ? readCheckedOrRange(now.b) : std::nullopt;
    if (!right) return false;
    if (left.kind == Kind::Composite && right->kind == Kind::Composite)
        return copyInstances(rangeOfOne(*checked(left)), rangeOfOne(*right));
    std::optional<Known> target = left.is == Known::Is::Place ? valueAt(left) : asRange(left);
    if (!target || target->is != Known::Is::Range) return false;

    const Kind kind = target->elementKind;
    if (isScalar(right->kind)) {
        const bool isRange = left.kind != Kind::Composite;
        const std::optional<Ssa> value =
            isRange && isScalar(kind) && kind != Kind::Single ? valueFor(firstOf(*target), now.b) : std::nullopt;
        if (!value) return false;
        requireShort(target->count);
        const Ssa width = out_.integer(static_cast<std::int64_t>(scalarBytes(kind)));
        out_.callHelper(helpers::fill, {addressOf(*target), target->count, out_.bitsOf(*value), width},
                        {0, maskOf(kind)});
        return true;
    }
    const std::optional<Known> source = asRange(*right);
    if (!source || source->elementKind != kind) return false;
    // What is copied could be among the elements that a resize drops.
    if (isMarked(kPolymorphic))
        guard(out_.bitOr(out_.equal(target->count, source->count),
                         out_.bitNot(out_.equal(target->variable, source->variable))));
    requireShort(source->count);
    return fitTo(left, *target, source->count) && copyInstances(*target, *source);
}

bool Translator::compareMany(const Known& left, const Known& right) {
    const Instruction& now = instruction();
    const std::optional<Known> first = now.executed ? asRange(left) : std::nullopt;
    const std::optional<Known> second = first ? asRange(right) : std::nullopt;
    if (!second || first->elementKind != second->elementKind) return false;
    const Kind kind = first->elementKind;
    if (!isInteger(kind) && kind != Kind::Double) return false;
    guard(out_.equal(first->count, second->count));
    requireShort(first->count);
    const std::initializer_list<Ssa> arguments{addressOf(*first), addressOf(*second), bytesIn(*first)};
    const Ssa isEqual = isInteger(kind) ? out_.callHelper(helpers::sameIntegers, arguments, {maskOf(kind), 0})
                                        : out_.callHelper(helpers::sameDoubles, arguments, {maskOf(kind), 0});
    decide((now.detail & kEqual) != 0 ? out_.unequal(isEqual, 0) : out_.equal(isEqual, 0));
    return true;
}

bool Translator::copyAll() {
    const Instruction& now = instruction();
    if (isMarked(kPolymorphic)) return takeGeneralWay();
    const std::optional<Object> left = now.shape == nullptr ? std::nullopt : readComposite(now.a);
    const std::optional<Object> right = left ? readComposite(now.b) : std::nullopt;
    const std::optional<Array> target = right ? reachArray(*left, now.shape) : std::nullopt;
    const std::optional<Array> source = target ? reachArray(*right, now.shape) : std::nullopt;
    if (!source || !isScalar(target->member.fixed) || source->member.fixed != target->member.fixed) return false;
    guard(out_.equal(target->indices, source->indices), Reason::Varies);
    requireShort(source->indices);
    copyRange(rangeOfAll(*target), rangeOfAll(*source));
    jumpTo(position() + now.jump);
    return true;
}

}  // namespace menagerie::yazoo::jit
