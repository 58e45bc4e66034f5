#include "native/ranges.hpp"

#include <bit>

namespace menagerie::native {
namespace {

constexpr Range kFalse{0, 0};
constexpr Range kTrue{1, 1};
constexpr Range kEither{0, 1};
constexpr Range kNonNegative{0, INT64_MAX};

/// The results that do not overflow, and whether those are all of them.
struct Outcome {
    Range range{INT64_MAX, INT64_MIN};
    bool complete = true;
};

Outcome arithmetic(Op op, Range left, Range right) {
    Outcome outcome;
    for (const std::int64_t first : {left.low, left.high}) {
        for (const std::int64_t second : {right.low, right.high}) {
            std::int64_t result = 0;
            bool overflows = false;
            if (op == Op::Add) overflows = __builtin_add_overflow(first, second, &result);
            if (op == Op::Subtract) overflows = __builtin_sub_overflow(first, second, &result);
            if (op == Op::Multiply) overflows = __builtin_mul_overflow(first, second, &result);
            if (overflows) {
                const bool downward = op == Op::Multiply ? (first < 0) != (second < 0) : first < 0;
                result = downward ? INT64_MIN : INT64_MAX;
                outcome.complete = false;
            }
            outcome.range = outcome.range.joined({result, result});
        }
    }
    return outcome;
}

Range ifComplete(Outcome outcome) { return outcome.complete ? outcome.range : Range{}; }

Range bitwise(Op op, Range left, Range right) {
    if (op == Op::And) {
        if (left.low < 0 && right.low < 0)
            return left.joined(right).within(rangeOf(Storage::I32)) ? rangeOf(Storage::I32) : Range{};
        return {0, std::min(left.low < 0 ? INT64_MAX : left.high, right.low < 0 ? INT64_MAX : right.high)};
    }
    const Range both = left.joined(right);
    const auto usedBits = static_cast<std::uint64_t>(std::max(both.high, ~both.low));
    const auto mask = static_cast<std::int64_t>((std::uint64_t{1} << std::bit_width(usedBits)) - 1);
    return {both.low < 0 ? ~mask : 0, mask};
}

Range shift(Op op, Range value, Range count) {
    if (count.low != count.high) {
        const bool shrinks = op == Op::ShiftRightSigned || (op == Op::ShiftRight && value.low >= 0);
        return shrinks ? value.joined({0, 0}) : Range{};
    }
    const std::int64_t bits = count.low & 63;
    if (op == Op::ShiftLeft) {
        const std::int64_t factor = std::int64_t{1} << bits;
        return factor < 0 ? Range{} : ifComplete(arithmetic(Op::Multiply, value, {factor, factor}));
    }
    if (op == Op::ShiftRightSigned || value.low >= 0 || bits == 0) return {value.low >> bits, value.high >> bits};
    return {0, static_cast<std::int64_t>(UINT64_MAX >> bits)};
}

Range quotient(Range dividend, Range divisor) {
    if (divisor.low < 0) return {};
    const std::int64_t least = std::max<std::int64_t>(divisor.low, 1);
    return Range{dividend.low / least, dividend.high / least}.joined({0, 0});
}

Range remainder(Range dividend, Range divisor) {
    const std::int64_t most = std::max(std::max<std::int64_t>(divisor.high, 1) - 1, ~divisor.low);
    return dividend.joined({0, 0}).met({-most, most});
}

Range less(Range left, Range right) {
    if (left.high < right.low) return kTrue;
    return left.low >= right.high ? kFalse : kEither;
}

}  // namespace

Range rangeOf(Storage storage) {
    switch (storage) {
        case Storage::U8: return {0, UINT8_MAX};
        case Storage::I8: return {INT8_MIN, INT8_MAX};
        case Storage::U16: return {0, UINT16_MAX};
        case Storage::I16: return {INT16_MIN, INT16_MAX};
        case Storage::U32: return {0, UINT32_MAX};
        case Storage::I32: return {INT32_MIN, INT32_MAX};
        default: return {};
    }
}

void Ranges::enter(BlockId block) {
    block_ = block;
    for (; !shadowed_.empty() && !function_.dominates(shadowed_.back().block, block); shadowed_.pop_back())
        ranges_[shadowed_.back().value] = shadowed_.back().range;
}

void Ranges::define(ValueId value, Range range) {
    if (value >= ranges_.size()) ranges_.resize(function_.instructions.size() + function_.instructions.size() / 4);
    ranges_[value] = range;
}

void Ranges::restrict(ValueId value, Range range) {
    const Range old = of(value);
    const Range narrowed = old.met(range);
    // An empty range means that this code cannot run, and then anything may be believed of it.
    if (function_.isConstant(value) || old.within(range) || narrowed.low > narrowed.high) return;
    shadowed_.push_back({block_, value, old});
    define(value, narrowed);

    // A bounds check of `i - 1` bounds `i` too.
    const Instruction& sum = function_[value];
    if (unchecked(sum.op) != Op::Add || !function_.isConstant(sum.operands[1])) return;
    const ValueId term = sum.operands[0];
    const Range termRange = of(term);
    const Range bounded = termRange.met(ifComplete(arithmetic(Op::Subtract, narrowed, of(sum.operands[1]))));
    if (function_.isConstant(term) || termRange.within(bounded) || bounded.low > bounded.high) return;
    shadowed_.push_back({block_, term, termRange});
    define(term, bounded);
}

void Ranges::assumeLess(ValueId lower, ValueId upper, std::int64_t gap) {
    if (const std::int64_t most = of(upper).high; most > INT64_MIN) restrict(lower, {INT64_MIN, most - gap});
    if (const std::int64_t least = of(lower).low; least < INT64_MAX) restrict(upper, {least + gap, INT64_MAX});
}

void Ranges::assumeDifferent(ValueId value, ValueId other) {
    const Range range = of(value);
    const Range excluded = of(other);
    if (excluded.low != excluded.high || range.low == range.high) return;
    if (range.low == excluded.low) restrict(value, {range.low + 1, range.high});
    if (range.high == excluded.low) restrict(value, {range.low, range.high - 1});
}

void Ranges::assume(ValueId condition, bool holds, int depth) {
    constexpr int kDeepest = 6;
    restrict(condition, holds ? kTrue : kFalse);
    const Instruction& test = function_[condition];
    const ValueId left = test.operands[0];
    const ValueId right = test.operands[1];
    if (depth == kDeepest || function_[left].type == Type::Double) return;
    switch (test.op) {
        case Op::Not: assume(left, !holds, depth + 1); break;
        case Op::And:
        case Op::Or:
            if (holds != (test.op == Op::And)) break;
            assume(left, holds, depth + 1);
            assume(right, holds, depth + 1);
            break;
        case Op::Equal:
            if (holds) {
                restrict(left, of(right));
                restrict(right, of(left));
            } else {
                assumeDifferent(left, right);
            }
            break;
        case Op::Below:
            // What lies unsigned below a number that is not negative is not negative either.
            if (of(holds ? right : left).low < 0) break;
            restrict(holds ? left : right, kNonNegative);
            [[fallthrough]];
        case Op::Less: holds ? assumeLess(left, right, 1) : assumeLess(right, left, 0); break;
        default: break;
    }
}

bool Ranges::cannotOverflow(const Instruction& instruction) const {
    return arithmetic(unchecked(instruction.op), of(instruction.operands[0]), of(instruction.operands[1])).complete;
}

Range Ranges::evaluate(const Instruction& instruction) const {
    if (instruction.type == Type::Double) return {};
    if (instruction.op == Op::Load || instruction.op == Op::LoadVolatile) return rangeOf(instruction.storage);
    const Range left = of(instruction.operands[0]);
    const Range right = of(instruction.operands[1]);
    switch (instruction.op) {
        case Op::Add:
        case Op::Subtract:
        case Op::Multiply: {
            const Outcome outcome = arithmetic(instruction.op, left, right);
            return instruction.exact ? outcome.range : ifComplete(outcome);
        }
        case Op::CheckedAdd:
        case Op::CheckedSubtract:
        case Op::CheckedMultiply: return arithmetic(unchecked(instruction.op), left, right).range;
        case Op::Divide: return quotient(left, right);
        case Op::Remainder: return remainder(left, right);
        case Op::And:
        case Op::Or:
        case Op::Xor: return instruction.type == Type::Condition ? kEither : bitwise(instruction.op, left, right);
        case Op::ShiftLeft:
        case Op::ShiftRight:
        case Op::ShiftRightSigned: return shift(instruction.op, left, right);
        case Op::Rotate32: return rangeOf(Storage::U32);
        case Op::Narrow: return rangeOf(instruction.storage);
        case Op::Select: return right.joined(of(instruction.operands[2]));
        case Op::Equal: return left.high < right.low || right.high < left.low ? kFalse : kEither;
        case Op::Less: return less(left, right);
        case Op::Below: return left.low >= 0 && right.low >= 0 ? less(left, right) : kEither;
        default: return instruction.type == Type::Condition ? kEither : Range{};
    }
}

}  // namespace menagerie::native
