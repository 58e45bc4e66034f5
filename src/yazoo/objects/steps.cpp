#include "yazoo/objects/steps.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "yazoo/objects/columns.hpp"
#include "yazoo/objects/define.hpp"
#include "yazoo/objects/operands.hpp"

namespace menagerie::yazoo {
namespace {

constexpr std::uint16_t kAllFlags = Value::kIsRange | Value::kStar;

[[noreturn]] void failWithoutMember() {
    fail(ErrorCode::VariableHasNoMember, fmt::format("the composite {} is not an array yet", subject(0)));
}

}  // namespace

Step::Step(ObjectSpace& space, const Value& base, std::optional<Making> making) : space_(space), making_(making) {
    if (base.kind == Kind::Composite) {
        owner_ = base.span();
        return;
    }
    const Value data = dataOf(base.form == Form::Place ? enterPlace(Place::of(base)) : base, 0);
    if (!data.hasSpan() || data.variable->kind != Kind::Composite) {
        const std::string what = data.hasSpan() ? describe(data.variable->type()) : describe(data);
        fail(ErrorCode::NotComposite, fmt::format("the operand {} is {}, which has no members", subject(0), what));
    }
    owner_ = data.span();
    if (data.form == Form::Range) flags_ |= Value::kIsRange;
}

Value Step::enterPlace(Place place) {
    if (!making_) return place.value();
    flags_ = place.flags & Value::kThroughIndex;
    if (!place.isProxy() && place.pieceCount() > 1) place = Place::wholeMember(place, place.flags);
    if (place.isProxy()) flags_ = 0;
    fillWithBlank(space_, place);
    return place.value();
}

bool Step::countsPending() const {
    // Asked only where it can matter, since leaving pending members out is the faster count.
    return making_ && std::ranges::find(space_.creations, owner_.variable, &Creation::owner) != space_.creations.end();
}

void Step::failIndex(std::int64_t index) const {
    const std::uint64_t top = topOf(*owner_.variable);
    const std::string extent = top == 0 ? "is empty" : fmt::format("has indices 1 to {}", top);
    fail(ErrorCode::InvalidIndex, fmt::format("there is no index {}: the composite {} {}", index, subject(0), extent));
}

Place Step::make(Word id, std::uint64_t indices) {
    Variable& object = *owner_.variable;
    const Making making = making_.value_or(Making{});
    if ((flags_ & Value::kThroughIndex) != 0 && !making.inOneElement) owner_ = wholeOf(&object);
    const std::uint32_t instances = instanceCount(object.count, indices);

    Member member{id, nullptr, static_cast<std::uint8_t>(memberFlagsOf(making.flags) | Member::kIsPending)};
    if (id == 0) member.flags |= Member::kIsWide;
    Slot slot{nullptr, 0, static_cast<std::uint32_t>(indices)};
    if (member.has(Member::kIsProxy)) slot.target = space_.makeLinks(instances, member.has(Member::kIsUnjammable));
    const std::uint32_t position = space_.addMember(object, member, slot);
    space_.creations.push_back({&object, position, Creation::Role::Made, making.key, space_.creationCount++});
    return Place::wholeMember({owner_, position}, flags_);
}

Place Step::reach(std::uint32_t position) {
    Place place = Place::wholeMember({owner_, position}, flags_);
    if (!making_) return place;
    if (place.member().has(Member::kIsPending)) shareCreation(space_, place, making_->key);
    const bool mustMakeVariable = !place.isProxy() && place.slot().target == nullptr && (making_->flags & kRelink) == 0;
    if (mustMakeVariable && place.has(Value::kThroughIndex) && !making_->inOneElement) {
        place.owner = wholeOf(owner_.variable);
    }
    return place;
}

Place Step::part(Value::Indices start, std::uint64_t indices, std::uint16_t flags) {
    Place place = reach(start.member);
    place.first = start.first;
    place.indices = static_cast<std::uint32_t>(indices);
    place.flags = (place.flags & ~Value::kWhole) | flags;
    return place;
}

Place Step::toName(ObjectSpace& space, const Span& self, const Found& found, Word id, const Making& making) {
    Step step(space, Value::ofSpan(found ? found.owner : self), making);
    step.flags_ = 0;
    return found ? step.reach(found.position) : step.make(id, 1);
}

Place Step::toMember(Word id, std::uint32_t& hint) {
    const Shape& shape = *owner_.variable->shape;
    const std::uint32_t position = shape.find(id, hint);
    if (position != kNoMember && (making_ || !shape.member(position).has(Member::kIsPending))) return reach(position);
    if (making_) return make(id, 1);
    throw ScriptError{ErrorCode::MemberNotDefined, {}, id, owner_.variable};
}

Place Step::toIndex(std::int64_t index) {
    if (making_ && index == 0) return toAll();
    if (index < 1) failIndex(index);
    const bool pending = countsPending();
    const Value::Indices start = locateIndex(*owner_.variable, index - 1, pending);
    if (start.member != kNoMember) return part(start, 1, Value::kThroughIndex);
    if (!making_) failIndex(index);
    return make(0, index - topOf(*owner_.variable, pending));
}

std::uint32_t Step::edgeMember(bool last) const {
    const Shape& shape = *owner_.variable->shape;
    for (std::uint32_t step = 0; step < shape.size; ++step) {
        const std::uint32_t position = last ? shape.size - 1 - step : step;
        const Member& member = shape.member(position);
        if (making_ ? !member.has(Member::kIsHidden) : member.isVisible()) return position;
    }
    return kNoMember;
}

Place Step::toIndices(std::int64_t low, std::int64_t high) {
    const Variable& object = *owner_.variable;
    const bool pending = countsPending();
    const auto top = static_cast<std::int64_t>(topOf(object, pending));
    flags_ |= Value::kIsRange;
    if (low < 1) failIndex(low);
    if (high < low - 1) fail(ErrorCode::InvalidIndex, fmt::format("the range from {} to {} runs backward", low, high));
    if (making_ && low > top && high > top) return make(0, high - top);
    if (high > top && !making_) failIndex(high);

    if (low > top) {
        const std::uint32_t last = edgeMember(true);
        if (last == kNoMember) failIndex(low);
        return part({last, object.slots[last].indices()}, 0, 0);
    }
    const Value::Indices start = locateIndex(object, low - 1, pending);
    if (high - low + 1 > object.slots[start.member].indices() - start.first) {
        fail(ErrorCode::MultipleMembers, fmt::format("indices {} to {} lie in more than one member", low, high));
    }
    return part(start, high - low + 1, 0);
}

Place Step::toAll() {
    const std::uint32_t position = edgeMember(false);
    if (position == kNoMember && !making_) failWithoutMember();
    if (position != edgeMember(true)) {
        fail(ErrorCode::MultipleMembers,
             fmt::format("the composite {} has several members, so it is not one array", subject(0)));
    }
    flags_ |= kAllFlags;
    return position == kNoMember ? make(0, 0) : reach(position);
}

Place Step::resize(std::int64_t indices) {
    Place place = toAll();
    if (indices < 0) fail(ErrorCode::InvalidIndex, fmt::format("an array cannot have {} elements", indices));
    resizeMember(space_, place.owner, place.position, indices);
    return Place::wholeMember(place, place.flags & ~Value::kStar);
}

Place Step::insert(std::int64_t low, std::int64_t high, bool afterPrevious) {
    const Variable& object = *owner_.variable;
    const bool pending = countsPending();
    const auto top = static_cast<std::int64_t>(topOf(object, pending));
    const std::uint32_t edge = edgeMember(!afterPrevious);
    if (edge == kNoMember && !making_) failWithoutMember();
    if (low < 1 || low > top + 1) failIndex(low);
    if (high < low - 1) fail(ErrorCode::InvalidIndex, fmt::format("the range from {} to {} runs backward", low, high));
    const std::uint64_t indices = high - low + 1;
    if (edge == kNoMember) return make(0, indices);

    Value::Indices start{edge, afterPrevious ? 0 : object.slots[edge].indices()};
    if (afterPrevious && low > 1) {
        start = locateIndex(object, low - 2, pending);
        ++start.first;
    } else if (!afterPrevious && low <= top) {
        start = locateIndex(object, low - 1, pending);
    }
    editIndices(space_, owner_, start.member, start.first, 0, indices);
    return part(start, indices, 0);
}

void deleteIndices(ObjectSpace& space, const Place& place) {
    editIndices(space, place.owner, place.position, place.first, place.indices, 0);
}

void removeMember(ObjectSpace& space, const Place& place) {
    if (!place.isWholeMember()) {
        fail(ErrorCode::IncompleteMember, "'remove' takes a whole member; 'delete' takes some of its indices");
    }
    space.removeMember(*place.owner.variable, place.position);
}

}  // namespace menagerie::yazoo
