#include "myst/native_operations.hpp"

#include <array>
#include <bit>

#include "loops/likely_value.hpp"
#include "myst/arithmetic.hpp"

namespace menagerie::myst {
namespace {

using native::Comparison;

/// A Float holds every Integer of this magnitude or less.
constexpr std::int64_t kExactInReal = std::int64_t{1} << 53;

}  // namespace

NativeValue NativeOperations::constant(const Value& value) {
    return {value.kind(), value.kind() == Kind::Float ? builder_.real(value.asReal()) : builder_.integer(value.bits())};
}

native::Value NativeOperations::isTrue(NativeValue value) {
    if (value.kind != Kind::Boolean) return builder_.truth(value.kind != Kind::Nil);
    return value.truth ? value.truth : compareWith(Comparison::NotEqual, value.bits, 0);
}

std::optional<NativeValue> NativeOperations::unary(Opcode opcode, NativeValue operand) {
    if (opcode == Opcode::Not) return boolean(builder_.bitNot(isTrue(operand)));
    return arithmetic(Opcode::Multiply, operand, {Kind::Integer, builder_.integer(-1)});
}

std::optional<NativeValue> NativeOperations::binary(Opcode opcode, NativeValue left, NativeValue right) {
    switch (opcode) {
        case Opcode::Equal: return comparison(Comparison::Equal, left, right);
        case Opcode::NotEqual: return comparison(Comparison::NotEqual, left, right);
        case Opcode::LessThan: return comparison(Comparison::Less, left, right);
        case Opcode::LessEqual: return comparison(Comparison::LessOrEqual, left, right);
        case Opcode::GreaterEqual: return comparison(Comparison::GreaterOrEqual, left, right);
        case Opcode::GreaterThan: return comparison(Comparison::Greater, left, right);
        case Opcode::And:
        case Opcode::Or: return logic(opcode, left, right);
        default: return arithmetic(opcode, left, right);
    }
}

NativeValue NativeOperations::boolean(native::Value condition) {
    return {Kind::Boolean, builder_.select(condition, builder_.integer(1), builder_.integer(0)), condition};
}

std::optional<NativeValue> NativeOperations::arithmetic(Opcode opcode, NativeValue left, NativeValue right) {
    if (!isNumber(left.kind) || !isNumber(right.kind)) return std::nullopt;
    const bool invertsBase =
        opcode == Opcode::Power && right.kind == Kind::Integer && builder_.constant(right.bits).value_or(0) < 0;
    const bool whole = left.kind == Kind::Integer && right.kind == Kind::Integer && !invertsBase;
    const Kind kind = whole ? Kind::Integer : Kind::Float;
    const native::Value first = whole ? left.bits : asReal(left);
    const native::Value second = whole ? right.bits : asReal(right);
    switch (opcode) {
        case Opcode::Add: return {{kind, builder_.add(first, second)}};
        case Opcode::Subtract: return {{kind, builder_.subtract(first, second)}};
        case Opcode::Multiply: return {{kind, builder_.multiply(first, second)}};
        case Opcode::Divide:
            if (!whole) return {{kind, builder_.divide(first, second)}};
            return {{kind, loops::withLikelyValue(builder_, second, right.likely,
                                                  [&](native::Value divisor) { return divideDown(first, divisor); })}};
        default: break;
    }
    if (whole) return {{kind, integerPower(first, second)}};
    const native::Value function = builder_.pointer(reinterpret_cast<const void*>(&realPower));
    return {{kind, builder_.call(function, std::array{first, second}, native::Type::Double, native::kPure)}};
}

std::optional<NativeValue> NativeOperations::comparison(Comparison which, NativeValue left, NativeValue right) {
    if (isNumber(left.kind) && isNumber(right.kind)) {
        if (left.kind == right.kind) return boolean(builder_.compare(which, left.bits, right.bits));
        return boolean(builder_.compare(which, asExactReal(left), asExactReal(right)));
    }
    if (which != Comparison::Equal && which != Comparison::NotEqual) return std::nullopt;
    if (left.kind != right.kind || left.kind == Kind::Nil) {
        return boolean(builder_.truth((left.kind == right.kind) == (which == Comparison::Equal)));
    }
    if (left.kind >= Kind::String) return std::nullopt;
    return boolean(builder_.compare(which, left.bits, right.bits));
}

std::optional<NativeValue> NativeOperations::logic(Opcode opcode, NativeValue left, NativeValue right) {
    const bool isAnd = opcode == Opcode::And;
    if (const auto known = builder_.constant(isTrue(left))) return (*known != 0) == isAnd ? right : left;
    // Otherwise the kind of the result would depend on the values.
    if (right.kind != Kind::Boolean) return std::nullopt;
    return boolean(isAnd ? builder_.bitAnd(isTrue(left), isTrue(right)) : builder_.bitOr(isTrue(left), isTrue(right)));
}

native::Value NativeOperations::divideDown(native::Value dividend, native::Value divisor) {
    const std::int64_t known = builder_.constant(divisor).value_or(0);
    if (known > 0 && std::has_single_bit(unsignedOf(known))) {
        return builder_.shiftRightSigned(dividend, builder_.integer(std::countr_zero(unsignedOf(known))));
    }
    const native::Local result = builder_.newLocal(native::Type::Integer);
    const native::Label usual = builder_.newLabel();
    const native::Label other = builder_.newLabel(true);
    const native::Label done = builder_.newLabel();
    builder_.branch(builder_.bitAnd(compareWith(Comparison::GreaterOrEqual, dividend, 0),
                                    compareWith(Comparison::Greater, divisor, 0)),
                    usual, other);
    builder_.bind(usual);
    builder_.set(result, builder_.divide(dividend, divisor));
    builder_.jump(done);

    builder_.bind(other);
    if (known > 0) {
        // A negative dividend rounds down just as its complement rounds toward zero.
        builder_.set(result, builder_.bitNot(builder_.divide(builder_.bitNot(dividend), divisor)));
    } else {
        const native::Value one = builder_.integer(1);
        const native::Value isZeroOrMinusOne = compareWith(Comparison::BelowOrEqual, builder_.add(divisor, one), 1);
        builder_.guard(builder_.bitNot(isZeroOrMinusOne), exit_());
        const native::Value quotient = builder_.divide(dividend, divisor);
        const native::Value signsDiffer = compareWith(Comparison::Less, builder_.bitXor(dividend, divisor), 0);
        const native::Value isInexact =
            builder_.compare(Comparison::NotEqual, builder_.multiply(quotient, divisor), dividend);
        builder_.set(result, builder_.select(builder_.bitAnd(signsDiffer, isInexact), builder_.subtract(quotient, one),
                                             quotient));
    }
    builder_.bind(done);
    return builder_.get(result);
}

native::Value NativeOperations::integerPower(native::Value base, native::Value exponent) {
    if (const auto known = builder_.constant(exponent)) {
        native::Value power = builder_.integer(1);
        for (std::int64_t rest = *known; rest != 0; rest /= 2, base = builder_.multiply(base, base)) {
            if (rest % 2 == 1) power = builder_.multiply(power, base);
        }
        return power;
    }
    builder_.guard(compareWith(Comparison::GreaterOrEqual, exponent, 0), exit_());
    const native::Value function = builder_.pointer(reinterpret_cast<const void*>(&myst::integerPower));
    return builder_.call(function, std::array{base, exponent}, native::Type::Integer, native::kPure);
}

native::Value NativeOperations::asReal(NativeValue number) {
    return number.kind == Kind::Float ? number.bits : builder_.toDouble(number.bits);
}

native::Value NativeOperations::asExactReal(NativeValue number) {
    if (number.kind == Kind::Integer) {
        const native::Value shifted = builder_.add(number.bits, builder_.integer(kExactInReal));
        builder_.guard(compareWith(Comparison::BelowOrEqual, shifted, 2 * kExactInReal), exit_());
    }
    return asReal(number);
}

native::Value NativeOperations::compareWith(Comparison which, native::Value value, std::int64_t constant) {
    return builder_.compare(which, value, builder_.integer(constant));
}

}  // namespace menagerie::myst
