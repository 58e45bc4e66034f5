#include "beast/listing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>
#include <vector>

#include "beast/footprint.hpp"
#include "support/assembly_text.hpp"

namespace menagerie::beast {
namespace {

constexpr std::size_t kRawBytesPerLine = 8;

/// One line's worth of the code.
struct Piece {
    std::int32_t address = 0;
    std::string_view bytes;
    std::optional<Instruction> instruction;
};

std::vector<Piece> sweep(std::string_view code, Allowance& allowance) {
    std::vector<Piece> pieces;
    for (std::int32_t address = 0; contains(code, address);) {
        allowance.spend(2 * sizeof(Piece));
        Instruction instruction;
        if (!decode(code, address, instruction)) {
            pieces.push_back({address, code.substr(address, instruction.next - address), instruction});
            address = instruction.next;
            continue;
        }
        if (pieces.empty() || pieces.back().instruction || pieces.back().bytes.size() == kRawBytesPerLine) {
            pieces.push_back({address, {}, {}});
        }
        ++address;
        pieces.back().bytes = code.substr(pieces.back().address, address - pieces.back().address);
    }
    return pieces;
}

/// Leaves `image` with a label for each jump to the start of a line, and with none in the middle of one.
void chooseLabels(Image& image, const std::vector<Piece>& pieces) {
    const auto beginsLine = [&](std::int32_t address) {
        return address == std::ssize(image.code) || std::ranges::binary_search(pieces, address, {}, &Piece::address);
    };
    std::erase_if(image.labels, [&](const auto& label) { return !beginsLine(label.first); });
    std::set<std::string_view> taken;
    for (const auto& [address, name] : image.labels) taken.insert(name);
    for (const auto& [index, named] : image.names) taken.insert(named.name);
    for (const Piece& piece : pieces) {
        const auto target = piece.instruction ? footprintOf(*piece.instruction).target : std::nullopt;
        if (!target || !beginsLine(*target)) continue;
        std::string name = fmt::format("at{}", *target);
        while (taken.contains(name)) name += '_';
        image.labels.emplace(*target, std::move(name));
    }
}

std::string format(const std::string& name, Span span, bool isList) {
    if (name.empty()) return fmt::format("${}", span.first);
    if (isList) return fmt::format("{}[..{}] @ {}", name, span.count - 1, span.first);
    return fmt::format("{}{} @ {}", name, span.isArray ? fmt::format("[{}]", span.count) : "", span.first);
}

std::string directivesOf(const Image& image) {
    std::string text;
    const auto addLimit = [&](std::string_view directive, std::optional<std::size_t> limit) {
        if (limit) text += fmt::format("{} {}\n", directive, *limit);
    };
    addLimit(".memory", image.limitChoices.memory);
    addLimit(".strings", image.limitChoices.strings);
    addLimit(".string_length", image.limitChoices.stringLength);
    std::set<std::string_view> portNames;
    for (const Port& port : image.ports) {
        portNames.insert(port.name);
        text += (port.behavior == Behavior::Input ? ".input " : ".output ") + format(port.name, port.span, port.isList);
        for (std::string_view separator = " = "; const std::int32_t value : port.values) {
            text += fmt::format("{}{}", std::exchange(separator, ", "), value);
        }
        text += '\n';
    }
    for (const auto& [index, named] : image.names) {
        if (!portNames.contains(named.name))
            text += fmt::format(".name {}\n", format(named.name, named.span, named.isList));
    }
    return text.empty() ? text : text + '\n';
}

std::string formatOperand(const Instruction& instruction, Operand operand, const Image& image) {
    if (operand == Operand::Text) return assembly::quote(instruction.text);
    if (isVariable(operand)) {
        const Reference variable = instruction.variable(operand);
        return (variable.follow ? "*" : "") + image.nameOf(variable.index);
    }
    const std::int32_t number = instruction.number(operand);
    if (operand == Operand::VariableIndex) return image.nameOf(number);
    if (operand == Operand::Address || operand == Operand::Offset) {
        const auto label = image.labels.find(footprintOf(instruction).target.value_or(-1));
        if (label != image.labels.end()) return label->second;
    }
    const auto keywords = keywordsOf(operand);
    return number >= 0 && number < std::ssize(keywords) ? std::string(keywords[number]) : std::to_string(number);
}

std::string formatLine(const Piece& piece, const Image& image) {
    std::string note = std::to_string(piece.address);
    if (piece.instruction) {
        const std::string text = format(*piece.instruction, image);
        std::string encoded;
        encode(*piece.instruction, encoded);
        if (encoded == piece.bytes) return fmt::format("    {:<35} # {}\n", text, note);
        // A flag byte other than 0 or 1, which assembly has no way to write.
        note += ": " + text;
    }
    std::string text = ".byte";
    for (std::string_view separator = " "; const char byte : piece.bytes) {
        text += fmt::format("{}0x{:02x}", std::exchange(separator, ", "), static_cast<unsigned char>(byte));
    }
    return fmt::format("    {:<35} # {}\n", text, note);
}

}  // namespace

std::span<const std::string_view> keywordsOf(Operand operand) {
    static constexpr std::array<std::string_view, 2> kTypes{"int", "link"};
    static constexpr std::array<std::string_view, 2> kPrintForms{"decimal", "char"};
    if (operand == Operand::Type) return kTypes;
    if (operand == Operand::Flag) return kPrintForms;
    return {};
}

std::string format(const Instruction& instruction, const Image& image) {
    const Operator& row = operatorOf(instruction.opcode);
    std::string text(row.mnemonic);
    for (std::string_view separator = " "; const Operand operand : row.written) {
        if (!keywordsOf(operand).empty() && instruction.number(operand) == 0) continue;
        text += std::exchange(separator, ", ");
        text += formatOperand(instruction, operand, image);
    }
    return text;
}

std::string disassemble(Image image, Allowance allowance) {
    const std::vector<Piece> pieces = sweep(image.code, allowance);
    chooseLabels(image, pieces);
    std::string text = directivesOf(image);
    const auto addLabel = [&](std::int32_t address) {
        if (const auto label = image.labels.find(address); label != image.labels.end()) text += label->second + ":\n";
    };
    for (const Piece& piece : pieces) {
        addLabel(piece.address);
        const std::string line = formatLine(piece, image);
        allowance.spend(2 * line.size());
        text += line;
    }
    addLabel(static_cast<std::int32_t>(image.code.size()));
    return text;
}

}  // namespace menagerie::beast
