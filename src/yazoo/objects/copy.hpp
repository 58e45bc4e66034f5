#pragma once

#include "yazoo/objects/number.hpp"
#include "yazoo/objects/object_space.hpp"

/// The operators that work on whole values. A left side may be a place, so that `[*]` can be resized; it is never held
/// or borrowed. Pass registers themselves, not copies: a resize keeps only those up to date.
namespace menagerie::yazoo {

/// Stores a number, or warns that it does not fit.
void storeOrWarn(ObjectSpace& space, Kind kind, std::byte* address, const Number& number, std::size_t operand = 0);

/// `=`
void equate(ObjectSpace& space, Value& left, const Value& right);
/// `=!`
void forceEquate(ObjectSpace& space, Value& left, const Value& right);
/// `==`
[[nodiscard]] bool areEqual(ObjectSpace& space, const Value& left, const Value& right);
/// `==@`
[[nodiscard]] bool areSameStorage(const Value& left, const Value& right);

/// The bytes that `=!` would take from an element, a range or a held value.
[[nodiscard]] std::uint64_t byteSize(const ObjectSpace& space, const Value& data);
/// The instances of an element or a range; a held or borrowed value gets a variable for the occasion.
[[nodiscard]] inline Span spanOfData(ObjectSpace& space, const Value& data) {
    return data.hasSpan() ? data.span() : Span{space.box(data)};
}

}  // namespace menagerie::yazoo
