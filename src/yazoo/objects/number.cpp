#include "yazoo/objects/number.hpp"

#include <algorithm>
#include <cstring>

#include "yazoo/objects/script_error.hpp"

namespace menagerie::yazoo {
namespace {

template <typename T>
T loadAs(const std::byte* address) {
    T value;
    std::memcpy(&value, address, sizeof value);
    return value;
}

template <typename T>
bool storeAs(std::byte* address, T value) {
    std::memcpy(address, &value, sizeof value);
    return true;
}

/// The number without its fraction, unless it is too large for that or NaN.
std::optional<WideInteger> wholePart(const Number& number) {
    if (number.isInteger) return number.integer;
    if (std::fabs(number.real) < 0x1p63) return static_cast<std::int64_t>(number.real);
    if (std::fabs(number.real) < 0x1p126) return static_cast<WideInteger>(number.real);
    return std::nullopt;
}

Number exactOrNearest(WideInteger value) {
    const Number exact = Number::ofInteger(value);
    return exact.isSlong() ? exact : Number::ofReal(exact.toReal());
}

Number multiplyIntegers(WideInteger left, WideInteger right) {
    WideInteger product = 0;
    if (!__builtin_mul_overflow(left, right, &product)) return exactOrNearest(product);
    // Only two large ulongs get here, and their product fits once the sign bit is free.
    __extension__ using Unsigned = unsigned __int128;
    return Number::ofReal(static_cast<double>(static_cast<Unsigned>(left) * static_cast<Unsigned>(right)));
}

Number modulo(const Number& left, const Number& right) {
    if (!std::isfinite(left.real) || !std::isfinite(right.real)) {
        fail(ErrorCode::NumberOutOfRange, "'mod' needs finite numbers");
    }
    const std::optional<WideInteger> dividend = wholePart(left);
    const std::optional<WideInteger> divisor = wholePart(right);
    if (divisor == 0) fail(ErrorCode::DivisionByZero, "the right side of 'mod' is zero");
    const std::optional<WideInteger> remainder =
        dividend && divisor ? *dividend % *divisor
        : dividend          ? dividend
                            : wholePart(Number::ofReal(std::fmod(left.real, std::trunc(right.toReal()))));
    if (!remainder || !Number::ofInteger(*remainder).isSlong()) {
        fail(ErrorCode::NumberOutOfRange, "the result of 'mod' does not fit an slong");
    }
    return Number::ofInteger(*remainder);
}

}  // namespace

Ordering compare(const Number& left, const Number& right) {
    if (left.isInteger && right.isInteger) return orderingOf(left.integer, right.integer);
    return orderingOf(left.toReal(), right.toReal());
}

Number loadNumber(Kind kind, const std::byte* address) {
    switch (kind) {
        case Kind::Ubyte: return Number::ofInteger(loadAs<std::uint8_t>(address));
        case Kind::Sbyte: return Number::ofInteger(loadAs<std::int8_t>(address));
        case Kind::Ushort: return Number::ofInteger(loadAs<std::uint16_t>(address));
        case Kind::Sshort: return Number::ofInteger(loadAs<std::int16_t>(address));
        case Kind::Ulong: return Number::ofInteger(loadAs<std::uint64_t>(address));
        case Kind::Slong: return Number::ofInteger(loadAs<std::int64_t>(address));
        case Kind::Single: return Number::ofReal(loadAs<float>(address));
        default: return Number::ofReal(loadAs<double>(address));
    }
}

bool storeNumber(Kind kind, std::byte* address, const Number& number) {
    if (kind == Kind::Double) return storeAs(address, number.toReal());
    if (kind == Kind::Single) {
        const double real = number.toReal();
        const auto rounded = static_cast<float>(real);
        return (!std::isinf(rounded) || std::isinf(real)) && storeAs(address, rounded);
    }
    const std::optional<WideInteger> whole = wholePart(number);
    const IntegerRange range = rangeOf(kind);
    if (!whole || *whole < range.lowest || *whole > range.highest) return false;
    switch (scalarBytes(kind)) {
        case 1: return storeAs(address, static_cast<std::uint8_t>(*whole));
        case 2: return storeAs(address, static_cast<std::uint16_t>(*whole));
        default: return storeAs(address, static_cast<std::uint64_t>(*whole));
    }
}

Number calculate(Arithmetic operation, const Number& left, const Number& right) {
    const bool exact = left.isInteger && right.isInteger;
    switch (operation) {
        case Arithmetic::Add:
            return exact ? exactOrNearest(left.integer + right.integer)
                         : Number::ofReal(left.toReal() + right.toReal());
        case Arithmetic::Subtract:
            return exact ? exactOrNearest(left.integer - right.integer)
                         : Number::ofReal(left.toReal() - right.toReal());
        case Arithmetic::Multiply:
            return exact ? multiplyIntegers(left.integer, right.integer)
                         : Number::ofReal(left.toReal() * right.toReal());
        case Arithmetic::Divide: return Number::ofReal(left.toReal() / right.toReal());
        case Arithmetic::Power: return Number::ofReal(power(left.toReal(), right.toReal()));
        default: return modulo(left, right);
    }
}

std::int64_t truncated(const Number& number) {
    const std::optional<WideInteger> whole = wholePart(number);
    if (!whole) return number.real > 0 ? INT64_MAX : INT64_MIN;
    return static_cast<std::int64_t>(std::clamp<WideInteger>(*whole, INT64_MIN, INT64_MAX));
}

}  // namespace menagerie::yazoo
