#include "native/simplify.hpp"

#include <bit>
#include <cmath>
#include <optional>
#include <utility>

namespace menagerie::native {
namespace {

using Bits = std::optional<std::int64_t>;

std::int64_t bitsOf(double value) { return std::bit_cast<std::int64_t>(value); }

Bits foldDoubles(Op op, double left, double right) {
    switch (op) {
        case Op::Add: return bitsOf(left + right);
        case Op::Subtract: return bitsOf(left - right);
        case Op::Multiply: return bitsOf(left * right);
        case Op::Divide: return bitsOf(left / right);
        case Op::Negate: return bitsOf(-left);
        case Op::Absolute: return bitsOf(std::fabs(left));
        case Op::SquareRoot: return bitsOf(std::sqrt(left));
        case Op::Floor: return bitsOf(std::floor(left));
        case Op::Ceiling: return bitsOf(std::ceil(left));
        case Op::Truncate: return std::fabs(left) < 0x1p63 ? static_cast<std::int64_t>(left) : INT64_MIN;
        case Op::Equal: return left == right;
        case Op::Less: return left < right;
        case Op::LessOrEqual: return left <= right;
        default: return std::nullopt;
    }
}

Bits foldIntegers(Op op, std::int64_t left, std::int64_t right) {
    const auto unsignedLeft = static_cast<std::uint64_t>(left);
    const bool traps = right == 0 || (left == INT64_MIN && right == -1);
    std::int64_t result = 0;
    switch (op) {
        case Op::Add: return wrappingAdd(left, right);
        case Op::Subtract: return wrappingAdd(left, wrappingMultiply(right, -1));
        case Op::Multiply: return wrappingMultiply(left, right);
        case Op::Divide: return traps ? Bits{} : left / right;
        case Op::Remainder: return traps ? Bits{} : left % right;
        case Op::CheckedAdd: return __builtin_add_overflow(left, right, &result) ? Bits{} : result;
        case Op::CheckedSubtract: return __builtin_sub_overflow(left, right, &result) ? Bits{} : result;
        case Op::CheckedMultiply: return __builtin_mul_overflow(left, right, &result) ? Bits{} : result;
        case Op::And: return left & right;
        case Op::Or: return left | right;
        case Op::Xor: return left ^ right;
        case Op::Not: return left ^ 1;
        case Op::ShiftLeft: return left << (right & 63);
        case Op::ShiftRight: return static_cast<std::int64_t>(unsignedLeft >> (right & 63));
        case Op::ShiftRightSigned: return left >> (right & 63);
        case Op::Rotate32: return std::rotl(static_cast<std::uint32_t>(left), static_cast<int>(right));
        case Op::ToDouble: return bitsOf(static_cast<double>(left));
        case Op::Equal: return left == right;
        case Op::Less: return left < right;
        case Op::Below: return unsignedLeft < static_cast<std::uint64_t>(right);
        default: return std::nullopt;
    }
}

class Simplifier {
public:
    Simplifier(Function& function, Instruction& instruction)
        : function_(function), it_(instruction), left_(instruction.operands[0]), right_(instruction.operands[1]) {}

    ValueId run() {
        if (isAccess(it_.op)) {
            simplifyAccess();
            return 0;
        }
        if (!has(it_.op, kShared) || left_ == 0) return 0;
        if (it_.op == Op::Select) return simplifySelect();
        if (const Bits folded = fold()) return function_.constant(it_.type, *folded);
        if (right_ == 0) return simplifyUnary();
        if (has(it_.op, kCommutes) && !function_.isConstant(right_) && (function_.isConstant(left_) || left_ > right_))
            std::swap(left_, right_);
        if (function_[left_].type == Type::Double) return simplifyDoubles();
        if (left_ == right_) return simplifyEqualOperands();
        const Bits right = constant(right_);
        if (!right) return 0;
        return it_.type == Type::Condition ? simplifyCondition(*right) : simplifyInteger(*right);
    }

private:
    [[nodiscard]] Bits constant(ValueId value) const {
        return function_.isConstant(value) ? function_[value].immediate : Bits{};
    }

    /// The constant second operand of `value`, if `op` (checked or not) made it.
    [[nodiscard]] Bits constantIn(ValueId value, Op op) const {
        return unchecked(function_[value].op) == op ? constant(operandOf(value, 1)) : Bits{};
    }

    [[nodiscard]] ValueId operandOf(ValueId value, std::size_t index) const {
        return function_.resolve(function_[value].operands[index]);
    }

