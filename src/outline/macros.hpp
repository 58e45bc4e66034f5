#pragma once

#include <cstdint>
#include <string>

#include "outline/arithmetic.hpp"
#include "outline/sheet.hpp"

/// Multiplication and division, for which BEAST has no operators.
namespace menagerie::outline::macros {

/// An operand in a scratch variable, which the macro may overwrite.
struct Consumed {
    Operand variable;
    Range range;
};

/// How many shifted copies `multiplyByConstant` adds or subtracts.
[[nodiscard]] int termsOf(std::int32_t factor);
/// `target` and `source` may be the same only for a power of two. `factor` is not 0.
void multiplyByConstant(Sheet& sheet, const std::string& target, const std::string& source, std::int32_t factor);
/// Takes a pass for each bit in the magnitude of `multiplier`.
void multiply(Sheet& sheet, const std::string& target, const Consumed& multiplicand, const Consumed& multiplier);

/// `target`, which lies in `range`, is divided by 2 to the power of `exponent`.
void divideByPowerOfTwo(Sheet& sheet, const std::string& target, Range range, int exponent);
/// Takes a pass for each bit in the magnitude of the quotient.
void divide(Sheet& sheet, const std::string& target, const Consumed& dividend, const Consumed& divisor);

}  // namespace menagerie::outline::macros
