#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "beast/fault.hpp"
#include "beast/operators.hpp"

namespace menagerie::beast {

/// A variable as an instruction names it.
struct Reference {
    std::int32_t index = 0;
    bool follow = false;  ///< Whether a link stands for the variable that it points at.
};

/// An instruction with its operands apart. Those that its operator lacks are zero.
struct Instruction {
    OpCode opcode = OpCode::NoOp;
    Reference a{};
    Reference b{};
    Reference c{};
    std::int32_t k = 0;  ///< The 32-bit operand: k, v, s, j or r.
    std::int8_t n = 0;   ///< The first 8-bit operand: n, t or f.
    std::int8_t m = 0;
    std::int32_t next = 0;  ///< The address just past the instruction.
    std::string_view text{};

    [[nodiscard]] Reference& variable(Operand operand) { return this->*memberOf(operand); }
    [[nodiscard]] const Reference& variable(Operand operand) const { return this->*memberOf(operand); }
    /// Any operand but a variable or a text.
    [[nodiscard]] std::int32_t number(Operand operand) const {
        if (operand == Operand::SecondByte) return m;
        return isByte(operand) ? n : k;
    }
    void setNumber(Operand operand, std::int32_t value) {
        if (isByte(operand)) {
            (operand == Operand::SecondByte ? m : n) = static_cast<std::int8_t>(value);
        } else {
            k = value;
        }
    }

private:
    static Reference Instruction::*memberOf(Operand operand) {
        if (operand == Operand::A) return &Instruction::a;
        return operand == Operand::B ? &Instruction::b : &Instruction::c;
    }
};

[[nodiscard]] inline bool contains(std::string_view code, std::int32_t address) {
    return address >= 0 && static_cast<std::size_t>(address) < code.size();
}

/// The signed little-endian number of `size` bytes at `address`; nothing unless it lies within `code`.
[[nodiscard]] std::optional<std::int32_t> numberAt(std::string_view code, std::int32_t address, std::size_t size);

/// Decodes the instruction at `address`, which must lie within `code`; its text points into `code`.
/// After a failure, `instruction.next` is where decoding stopped.
[[nodiscard]] Failure decode(std::string_view code, std::int32_t address, Instruction& instruction);

/// Calls `write(value, size)` for each field in turn; the field is the lowest `size` bytes of the value.
template <typename Write>
void forEachField(const Instruction& instruction, Write write) {
    write(static_cast<std::int32_t>(instruction.opcode), 1);
    for (const Operand operand : operatorOf(instruction.opcode).encoded) {
        if (isVariable(operand)) {
            write(instruction.variable(operand).index, 4);
            write(instruction.variable(operand).follow ? 1 : 0, 1);
        } else if (operand == Operand::Text) {
            write(static_cast<std::int32_t>(instruction.text.size()), sizeOf(operand));
            for (const char byte : instruction.text) write(byte, 1);
        } else {
            write(instruction.number(operand), sizeOf(operand));
        }
    }
}

/// Appends the instruction's bytes to `code`.
void encode(const Instruction& instruction, std::string& code);

}  // namespace menagerie::beast