    /// Every rewrite leads to a simpler form, so this recursion is shallow.
    ValueId become(Op op, ValueId left, ValueId right = 0) {
        const Instruction old = it_;
        it_ = {.op = op, .type = old.type, .operands = {left, right}, .block = old.block};
        if (has(op, kExits)) {
            it_.immediate = old.immediate;
            it_.listStart = old.listStart;
            it_.listSize = old.listSize;
        }
        return run();
    }

    [[nodiscard]] Bits fold() const {
        const Bits left = constant(left_);
        if (!left) return std::nullopt;
        const Bits right = right_ == 0 ? 0 : constant(right_);
        if (!right) return std::nullopt;
        if (it_.op == Op::Reinterpret) return left;
        if (it_.op == Op::Narrow) return narrowBits(*left, it_.storage);
        if (function_[left_].type != Type::Double) return foldIntegers(it_.op, *left, *right);
        return foldDoubles(it_.op, std::bit_cast<double>(*left), std::bit_cast<double>(*right));
    }

    ValueId simplifyUnary() {
        const Instruction& input = function_[left_];
        switch (it_.op) {
            case Op::Not:
            case Op::Negate:
            case Op::Reinterpret: return input.op == it_.op ? operandOf(left_, 0) : 0;
            case Op::Floor:
            case Op::Ceiling:
                return input.op == Op::ToDouble || input.op == Op::Floor || input.op == Op::Ceiling ? left_ : 0;
            case Op::Narrow:
                if (widthOf(it_.storage) == 8) return left_;
                if ((input.op == Op::Narrow || input.op == Op::Load) && input.storage == it_.storage) return left_;
                if (input.op == Op::Narrow && widthOf(input.storage) >= widthOf(it_.storage))
                    left_ = operandOf(left_, 0);
                return 0;
            default: return 0;
        }
    }

    ValueId simplifyDoubles() {
        const Bits bits = constant(right_);
        if (!bits) return 0;
        const auto right = std::bit_cast<double>(*bits);
        if (it_.op == Op::Multiply && right == 2) return become(Op::Add, left_, left_);
        int exponent = 0;
        // Only the reciprocal of a power of two is exact.
        if (it_.op == Op::Divide && std::fabs(std::frexp(right, &exponent)) == 0.5 && std::isnormal(1 / right))
            return become(Op::Multiply, left_, function_.real(1 / right));
        return 0;
    }

    ValueId simplifyEqualOperands() {
        switch (unchecked(it_.op)) {
            case Op::And:
            case Op::Or: return left_;
            case Op::Subtract:
            case Op::Xor:
            case Op::Less:
            case Op::Below: return function_.constant(it_.type, 0);
            case Op::Equal: return function_.truth(true);
            default: return 0;
        }
    }

    ValueId simplifyCondition(std::int64_t right) {
        if (it_.op == Op::And) return right != 0 ? left_ : right_;
        if (it_.op == Op::Or) return right != 0 ? right_ : left_;
        if (it_.op == Op::Xor) return right != 0 ? become(Op::Not, left_) : left_;
        if (function_[left_].op != Op::Select) return 0;
        // A condition that was turned into a number and is now tested again.
        const Bits whenTrue = constant(operandOf(left_, 1));
        const Bits whenFalse = constant(operandOf(left_, 2));
        if (!whenTrue || !whenFalse) return 0;
        const bool holdsWhenTrue = foldIntegers(it_.op, *whenTrue, right) == 1;
        const bool holdsWhenFalse = foldIntegers(it_.op, *whenFalse, right) == 1;
        if (holdsWhenTrue == holdsWhenFalse) return function_.truth(holdsWhenTrue);
        return holdsWhenTrue ? operandOf(left_, 0) : become(Op::Not, operandOf(left_, 0));
    }

