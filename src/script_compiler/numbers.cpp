#include "script_compiler/numbers.hpp"

#include <fmt/core.h>

#include <cmath>

namespace menagerie::script_compiler {
namespace {

using syntax::Symbol;

constexpr NumberType kDoubleType{NumberType::Form::Double};

[[noreturn]] void refuseLargeConstant(const std::string& spelling) {
    refuse("the constant " + spelling, "BEAST's integers run from -2147483648 to 2147483647");
}

[[noreturn]] void refuseFraction() {
    refuse("this use of '/'", "'/' gives a fraction; store it in an integer variable, or put round_down() around it");
}

NumberType typeOfResult(const Number& left, const Number& right) {
    if (left.type.form == NumberType::Form::Double || right.type.form == NumberType::Form::Double) return kDoubleType;
    return left.type.orElse(right.type);
}

Formula hasSignBit(const Number& number) { return less(number.whole, 0) | number.isNegativeZero; }

/// Whether the part of the fraction that division drops is below 0, or else above 0.
Formula dropsPart(const Fraction& fraction, bool isBelow) {
    const Formula rest = fraction.numerator % fraction.denominator;
    return Formula::choice(less(0, fraction.denominator), isBelow ? less(rest, 0) : less(0, rest),
                           isBelow ? less(0, rest) : less(rest, 0));
}

Number addOrSubtract(Kind kind, const Number& left, const Number& right) {
    Number result{Formula::of(kind, left.whole, right.whole), typeOfResult(left, right)};
    if (left.fraction || right.fraction) {
        // With a larger denominator, rounding the sum to a double could lose the fraction.
        constexpr std::int64_t kLargestDenominator = 1 << 20;
        Fraction fraction = left.fraction ? *left.fraction : *right.fraction;
        if ((left.fraction && right.fraction) || fraction.denominator.range().magnitude() > kLargestDenominator) {
            refuseFraction();
        }
        if (right.fraction && kind == Kind::Subtract) fraction.numerator = 0 - fraction.numerator;
        result.fraction = fraction;
    }
    if (left.isNegativeZero.is(0)) return result;
    const Formula rightIsZero = compare(Symbol::Equal, right, {0});
    result.isNegativeZero =
        left.isNegativeZero & (kind == Kind::Add ? right.isNegativeZero : rightIsZero & negation(right.isNegativeZero));
    return result;
}

Number multiply(const Number& left, const Number& right) {
    Number result{wholeOf(left) * wholeOf(right), typeOfResult(left, right)};
    if (result.type.isInteger()) return result;
    result.isNegativeZero = equal(result.whole, 0) & unequal(hasSignBit(left), hasSignBit(right));
    if (result.type.form == NumberType::Form::Either && !result.isNegativeZero.is(0)) {
        refuse("a product of what may be an integer or a double", "store the factor in an integer variable first");
    }
    return result;
}

Number divide(Builder& builder, const Number& left, const Number& right) {
    const Fraction fraction{wholeOf(left), wholeOf(right)};
    builder.require(unequal(fraction.denominator, 0), "division by zero");
    Number result{0, kDoubleType, {}, fraction, equal(left.whole, 0) & unequal(hasSignBit(left), hasSignBit(right))};
    if ((fraction.numerator % fraction.denominator).is(0)) {
        result.whole = fraction.numerator / fraction.denominator;
        result.fraction.reset();
    }
    return result;
}

Number raise(Builder& builder, const Number& base, const Number& exponent) {
    if (wholeOf(exponent).range().high < 0) refuse("a negative exponent");
    if (wholeOf(base).isConstant() && exponent.whole.isConstant()) {
        return doubleConstant(std::pow(base.whole.value(), exponent.whole.value()));
    }
    builder.require(atMost(0, exponent.whole), "a negative exponent");
    return {
        power(builder, base.whole, exponent.whole), kDoubleType, {}, {}, base.isNegativeZero & (exponent.whole & 1)};
}

/// Short of wrapping, which a script may not count on.
bool isNatural(const Formula& formula) {
    const Kind kind = formula.kind();
    return formula.range().low >= 0 || kind == Kind::Absolute ||
           ((kind == Kind::Add || kind == Kind::Multiply || kind == Kind::Divide) &&
            std::ranges::all_of(formula.operands(), isNatural));
}

}  // namespace

Number integerConstant(std::int64_t value) {
    if (!Range{}.has(value)) refuseLargeConstant(std::to_string(value));
    return {value};
}

Number doubleConstant(double value) {
    if (value != std::trunc(value)) refuse(fmt::format("the double {}", value), "BEAST has only integers");
    if (value < Range::kLowest || value > Range::kHighest) refuseLargeConstant(fmt::format("{}", value));
    return {static_cast<std::int64_t>(value), kDoubleType, {}, {}, value == 0 && std::signbit(value) ? 1 : 0};
}

Number newNumber(Builder& builder, Draft::Variable variable, NumberType type) {
    if (variable.role != Role::Input) variable.range = type.holds;
    const Formula value = builder.addVariable(variable);
    Number number{value, type, value};
    if (!type.isInteger()) {
        number.isNegativeZero = builder.addVariable(
            {.name = variable.name + ".is_minus_zero", .isTemporary = variable.isTemporary, .range = {0, 1}});
    }
    return number;
}

const Formula& wholeOf(const Number& number) {
    if (number.fraction) refuseFraction();
    return number.whole;
}

Formula rounded(const Number& number, Rounding rounding) {
    if (!number.fraction) return number.whole;
    const auto& [numerator, denominator] = *number.fraction;
    const Formula truncated = number.whole + numerator / denominator;
    if (rounding == Rounding::TowardZero && number.whole.is(0)) return truncated;
    const Formula down = truncated - dropsPart(*number.fraction, true);
    if (rounding == Rounding::Down) return down;
    const Formula up = truncated + dropsPart(*number.fraction, false);
    if (rounding == Rounding::Up) return up;
    if (rounding == Rounding::TowardZero) return Formula::choice(less(down, 0), up, down);
    // Only negative magnitudes are sure to fit.
    const Formula rest = 0 - absolute(numerator % denominator);
    const Formula lack = 0 - absolute(denominator) - rest;
    const Formula away = Formula::choice(dropsPart(*number.fraction, true), down, up);
    return Formula::choice(equal(rest, lack), Formula::choice(less(down, 0), down, up),
                           Formula::choice(less(rest, lack), away, truncated));
}

Number roundedDouble(const Number& number, Rounding rounding) {
    Number result{rounded(number, rounding), kDoubleType, {}, {}, number.isNegativeZero};
    if (number.fraction && rounding != Rounding::Down) {
        const Formula isNegative = less(rounded(number, Rounding::Down), 0);
        result.isNegativeZero = number.isNegativeZero | (equal(result.whole, 0) & isNegative);
    }
    return result;
}

Number calculate(Builder& builder, Symbol sign, const Number& left, const Number& right) {
    if (left.whole.isConstant() && right.whole.isConstant() && !left.fraction && !right.fraction) {
        const std::int64_t first = left.whole.value();
        const std::int64_t second = right.whole.value();
        const std::int64_t exact = sign == Symbol::Plus    ? first + second
                                   : sign == Symbol::Minus ? first - second
                                   : sign == Symbol::Star  ? first * second
                                                           : 0;
        if (!Range{}.has(exact)) refuseLargeConstant(std::to_string(exact));
    }
    switch (sign) {
        case Symbol::Plus: return addOrSubtract(Kind::Add, left, right);
        case Symbol::Minus: return addOrSubtract(Kind::Subtract, left, right);
        case Symbol::Star: return multiply(left, right);
        case Symbol::Slash: return divide(builder, left, right);
        case Symbol::Caret: return raise(builder, left, right);
        default: {
            const Formula divisor = rounded(right, Rounding::TowardZero);
            builder.require(unequal(divisor, 0), "division by zero");
            return {rounded(left, Rounding::TowardZero) % divisor};
        }
    }
}

Formula compare(Symbol sign, const Number& left, const Number& right) {
    if (left.fraction && right.fraction) refuseFraction();
    switch (sign) {
        case Symbol::Less: return less(rounded(left, Rounding::Down), rounded(right, Rounding::Up));
        case Symbol::LessOrEqual: return atMost(rounded(left, Rounding::Up), rounded(right, Rounding::Down));
        case Symbol::Greater: return compare(Symbol::Less, right, left);
        case Symbol::GreaterOrEqual: return compare(Symbol::LessOrEqual, right, left);
        case Symbol::NotEqual: return negation(compare(Symbol::Equal, left, right));
        default:
            if (right.fraction) return compare(sign, right, left);
            if (!left.fraction) return equal(left.whole, right.whole);
            const auto& [numerator, denominator] = *left.fraction;
            return equal(numerator % denominator, 0) & equal(left.whole + numerator / denominator, right.whole);
    }
}

Formula power(Builder& builder, const Formula& base, const Formula& exponent) {
    constexpr std::int64_t kMostFactors = 3;
    if (base.isConstant() && exponent.isConstant())
        return doubleConstant(std::pow(base.value(), exponent.value())).whole;
    const Formula factor = base.size() == 1 ? base : builder.pin(base);
    if (exponent.isConstant() && exponent.value() <= kMostFactors) {
        Formula product = 1;
        for (int count = 0; count < exponent.value(); ++count) product = product * factor;
        return product;
    }
    Formula product = builder.temporary("power");
    builder.set(product, 1);
    builder.repeat(exponent, [&](const Formula&) { builder.set(product, product * factor); });
    return product;
}

void store(Builder& builder, const Number& target, const Number& value) {
    if (!target.place) refuse("an assignment to a computed value");
    const Formula& place = *target.place;
    if (place.kind() != Kind::Variable && place.kind() != Kind::Item) {
        refuse("an assignment to a variable that is chosen as the program runs");
    }
    if (!target.type.isInteger() && value.fraction) {
        refuse("a fraction in a double variable", "':=' made it a double; define it with ':: slong' to drop fractions");
    }
    Formula stored = rounded(value, Rounding::TowardZero);
    const Range holds = target.type.holds;
    const bool mayBeLow = stored.range().low < holds.low && !isNatural(stored);
    if ((mayBeLow || stored.range().high > holds.high) && stored.size() > 1) stored = builder.pin(stored);
    if (target.isNegativeZero.kind() == Kind::Variable && !value.isNegativeZero.is(0)) {
        // Either may read the other's variable.
        const Formula isNegativeZero = builder.pin(value.isNegativeZero);
        builder.set(place, stored);
        return builder.set(target.isNegativeZero, isNegativeZero);
    }
    builder.branch((mayBeLow ? atMost(holds.low, stored) : 1) & atMost(stored, holds.high), [&] {
        if (place.kind() == Kind::Variable) return builder.set(place, stored);
        builder.emit({Kind::Store, place.slot(), {place.operands()[0], stored}});
    });
    if (target.isNegativeZero.kind() == Kind::Variable) builder.set(target.isNegativeZero, 0);
}

}  // namespace menagerie::script_compiler
