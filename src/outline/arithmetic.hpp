#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>

#include "outline/outline.hpp"

namespace menagerie::outline {

/// The value of an operator from Absolute to Xor. Absolute ignores `right`.
[[nodiscard]] constexpr std::int32_t calculate(Kind kind, std::int32_t left, std::int32_t right) {
    const std::int64_t wide = left;
    switch (kind) {
        case Kind::Absolute: return static_cast<std::int32_t>(wide < 0 ? -wide : wide);
        case Kind::Add: return static_cast<std::int32_t>(wide + right);
        case Kind::Subtract: return static_cast<std::int32_t>(wide - right);
        case Kind::Multiply: return static_cast<std::int32_t>(wide * right);
        case Kind::Divide: return right == 0 ? 0 : static_cast<std::int32_t>(wide / right);
        case Kind::Remainder: return right == 0 ? 0 : static_cast<std::int32_t>(wide % right);
        case Kind::Minimum: return std::min(left, right);
        case Kind::Maximum: return std::max(left, right);
        case Kind::Less: return left < right ? 1 : 0;
        case Kind::LessOrEqual: return left <= right ? 1 : 0;
        case Kind::Equal: return left == right ? 1 : 0;
        case Kind::NotEqual: return left != right ? 1 : 0;
        case Kind::And: return left & right;
        case Kind::Or: return left | right;
        default: return left ^ right;
    }
}

/// Bounds on the values that an expression can have, both included.
struct Range {
    static constexpr std::int64_t kLowest = std::numeric_limits<std::int32_t>::min();
    static constexpr std::int64_t kHighest = std::numeric_limits<std::int32_t>::max();

    std::int64_t low = kLowest;
    std::int64_t high = kHighest;

    [[nodiscard]] static Range only(std::int64_t value) { return {value, value}; }
    [[nodiscard]] bool isConstant() const { return low == high; }
    [[nodiscard]] bool is(std::int64_t value) const { return low == value && high == value; }
    [[nodiscard]] bool has(std::int64_t value) const { return low <= value && value <= high; }
    [[nodiscard]] bool isWithin(std::int64_t lowest, std::int64_t highest) const {
        return lowest <= low && high <= highest;
    }
    [[nodiscard]] std::int64_t magnitude() const { return std::max(-low, high); }
    [[nodiscard]] Range joinedWith(Range other) const { return {std::min(low, other.low), std::max(high, other.high)}; }
};

/// As `calculate`, for all values in the ranges.
[[nodiscard]] Range calculate(Kind kind, Range left, Range right);

/// The values that the counter of a counted loop has within its body.
[[nodiscard]] Range rangeOfCounter(Kind loop, Range first, Range limit, Range step);

}  // namespace menagerie::outline