    ValueId simplifyInteger(std::int64_t right) {
        const auto magnitude = static_cast<std::uint64_t>(right);
        switch (it_.op) {
            case Op::Add:
                if (right != 0 && function_[left_].op == Op::Add)
                    if (const Bits inner = constantIn(left_, Op::Add))
                        return become(Op::Add, operandOf(left_, 0), function_.integer(wrappingAdd(*inner, right)));
                [[fallthrough]];
            case Op::CheckedAdd:
            case Op::Or:
            case Op::Xor: return right == 0 ? left_ : 0;
            case Op::Subtract: return become(Op::Add, left_, function_.integer(wrappingMultiply(right, -1)));
            case Op::CheckedSubtract:
                return right == INT64_MIN ? 0 : become(Op::CheckedAdd, left_, function_.integer(-right));
            case Op::Multiply:
                if (right == -1) return become(Op::Subtract, function_.integer(0), left_);
                if (std::has_single_bit(magnitude))
                    return become(Op::ShiftLeft, left_, function_.integer(std::countr_zero(magnitude)));
                return right == 0 ? right_ : 0;
            case Op::CheckedMultiply:
                if (right == 2) return become(Op::CheckedAdd, left_, left_);
                if (right == 1) return left_;
                return right == 0 ? right_ : 0;
            case Op::Divide: return right == 1 || right == -1 ? become(Op::Multiply, left_, right_) : 0;
            case Op::Remainder: return right == 1 || right == -1 ? function_.integer(0) : 0;
            case Op::And:
                if (right == UINT32_MAX) {
                    it_ = {.op = Op::Narrow, .operands = {left_}, .block = it_.block, .storage = Storage::U32};
                    return run();
                }
                if (right == -1) return left_;
                return right == 0 ? right_ : 0;
            case Op::ShiftLeft:
            case Op::ShiftRight:
            case Op::ShiftRightSigned: right_ = function_.integer(right & 63); return (right & 63) == 0 ? left_ : 0;
            default: return 0;
        }
    }

    ValueId simplifySelect() {
        auto& [condition, whenTrue, whenFalse] = it_.operands;
        if (const Bits known = constant(condition)) return *known != 0 ? whenTrue : whenFalse;
        if (function_[condition].op == Op::Not) {
            condition = operandOf(condition, 0);
            std::swap(whenTrue, whenFalse);
        }
        return whenTrue == whenFalse ? whenTrue : 0;
    }

    void simplifyAccess() {
        constexpr int kRounds = 4;
        for (int round = 0; round < kRounds && (absorbIntoBase() || absorbIntoIndex());) ++round;
        if (it_.immediate != 0) displace(0);
        ValueId& stored = it_.operands[2];
        if (function_[stored].op == Op::Narrow && widthOf(function_[stored].storage) >= widthOf(it_.storage))
            stored = operandOf(stored, 0);
    }

    /// Moves the address by `distance` if that can be encoded. A constant base takes up the whole offset.
    bool displace(std::int64_t distance) {
        const std::int64_t offset = wrappingAdd(it_.immediate, distance);
        if (const Bits base = constant(left_)) {
            left_ = function_.integer(wrappingAdd(*base, offset));
            it_.immediate = 0;
            return true;
        }
        if (!fitsInt32(offset)) return false;
        it_.immediate = offset;
        return true;
    }

    bool absorbIntoBase() {
        if (function_[left_].op != Op::Add) return false;
        const ValueId first = operandOf(left_, 0);
        const ValueId second = operandOf(left_, 1);
        if (const Bits distance = constant(second); distance && displace(*distance)) {
            left_ = first;
            return true;
        }
        if (right_ != 0) return false;
        const bool secondIsBase = function_.isConstant(second) || function_[first].op == Op::ShiftLeft;
        left_ = secondIsBase ? second : first;
        right_ = secondIsBase ? first : second;
        return true;
    }

    bool absorbIntoIndex() {
        if (right_ == 0) return false;
        if (const Bits index = constant(right_); index && displace(wrappingMultiply(*index, it_.scale))) {
            right_ = 0;
            it_.scale = 1;
            return true;
        }
        if (const Bits step = constantIn(right_, Op::Add); step && displace(wrappingMultiply(*step, it_.scale))) {
            right_ = operandOf(right_, 0);
            return true;
        }
        const Bits shift = constantIn(right_, Op::ShiftLeft);
        if (!shift || *shift < 0 || *shift > 3 || (it_.scale << *shift) > 8) return false;
        it_.scale = static_cast<std::uint8_t>(it_.scale << *shift);
        right_ = operandOf(right_, 0);
        return true;
    }

    Function& function_;
    Instruction& it_;
    ValueId& left_;
    ValueId& right_;
};

}  // namespace

std::int64_t narrowBits(std::int64_t bits, Storage storage) {
    switch (storage) {
        case Storage::U8: return static_cast<std::uint8_t>(bits);
        case Storage::I8: return static_cast<std::int8_t>(bits);
        case Storage::U16: return static_cast<std::uint16_t>(bits);
        case Storage::I16: return static_cast<std::int16_t>(bits);
        case Storage::U32: return static_cast<std::uint32_t>(bits);
        case Storage::I32: return static_cast<std::int32_t>(bits);
        case Storage::F32: return bitsOf(static_cast<float>(std::bit_cast<double>(bits)));
        default: return bits;
    }
}

ValueId simplify(Function& function, Instruction& instruction) { return Simplifier(function, instruction).run(); }

}  // namespace menagerie::native
