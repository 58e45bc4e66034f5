#pragma once

#include "script_compiler/operand.hpp"
#include "yazoo/syntax/vocabulary.hpp"

/// Yazoo's arithmetic in terms of an outline's.
namespace menagerie::script_compiler {

namespace syntax = yazoo::syntax;

enum class Rounding : std::uint8_t { TowardZero, Down, Up, Nearest };

/// Refuses one that needs more than 32 bits.
[[nodiscard]] Number integerConstant(std::int64_t value);
[[nodiscard]] Number doubleConstant(double value);
/// A new variable of the draft. A double gets a second one for the sign of its zero.
[[nodiscard]] Number newNumber(Builder& builder, Draft::Variable variable, NumberType type);

/// Refuses a number that may have a fraction.
[[nodiscard]] const Formula& wholeOf(const Number& number);
[[nodiscard]] Formula rounded(const Number& number, Rounding rounding);
/// As `rounded`, but as the double that Yazoo's functions give.
[[nodiscard]] Number roundedDouble(const Number& number, Rounding rounding);

[[nodiscard]] Number calculate(Builder& builder, syntax::Symbol sign, const Number& left, const Number& right);
[[nodiscard]] Formula compare(syntax::Symbol sign, const Number& left, const Number& right);
/// `exponent` must not be negative.
[[nodiscard]] Formula power(Builder& builder, const Formula& base, const Formula& exponent);

void store(Builder& builder, const Number& target, const Number& value);

}  // namespace menagerie::script_compiler
