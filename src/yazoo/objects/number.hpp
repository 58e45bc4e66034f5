#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "yazoo/objects/cell.hpp"

/// The rules of arithmetic. The fast paths of both engines handle only the cases that need none of them.
namespace menagerie::yazoo {

__extension__ using WideInteger = __int128;  // Holds any slong or ulong.

struct Number {
    bool isInteger = true;
    WideInteger integer = 0;
    double real = 0;

    static Number ofInteger(WideInteger value) { return {true, value, 0}; }
    static Number ofReal(double value) { return {false, 0, value}; }
    [[nodiscard]] bool isSlong() const { return isInteger && integer == static_cast<std::int64_t>(integer); }
    [[nodiscard]] double toReal() const {
        if (!isInteger) return real;
        return isSlong() ? static_cast<double>(static_cast<std::int64_t>(integer)) : static_cast<double>(integer);
    }
};

enum class Arithmetic : std::uint8_t { Add, Subtract, Multiply, Divide, Power, Modulo };

/// How two numbers stand to each other. A comparison is the set of outcomes for which it holds.
enum Ordering : std::uint8_t { kLess = 1, kEqual = 2, kGreater = 4, kUnordered = 8, kAnyOrdering = 15 };
inline constexpr std::uint8_t kNotEqual = kAnyOrdering & ~kEqual;

template <typename T>
[[nodiscard]] constexpr Ordering orderingOf(T left, T right) {
    if (left < right) return kLess;
    if (left == right) return kEqual;
    return left > right ? kGreater : kUnordered;
}
[[nodiscard]] Ordering compare(const Number& left, const Number& right);

struct IntegerRange {
    WideInteger lowest;
    WideInteger highest;
};
[[nodiscard]] constexpr IntegerRange rangeOf(Kind kind) {
    const WideInteger values = WideInteger{1} << (8 * scalarBytes(kind));
    const bool isSigned = kind == Kind::Sbyte || kind == Kind::Sshort || kind == Kind::Slong;
    return isSigned ? IntegerRange{-values / 2, values / 2 - 1} : IntegerRange{0, values - 1};
}

[[nodiscard]] Number loadNumber(Kind kind, const std::byte* address);
/// Returns false, and stores nothing, if the number does not fit.
[[nodiscard]] bool storeNumber(Kind kind, std::byte* address, const Number& number);

/// Squares and square roots are correctly rounded, which `pow` does not promise, and much faster.
[[nodiscard]] inline double power(double base, double exponent) {
    if (exponent == 2) return base * base;
    if (exponent == 0.5 && base > 0) return std::sqrt(base);
    return std::pow(base, exponent);
}

/// An slong or a double. Warning of a division by zero is up to the caller; `mod` fails by itself.
[[nodiscard]] Number calculate(Arithmetic operation, const Number& left, const Number& right);

/// Toward zero, stopping at the ends of an slong; NaN gives the smallest.
[[nodiscard]] std::int64_t truncated(const Number& number);

}  // namespace menagerie::yazoo
