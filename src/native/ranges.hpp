#pragma once

#include <algorithm>
#include <optional>

#include "native/function.hpp"

namespace menagerie::native {

/// The signed values from `low` to `high`. A condition is 0 or 1; a double has the full range.
struct Range {
    std::int64_t low = INT64_MIN;
    std::int64_t high = INT64_MAX;

    [[nodiscard]] bool within(Range other) const { return low >= other.low && high <= other.high; }
    [[nodiscard]] Range joined(Range other) const { return {std::min(low, other.low), std::max(high, other.high)}; }
    [[nodiscard]] Range met(Range other) const { return {std::max(low, other.low), std::min(high, other.high)}; }
};

[[nodiscard]] Range rangeOf(Storage storage);

/// What is known of each value at the block that a walk of the dominator tree has reached.
class Ranges {
public:
    explicit Ranges(const Function& function) : function_(function), ranges_(function.instructions.size()) {}

    /// Forgets what was learnt in blocks that do not dominate `block`.
    void enter(BlockId block);
    [[nodiscard]] Range of(ValueId value) const {
        const Instruction& instruction = function_[value];
        if (instruction.type == Type::Double) return {};
        if (instruction.op == Op::Constant) return {instruction.immediate, instruction.immediate};
        return value < ranges_.size() ? ranges_[value] : Range{};
    }
    /// Records what holds for `value` wherever it is used.
    void define(ValueId value, Range range);
    /// Records what holds for `value` from here down the tree.
    void restrict(ValueId value, Range range);
    /// Records what follows, from here down the tree, from the outcome of a condition.
    void assume(ValueId condition, bool holds, int depth = 0);

    /// The range of an instruction's result.
    [[nodiscard]] Range evaluate(const Instruction& instruction) const;
    /// Whether a sum, difference or product is sure not to wrap.
    [[nodiscard]] bool cannotOverflow(const Instruction& instruction) const;

private:
    struct Shadowed {
        BlockId block;
        ValueId value;
        Range range;
    };

    void assumeLess(ValueId lower, ValueId upper, std::int64_t gap);
    void assumeDifferent(ValueId value, ValueId other);

    const Function& function_;
    std::vector<Range> ranges_;
    std::vector<Shadowed> shadowed_;
    BlockId block_ = 0;
};

}  // namespace menagerie::native
