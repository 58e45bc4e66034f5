#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

#include "yazoo/library/library.hpp"

/// Making the values that library functions return, and taking apart those that they are given.
namespace menagerie::yazoo {

[[nodiscard]] inline Variable* makeBlank(ObjectSpace& space) { return space.makeVariable(space.types.blank()); }

/// As `a[count] :: kind` makes it.
[[nodiscard]] Variable* makeArray(ObjectSpace& space, Kind kind, std::size_t count);
/// The elements of an array that `makeArray` has made.
template <typename T>
[[nodiscard]] std::span<T> elementsOf(Variable& array) {
    return {reinterpret_cast<T*>(array.slots[0].target->data), array.slots[0].indices()};
}
[[nodiscard]] Variable* makeStringArray(ObjectSpace& space, std::span<const std::string_view> strings);

/// Gives `object` a member that owns `variable`.
void addNamed(Library& library, Variable& object, std::string_view name, Variable* variable);
/// Gives `set` a member without a name: a copy of a number or a string, an alias to anything else.
void addItem(ObjectSpace& space, Variable& set, const Value& item);

/// What a member of `object` points at: an element, a range, or void if there is no such member.
[[nodiscard]] Value memberValue(const Span& object, Word id);
/// The position of the only visible member, if `composite` is an array; else `kNoMember`.
[[nodiscard]] std::uint32_t arrayMember(const Variable& composite);

/// A number or a string as a value of its own, which no later change to a variable affects. Anything else is itself.
[[nodiscard]] Value heldCopy(const Value& value);

}  // namespace menagerie::yazoo
