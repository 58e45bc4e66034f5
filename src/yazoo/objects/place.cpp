#include "yazoo/objects/place.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "yazoo/objects/operands.hpp"

namespace menagerie::yazoo {
namespace {

std::uint64_t countedIndices(const Variable& object, std::uint32_t position, bool countPending) {
    const Member& member = object.shape->member(position);
    const bool counts = countPending ? !member.has(Member::kIsHidden) : member.isVisible();
    return counts ? object.slots[position].indices() : 0;
}

const std::vector<std::uint64_t>& indexTotals(const Variable& object) {
    std::vector<std::uint64_t>& totals = object.shape->indexTotals();
    for (auto position = static_cast<std::uint32_t>(totals.size()); position < object.shape->size; ++position) {
        totals.push_back((position == 0 ? 0 : totals.back()) + countedIndices(object, position, false));
    }
    return totals;
}

}  // namespace

Place Place::of(const Value& value) {
    if (value.form != Form::Place && value.form != Form::Lost) {
        fail(ErrorCode::NoMemberAssociated, fmt::format("the operand {} is not a member of anything", subject(0)));
    }
    if (value.form == Form::Place) {
        Place place{{value.span(), value.at.member}, value.at.first, value.indices, value.flags};
        if (place.has(Value::kWhole)) place.indices = place.slot().indices();
        if (place.first + place.indices <= place.slot().indices()) return place;
    }
    failDeleted(0);
}

Place Place::wholeMember(const Found& found, std::uint16_t flags) {
    return {found, 0, found.slot().indices(), static_cast<std::uint16_t>(flags | Value::kWhole)};
}

Value Place::pack() const {
    Value value;
    value.setWord(offsetof(Value, at), position | std::uint64_t{first} << 32);
    value.variable = owner.variable;
    value.setTag(Form::Place, Kind::None, owner.offset, flags);
    value.setCounts(owner.count, indices);
    return value;
}

Slot& Place::link(std::uint32_t instance) const {
    const std::size_t row = owner.offset + instance / indices;
    return slot().target->slots[row * slot().indices() + first + instance % indices];
}

std::uint32_t Place::pieceCount() const {
    if (isProxy()) return count();
    return isWholeMember() ? 1 : owner.count;
}

Span Place::piece(std::uint32_t index) const {
    if (isProxy()) return {link(index).target, link(index).offset, 1};
    const Span below = spanBelow(owner, slot());
    if (isWholeMember()) return below;
    return {below.variable, below.offset + index * slot().indices() + first, indices};
}

Value Place::value() const {
    const bool proxy = isProxy();
    if (proxy && count() == 0) return Value::ofForm(Form::Void, Value::kOfProxy);
    if (proxy && count() > 1) {
        fail(ErrorCode::MultipleProxies, "each index of a proxy has a variable of its own; take them one at a time");
    }
    const Slot& end = proxy ? link(0) : slot();
    if (end.isUnjammed()) failUnjammed(proxy);
    if (end.target == nullptr) return Value::ofForm(Form::Void, proxy ? Value::kOfProxy : 0);
    if (!proxy && owner.count == 0) return Value::ofSpan({end.target, 0, 0});
    if (pieceCount() > 1) {
        fail(ErrorCode::IncompleteMember, "after a range of several elements, an index step must take all indices");
    }
    return Value::ofSpan(piece(0), has(Value::kIsRange));
}

std::uint64_t topOf(const Variable& object, bool countPending) {
    const std::uint32_t size = object.shape->size;
    if (object.shape->isPrivate() && !countPending) return size == 0 ? 0 : indexTotals(object).back();
    std::uint64_t top = 0;
    for (std::uint32_t position = 0; position < size; ++position) top += countedIndices(object, position, countPending);
    return top;
}

Value::Indices locateIndex(const Variable& object, std::uint64_t index, bool countPending) {
    if (object.shape->isPrivate() && !countPending) {
        const std::vector<std::uint64_t>& totals = indexTotals(object);
        const auto holder = std::ranges::upper_bound(totals, index);
        if (holder == totals.end()) return {kNoMember, 0};
        const std::uint64_t before = holder == totals.begin() ? 0 : holder[-1];
        return {static_cast<std::uint32_t>(holder - totals.begin()), static_cast<std::uint32_t>(index - before)};
    }
    for (std::uint32_t position = 0; position < object.shape->size; ++position) {
        const std::uint64_t indices = countedIndices(object, position, countPending);
        if (index < indices) return {position, static_cast<std::uint32_t>(index)};
        index -= indices;
    }
    return {kNoMember, 0};
}

}  // namespace menagerie::yazoo
