#pragma once

#include <cstdint>
#include <optional>

#include "yazoo/objects/place.hpp"

namespace menagerie::yazoo {

/// Lets a step make what is missing, for a define with the flag add-members.
struct Making {
    DefineKey key;
    unsigned flags = 0;  ///< The define's on its last step, 0 before.
    /// A method of one element is running, so data must not reach the other elements.
    bool inOneElement = false;
};

/// The flags that a define gives to a member that it makes.
[[nodiscard]] constexpr std::uint8_t memberFlagsOf(unsigned defineFlags) {
    return ((defineFlags & kHidden) != 0 ? Member::kIsHidden : 0) |
           ((defineFlags & kUnjammable) != 0 ? Member::kIsUnjammable : 0) |
           ((defineFlags & kProxy) != 0 ? Member::kIsProxy : 0);
}

/// One step of a path, out of a composite and into a member.
class Step {
public:
    /// `base` is a value or the place that the step before led to.
    Step(ObjectSpace& space, const Value& base, std::optional<Making> making = std::nullopt);

    /// The first name of a define's left side, found or made.
    static Place toName(ObjectSpace& space, const Span& self, const Found& found, Word id, const Making& making);

    Place toMember(Word id, std::uint32_t& hint);
    Place toIndex(std::int64_t index);
    Place toIndices(std::int64_t low, std::int64_t high);
    Place toAll();
    Place resize(std::int64_t indices);
    /// With `afterPrevious`, the new indices join the member that holds the index before them.
    Place insert(std::int64_t low, std::int64_t high, bool afterPrevious);

private:
    Value enterPlace(Place place);
    Place make(Word id, std::uint64_t indices);
    Place reach(std::uint32_t position);
    Place part(Value::Indices start, std::uint64_t indices, std::uint16_t flags);
    [[nodiscard]] std::uint32_t edgeMember(bool last) const;
    [[nodiscard]] bool countsPending() const;
    [[noreturn]] void failIndex(std::int64_t index) const;

    ObjectSpace& space_;
    std::optional<Making> making_;
    Span owner_;
    std::uint16_t flags_ = 0;
};

/// `delete`
void deleteIndices(ObjectSpace& space, const Place& place);
/// `remove`
void removeMember(ObjectSpace& space, const Place& place);

}  // namespace menagerie::yazoo
