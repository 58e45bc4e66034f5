#pragma once

#include <cstdint>

#include "yazoo/objects/search_path.hpp"

namespace menagerie::yazoo {

/// A value of the form `Place`, unpacked: `indices` of a member from `first` on, in some instances of its owner.
struct Place : Found {
    std::uint32_t first = 0;
    std::uint32_t indices = 1;
    std::uint16_t flags = 0;

    /// Fails if `value` has no member, or its member or indices are gone.
    static Place of(const Value& value);
    static Place wholeMember(const Found& found, std::uint16_t flags = 0);
    [[nodiscard]] Value pack() const;

    [[nodiscard]] bool has(Value::Flag flag) const { return (flags & flag) != 0; }
    [[nodiscard]] bool isProxy() const { return member().has(Member::kIsProxy); }
    [[nodiscard]] bool isWholeMember() const { return indices == slot().indices(); }
    [[nodiscard]] std::uint32_t count() const { return owner.count * indices; }
    [[nodiscard]] bool isRange() const { return has(Value::kIsRange) || count() != 1; }

    /// A proxy's link for one of the `count()` instances.
    [[nodiscard]] Slot& link(std::uint32_t instance) const;

    /// The instances fall into pieces that are each contiguous: a proxy's one by one, part of a member's row by row.
    [[nodiscard]] std::uint32_t pieceCount() const;
    /// Its variable is null if it is void.
    [[nodiscard]] Span piece(std::uint32_t index) const;

    /// What a script gets when it reads the place: an element, a range or void.
    [[nodiscard]] Value value() const;
};

/// The highest index of a composite.
[[nodiscard]] std::uint64_t topOf(const Variable& object, bool countPending = false);

/// The member that holds an index, counted from 0, and how far into it the index lies. Past the top, `kNoMember`.
[[nodiscard]] Value::Indices locateIndex(const Variable& object, std::uint64_t index, bool countPending = false);

}  // namespace menagerie::yazoo
