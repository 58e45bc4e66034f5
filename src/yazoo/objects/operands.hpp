#pragma once

#include <cstddef>
#include <string>

#include "yazoo/bytecode/error_code.hpp"
#include "yazoo/objects/number.hpp"
#include "yazoo/objects/value.hpp"

/// Taking a value as what an operator needs. `operand` says which of the operator's operands it is, for the message.
namespace menagerie::yazoo {

/// As in "a string" or "a range of 3".
[[nodiscard]] std::string describe(const Value& value);

/// Fails for a void, a type or a deleted element. A dressed value becomes its data.
[[nodiscard]] Value dataOf(const Value& value, std::size_t operand);
/// As `dataOf`, but a void stays void.
[[nodiscard]] Value dataOrVoid(const Value& value, std::size_t operand);

[[nodiscard]] Number numberOfAny(const Value& value, std::size_t operand);
[[nodiscard]] inline Number numberOf(const Value& value, std::size_t operand) {
    return value.kind == Kind::Slong ? Number::ofInteger(value.read<std::int64_t>()) : numberOfAny(value, operand);
}
[[nodiscard]] inline std::int64_t integerOf(const Value& value, std::size_t operand) {
    return value.kind == Kind::Slong ? value.read<std::int64_t>() : truncated(numberOfAny(value, operand));
}
[[nodiscard]] Value valueOf(const Number& number);

[[nodiscard]] constexpr ErrorCode voidError(bool isProxy) {
    return isProxy ? ErrorCode::ProxyIsVoid : ErrorCode::MemberIsVoid;
}
[[noreturn]] void failVoid(bool isProxy, std::size_t operand);
[[noreturn]] void failDeleted(std::size_t operand);
[[noreturn]] void failUnjammed(bool isProxy);

}  // namespace menagerie::yazoo
