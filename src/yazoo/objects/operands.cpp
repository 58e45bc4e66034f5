#include "yazoo/objects/operands.hpp"

#include <fmt/core.h>

#include "yazoo/objects/script_error.hpp"

namespace menagerie::yazoo {

std::string describe(const Value& value) {
    if (value.form == Form::Range) return fmt::format("a range of {}", value.count);
    if (value.form == Form::Type) return "a type";
    return value.hasSpan() ? describe(value.variable->type()) : describe(value.kind);
}

void failVoid(bool isProxy, std::size_t operand) {
    fail(voidError(isProxy), fmt::format("the operand {} points at nothing", subject(operand)));
}

void failUnjammed(bool isProxy) {
    fail(isProxy ? ErrorCode::UnjammedProxy : ErrorCode::UnjammedMember,
         "the elements that this alias pointed at have been deleted or pulled apart");
}

void failDeleted(std::size_t operand) {
    fail(ErrorCode::TargetWasDeleted, fmt::format("the operand {} was deleted while in use", subject(operand)));
}

Value dataOrVoid(const Value& value, std::size_t operand) {
    if (value.form == Form::Lost) failDeleted(operand);
    if (value.form == Form::Dressed && value.hasSpan()) return Value::ofSpan(value.span());
    if (value.form == Form::Type || value.form == Form::Dressed) {
        fail(ErrorCode::NotAVariable, fmt::format("the operand {} is a type, not a value", subject(operand)));
    }
    return value;
}

Value dataOf(const Value& value, std::size_t operand) {
    if (value.form == Form::Void) failVoid(value.has(Value::kOfProxy), operand);
    return dataOrVoid(value, operand);
}

Number numberOfAny(const Value& value, std::size_t operand) {
    if (isNumeric(value.kind)) return loadNumber(value.kind, value.address);
    const Value data = dataOf(value, operand);
    if (data.form == Form::Range && data.count != 1) {
        fail(ErrorCode::MultipleIndices,
             fmt::format("the operand {} is {}, where one number is needed", subject(operand), describe(data)));
    }
    const Value single = data.form == Form::Range ? Value::ofElement(data.variable, data.offset) : data;
    if (!isNumeric(single.kind)) {
        fail(ErrorCode::NotNumeric,
             fmt::format("the operand {} is {}, not a number", subject(operand), describe(single)));
    }
    return loadNumber(single.kind, single.address);
}

Value valueOf(const Number& number) {
    if (!number.isInteger) return Value::ofReal(number.real);
    Value value;
    value.hold(number.isSlong() ? Kind::Slong : Kind::Ulong, static_cast<std::int64_t>(number.integer));
    return value;
}

}  // namespace menagerie::yazoo
