#pragma once

#include <functional>

#include "script_compiler/operand.hpp"

/// What a script can do to arrays and sets. Indices count from 1 here.
namespace menagerie::script_compiler {

/// `whole[index]`.
[[nodiscard]] Operand elementOf(Builder& builder, const Operand& whole, const Formula& index);
/// `array[first, last]`.
[[nodiscard]] Array rangeOf(Builder& builder, const Array& array, const Formula& first, const Formula& last);
/// `array[*]`.
[[nodiscard]] Array allOf(const Array& array);

void resize(Builder& builder, const Array& array, const Formula& length);
/// Makes room for zeros from `first` to `last`, and gives their range.
Array insertInto(Builder& builder, const Array& array, const Formula& first, const Formula& last);
void deleteFrom(Builder& builder, const Array& array, const Formula& first, const Formula& last);

/// `target = source`, for operands of any kind.
void assign(Builder& builder, const Operand& target, const Operand& source);

/// Calls `visit` for each operand within sets, and in a loop of the draft for each item of an array.
void forEachLeaf(Builder& builder, const Operand& operand, const std::function<void(const Operand&)>& visit);

}  // namespace menagerie::script_compiler
