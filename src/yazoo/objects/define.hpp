#pragma once

#include <cstdint>

#include "yazoo/objects/place.hpp"

/// The define operator, but for running constructors, which is the machine's job.
namespace menagerie::yazoo {

/// Not a flag of the bytecode: says that the right side is a computed value, which nothing can be linked to.
inline constexpr unsigned kComputedSource = 512;

/// What the right side of a define gives to the left. The type is null for none.
struct SourceType {
    const Type* type = nullptr;
    Cell* paths = nullptr;
};
[[nodiscard]] SourceType sourceTypeOf(ObjectSpace& space, const Value& source);

/// Update-member, new-target and relink; then the members that the define made can be found.
/// Afterwards `left` says what is to be constructed, and `right` what is to be copied. `right` is not borrowed.
void retarget(ObjectSpace& space, Value& left, Value& right, unsigned flags, DefineKey key);

/// The pieces of `left`, as `retarget` left it, in which constructors run; empty if there are none.
[[nodiscard]] std::optional<Place> placeToConstruct(const Value& left);

/// Copies the data if the flags say so, and ends the define.
void finishDefine(ObjectSpace& space, Value& left, const Value& right, unsigned flags, DefineKey key);

/// Gives a name its place among the members of `self` before the right side of its define runs.
void reserveName(ObjectSpace& space, const Span& self, Word id, unsigned flags, DefineKey key);
/// Forgets reservations whose members have been finished.
void tidyCreations(ObjectSpace& space);
/// Drops the members made by the unfinished defines that began since `creationCount` was `serial`.
void abandonDefines(ObjectSpace& space, std::uint64_t serial);

// For the steps of a define's left side.
void shareCreation(ObjectSpace& space, const Found& pending, DefineKey key);
/// Gives a void place a blank composite, if that fits its restriction.
void fillWithBlank(ObjectSpace& space, const Place& place);

}  // namespace menagerie::yazoo
