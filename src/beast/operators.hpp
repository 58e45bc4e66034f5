#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "beast/opcodes.hpp"

namespace menagerie::beast {

using ::beast::OpCode;

/// Each is its letter in operators.def.
enum class Operand : char {
    A = 'A',
    B = 'B',
    C = 'C',
    Constant = 'k',
    VariableIndex = 'v',
    StringIndex = 's',
    Address = 'j',
    Offset = 'r',
    FirstByte = 'n',
    SecondByte = 'm',
    Type = 't',
    Flag = 'f',
    Text = 'x',
};

/// Up to three operands, in some order.
class OperandList {
public:
    /// Takes the letters of `text` and skips its commas and spaces.
    constexpr explicit OperandList(std::string_view text) {
        for (const char letter : text) {
            if (letter != ',' && letter != ' ') operands_.at(size_++) = static_cast<Operand>(letter);
        }
    }

    [[nodiscard]] constexpr const Operand* begin() const { return operands_.data(); }
    [[nodiscard]] constexpr const Operand* end() const { return operands_.data() + size_; }
    [[nodiscard]] constexpr std::size_t size() const { return size_; }
    [[nodiscard]] constexpr Operand operator[](std::size_t index) const { return operands_[index]; }

private:
    std::array<Operand, 3> operands_{};
    std::uint8_t size_ = 0;
};

/// One row of operators.def.
struct Operator {
    constexpr Operator(OpCode code, std::string_view builderName, std::string_view shape, std::string_view syntaxText,
                       std::string_view summaryText)
        : opcode(code),
          builder(builderName),
          syntax(syntaxText),
          summary(summaryText),
          mnemonic(syntax.substr(0, syntax.find(' '))),
          encoded(shape == "None" ? "" : shape.substr(0, shape.find("FlagLast"))),
          written(syntax.substr(mnemonic.size())) {}

    OpCode opcode;
    std::string_view builder;
    std::string_view syntax;
    std::string_view summary;
    std::string_view mnemonic;
    OperandList encoded;  ///< In the order of their bytes.
    OperandList written;  ///< In the order of assembly.
};

inline constexpr std::array<Operator, static_cast<std::size_t>(OpCode::Size)> kOperators{{
#define BEAST_OPERATOR(opcode, name, builder, shape, method, syntax, summary) \
    {OpCode::name, #builder, #shape, syntax, summary},
#include "beast/operators.def"
#undef BEAST_OPERATOR
}};

[[nodiscard]] constexpr std::size_t indexOf(OpCode opcode) { return static_cast<std::uint8_t>(opcode); }
[[nodiscard]] constexpr const Operator& operatorOf(OpCode opcode) { return kOperators[indexOf(opcode)]; }

static_assert(
    [] {
        for (std::size_t index = 0; index < kOperators.size(); ++index) {
            const Operator& row = kOperators[index];
            if (indexOf(row.opcode) != index || row.encoded.size() != row.written.size()) return false;
        }
        return true;
    }(),
    "the rows of operators.def are in the order of their opcodes, and each syntax names all operands of its shape");

[[nodiscard]] constexpr bool isVariable(Operand operand) {
    return operand == Operand::A || operand == Operand::B || operand == Operand::C;
}

[[nodiscard]] constexpr bool isByte(Operand operand) {
    return operand == Operand::FirstByte || operand == Operand::SecondByte || operand == Operand::Type ||
           operand == Operand::Flag;
}

/// In bytes; for a text, only those of its length.
[[nodiscard]] constexpr std::size_t sizeOf(Operand operand) {
    if (isVariable(operand)) return 5;
    if (operand == Operand::Text) return 2;
    return isByte(operand) ? 1 : 4;
}

/// The bytes of an instruction without those of its text.
[[nodiscard]] constexpr std::size_t sizeOf(const Operator& row) {
    std::size_t size = 1;
    for (const Operand operand : row.encoded) size += sizeOf(operand);
    return size;
}

}  // namespace menagerie::beast
