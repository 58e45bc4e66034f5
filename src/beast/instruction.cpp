#include "beast/instruction.hpp"

#include "support/little_endian.hpp"

namespace menagerie::beast {
namespace {

/// Reads fields at `address` until one does not fit; from then on it reads zeros and stays where it is.
struct FieldReader {
    std::string_view code;
    std::size_t address;
    bool cutOff = false;

    template <typename Field>
    Field read() {
        cutOff = cutOff || code.size() - address < sizeof(Field);
        if (cutOff) return 0;
        address += sizeof(Field);
        return readLittleEndian<Field>(code.data() + address - sizeof(Field));
    }

    std::string_view readText(std::size_t length) {
        const std::string_view text = code.substr(address, length);
        address += text.size();
        cutOff = cutOff || text.size() < length;
        return text;
    }
};

}  // namespace

std::optional<std::int32_t> numberAt(std::string_view code, std::int32_t address, std::size_t size) {
    if (!contains(code, address) || code.size() - address < size) return std::nullopt;
    const char* const bytes = code.data() + address;
    if (size == 4) return readLittleEndian<std::int32_t>(bytes);
    return size == 2 ? readLittleEndian<std::int16_t>(bytes) : readLittleEndian<std::int8_t>(bytes);
}

Failure decode(std::string_view code, std::int32_t address, Instruction& instruction) {
    FieldReader reader{code, static_cast<std::size_t>(address)};
    const auto opcode = reader.read<std::uint8_t>();
    instruction = {.opcode = static_cast<OpCode>(opcode), .next = static_cast<std::int32_t>(reader.address)};
    if (opcode >= kOperators.size()) return {Fault::UnknownOperator, opcode};

    Failure failure;
    for (const Operand operand : kOperators[opcode].encoded) {
        if (isVariable(operand)) {
            instruction.variable(operand) = {reader.read<std::int32_t>(), reader.read<std::uint8_t>() != 0};
        } else if (operand != Operand::Text) {
            instruction.setNumber(operand, isByte(operand) ? reader.read<std::int8_t>() : reader.read<std::int32_t>());
        } else if (const auto length = reader.read<std::int16_t>(); length >= 0) {
            instruction.text = reader.readText(length);
        } else {
            failure = {Fault::NegativeTextLength, length};
        }
    }
    instruction.next = static_cast<std::int32_t>(reader.address);
    return reader.cutOff ? Failure{Fault::CutOffInstruction} : failure;
}

void encode(const Instruction& instruction, std::string& code) {
    forEachField(instruction, [&](std::int32_t value, std::size_t size) { appendLittleEndian(code, value, size); });
}

}  // namespace menagerie::beast
