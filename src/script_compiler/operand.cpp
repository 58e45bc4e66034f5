#include "script_compiler/operand.hpp"

#include <array>

namespace menagerie::script_compiler {

Formula Array::itemsInRow() const {
    Formula count = 1;
    for (std::size_t dimension = 1; dimension < sizes.size(); ++dimension) count = count * sizes[dimension];
    return count;
}

Number Array::item(const Formula& index) const {
    const Formula value = Formula::item(slot, start + index, type.holds);
    return {value, type, value};
}

std::string Operand::describe() const {
    static constexpr std::array kNames{"nothing", "a string", "a number", "an array", "a set", "a function"};
    return kNames[index()];
}

std::size_t Operand::weight() const {
    if (const auto* text = as<Text>()) return text->bytes.size() / 64;
    std::size_t total = 0;
    if (const auto* set = as<Set>()) {
        for (const Operand& member : set->members) total += 1 + member.weight();
    }
    return total;
}

const Number& Operand::number() const {
    if (const auto* number = as<Number>()) return *number;
    refuse(describe() + " in place of a number", as<Text>() ? "a string can only be printed" : "");
}

const Array& Operand::array() const {
    if (const auto* array = as<Array>()) return *array;
    refuse(describe() + " in place of an array");
}

Number pinned(Builder& builder, const Number& number) {
    Number copy{builder.pin(number.whole), number.type, {}, {}, builder.pin(number.isNegativeZero)};
    if (number.fraction)
        copy.fraction = {builder.pin(number.fraction->numerator), builder.pin(number.fraction->denominator)};
    return copy;
}

Operand held(Builder& builder, const Operand& operand) {
    Operand kept = operand;
    if (auto* number = std::get_if<Number>(&kept)) {
        if (!number->place) return pinned(builder, *number);
        Formula& place = *number->place;
        if (place.kind() == Kind::Item)
            place = Formula::item(place.slot(), builder.pin(place.operands()[0]), place.range());
        number->whole = place;
    } else if (auto* array = std::get_if<Array>(&kept); array != nullptr && !array->isWhole) {
        array->start = builder.pin(array->start);
        array->sizes.front() = builder.pin(array->sizes.front());
    } else if (auto* set = std::get_if<Set>(&kept)) {
        for (Operand& member : set->members) member = held(builder, member);
    }
    return kept;
}

}  // namespace menagerie::script_compiler
