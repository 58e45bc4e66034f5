#pragma once

#include <cmath>
#include <cstdint>

/// The parts of Myst's arithmetic that C++ does otherwise. Generated code calls them too.
namespace menagerie::myst {

[[nodiscard]] constexpr std::uint64_t unsignedOf(std::int64_t integer) { return static_cast<std::uint64_t>(integer); }

/// Rounds down, and wraps. The divisor is not zero.
[[nodiscard]] constexpr std::int64_t divideDown(std::int64_t dividend, std::int64_t divisor) {
    if (divisor == -1) return static_cast<std::int64_t>(0 - unsignedOf(dividend));
    const std::int64_t rest = dividend % divisor;
    return dividend / divisor - (rest != 0 && (rest ^ divisor) < 0 ? 1 : 0);
}

/// Wraps.
[[nodiscard]] inline std::uint64_t integerPower(std::uint64_t base, std::uint64_t exponent) noexcept {
    std::uint64_t power = 1;
    for (; exponent != 0; exponent /= 2, base *= base) {
        if (exponent % 2 == 1) power *= base;
    }
    return power;
}

[[nodiscard]] inline double realPower(double base, double exponent) noexcept { return std::pow(base, exponent); }

}  // namespace menagerie::myst
