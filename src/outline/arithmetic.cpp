#include "outline/arithmetic.hpp"

namespace menagerie::outline {
namespace {

Range truthRange(bool mayFail, bool mayHold) { return {mayFail ? 0 : 1, mayHold ? 1 : 0}; }

/// The bounds if nothing wrapped.
Range unwrappedRange(Kind kind, Range left, Range right) {
    const bool areNatural = left.low >= 0 && right.low >= 0;
    const bool mayBeEqual = left.low <= right.high && right.low <= left.high;
    switch (kind) {
        case Kind::Absolute: return {0, left.magnitude()};
        case Kind::Add: return {left.low + right.low, left.high + right.high};
        case Kind::Subtract: return {left.low - right.high, left.high - right.low};
        case Kind::Multiply: {
            const auto [low, high] = std::minmax(
                {left.low * right.low, left.low * right.high, left.high * right.low, left.high * right.high});
            return {low, high};
        }
        case Kind::Divide: {
            const std::int64_t most = right.is(0) ? 0 : left.magnitude() / std::max<std::int64_t>(right.low, 1);
            return {areNatural ? 0 : -most, most};
        }
        case Kind::Remainder: {
            const std::int64_t most = std::max<std::int64_t>(right.magnitude() - 1, 0);
            return {std::clamp<std::int64_t>(left.low, -most, 0), std::clamp<std::int64_t>(left.high, 0, most)};
        }
        case Kind::Minimum: return {std::min(left.low, right.low), std::min(left.high, right.high)};
        case Kind::Maximum: return {std::max(left.low, right.low), std::max(left.high, right.high)};
        case Kind::Less: return truthRange(left.high >= right.low, left.low < right.high);
        case Kind::LessOrEqual: return truthRange(left.high > right.low, left.low <= right.high);
        case Kind::Equal: return truthRange(true, mayBeEqual);
        case Kind::NotEqual: return truthRange(mayBeEqual, true);
        case Kind::And:
            if (left.low < 0 && right.low < 0) return {};
            return {0,
                    std::min(left.low < 0 ? Range::kHighest : left.high, right.low < 0 ? Range::kHighest : right.high)};
        default: return left.isWithin(0, 1) && right.isWithin(0, 1) ? Range{0, 1} : Range{};
    }
}

}  // namespace

Range calculate(Kind kind, Range left, Range right) {
    if (left.isConstant() && (right.isConstant() || kind == Kind::Absolute)) {
        return Range::only(calculate(kind, static_cast<std::int32_t>(left.low), static_cast<std::int32_t>(right.low)));
    }
    const Range range = unwrappedRange(kind, left, right);
    return range.isWithin(Range::kLowest, Range::kHighest) ? range : Range{};
}

Range rangeOfCounter(Kind loop, Range first, Range limit, Range step) {
    const std::int64_t last = limit.high - (loop == Kind::CountBelow ? 1 : 0);
    const bool mayWrap = last + std::max<std::int64_t>(step.high, 1) > Range::kHighest;
    const std::int64_t low = mayWrap ? Range::kLowest : first.low;
    return {low, std::max(low, last)};
}

}  // namespace menagerie::outline
