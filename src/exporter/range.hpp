#pragma once

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <limits>
#include <map>

namespace menagerie::exporter {

inline constexpr std::int64_t kLeast = std::numeric_limits<std::int32_t>::min();
inline constexpr std::int64_t kGreatest = std::numeric_limits<std::int32_t>::max();

/// The numbers from `low` through `high`; by default, all words.
struct Range {
    std::int64_t low = kLeast;
    std::int64_t high = kGreatest;

    [[nodiscard]] bool isEmpty() const { return low > high; }
    [[nodiscard]] bool isSingle() const { return low == high; }
    [[nodiscard]] std::int64_t count() const { return high - low + 1; }
    [[nodiscard]] bool has(std::int64_t number) const { return low <= number && number <= high; }
    [[nodiscard]] bool covers(Range other) const { return low <= other.low && other.high <= high; }
    [[nodiscard]] bool fits() const { return Range{}.covers(*this); }
    /// What is left for a number that differs from one in `other`.
    [[nodiscard]] Range without(Range other) const {
        if (!other.isSingle()) return *this;
        return {low + (low == other.low ? 1 : 0), high - (high == other.low ? 1 : 0)};
    }
    /// The range of the results of arithmetic that wraps.
    [[nodiscard]] Range wrapped() const {
        const std::int64_t start = static_cast<std::int32_t>(low);
        const Range moved{start, start + high - low};
        return moved.fits() ? moved : Range{};
    }

    friend Range operator&(Range left, Range right) {
        return {std::max(left.low, right.low), std::min(left.high, right.high)};
    }
    friend Range operator|(Range left, Range right) {
        return {std::min(left.low, right.low), std::max(left.high, right.high)};
    }
    friend Range operator+(Range left, Range right) { return {left.low + right.low, left.high + right.high}; }
    friend Range operator-(Range left, Range right) { return {left.low - right.high, left.high - right.low}; }
    friend Range operator*(Range left, Range right) {
        const auto [least, greatest] =
            std::minmax({left.low * right.low, left.low * right.high, left.high * right.low, left.high * right.high});
        return {least, greatest};
    }
    bool operator==(const Range&) const = default;
};

[[nodiscard]] inline Range only(std::int64_t number) { return {number, number}; }

/// A number for every word, kept as runs of equal ones.
class RunMap {
public:
    explicit RunMap(std::int32_t everywhere) : starts_{{kLeast, everywhere}} {}

    [[nodiscard]] std::int32_t at(std::int64_t index) const { return std::prev(starts_.upper_bound(index))->second; }
    [[nodiscard]] std::size_t runCount() const { return starts_.size(); }

    void set(Range range, std::int32_t value) {
        const std::int32_t after = at(range.high + 1);
        starts_.erase(starts_.lower_bound(range.low), starts_.upper_bound(range.high + 1));
        if (range.low == kLeast || at(range.low - 1) != value) starts_[range.low] = value;
        if (range.high < kGreatest && after != value) starts_[range.high + 1] = after;
    }

    /// Calls `visit(run, value)` for the part of each run that lies in `range`.
    void forEach(Range range, auto visit) const {
        auto run = std::prev(starts_.upper_bound(range.low));
        while (run != starts_.end() && run->first <= range.high) {
            const auto [start, value] = *run++;
            visit(range & Range{start, run == starts_.end() ? kGreatest : run->first - 1}, value);
        }
    }

    bool operator==(const RunMap&) const = default;

private:
    std::map<std::int64_t, std::int32_t> starts_;
};

}  // namespace menagerie::exporter
