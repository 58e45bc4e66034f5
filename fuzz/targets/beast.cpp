#include "beast/instruction.hpp"
#include "beast/toolchain.hpp"
#include "common/pieces.hpp"
#include "common/programs.hpp"
#include "exporter/export.hpp"
#include "yazoo/bytecode/loaded_script.hpp"

namespace menagerie::fuzz {
namespace {

/// The instructions up to the first that is malformed, and then the rest.
Pieces instructionsOf(std::string_view code) {
    Pieces pieces;
    beast::Instruction instruction;
    std::int32_t address = 0;
    for (; beast::contains(code, address) && !decode(code, address, instruction); address = instruction.next) {
        pieces.emplace_back(code.substr(address, instruction.next - address));
    }
    pieces.emplace_back(code.substr(address));
    return pieces;
}

/// One for the place before `pieces[place]`. It uses the first few variables, and a jump lands on an instruction.
std::string someInstruction(const Pieces& pieces, std::size_t place, Random& random) {
    const beast::Operator& row = beast::kOperators[below(beast::kOperators.size(), random)];
    const auto addressOf = [&](std::size_t index) {
        return static_cast<std::int32_t>(join({pieces.begin(), pieces.begin() + index}).size());
    };
    const std::int32_t next = addressOf(place) + static_cast<std::int32_t>(sizeOf(row));
    const std::size_t landing = below(pieces.size(), random);
    const std::int32_t target = addressOf(landing) + (landing < place ? 0 : static_cast<std::int32_t>(sizeOf(row)));

    beast::Instruction instruction{.opcode = row.opcode, .text = "text"};
    for (const beast::Operand operand : row.encoded) {
        const auto small = static_cast<std::int32_t>(below(4, random));
        if (isVariable(operand)) {
            instruction.variable(operand) = {small, below(2, random) == 0};
        } else if (operand == beast::Operand::Address || operand == beast::Operand::Offset) {
            instruction.k = operand == beast::Operand::Address ? target : target - next;
        } else if (operand != beast::Operand::Text) {
            const bool isAwkward = operand == beast::Operand::Constant || below(4, random) == 0;
            instruction.setNumber(operand, isAwkward ? static_cast<std::int32_t>(awkwardInteger(random)) : small);
        }
    }
    std::string code;
    encode(instruction, code);
    return code;
}

void exportAs(exporter::Language language, std::string_view code) {
    auto exported = exporter::exportSource({.code = std::string(code)}, language, "input");
    auto* source = std::get_if<std::string>(&exported);
    if (source == nullptr || language != exporter::Language::Yazoo) return;
    const auto script = yazoo::loadSource(SourceText("exported", std::move(*source)));
    if (const auto* error = std::get_if<Diagnostic>(&script))
        found("an exported script does not compile: " + render(*error, false));
}

}  // namespace

void test(std::string_view input) {
    beast::Options options;
    options.inputs = {"1=7"};
    options.outputs = {"2"};
    options.json = true;  // It shows every variable, for the engines to agree on.
    if (const auto bytecode = exercise(beast::Toolchain(options), programFile(ProgramForm::Bytecode, input))) {
        requireRoundTrip(beast::Toolchain(), *bytecode);
    }
    // Exporting is slow, so half of the inputs go without.
    if (input.size() % 4 < 2)
        exportAs(input.size() % 4 == 0 ? exporter::Language::C : exporter::Language::Yazoo, input);
}

std::string mutate(std::string_view input, Random& random) {
    Pieces pieces = instructionsOf(input);
    if (below(3, random) == 0) return rearrange(pieces, random);
    const std::size_t place = below(pieces.size(), random);
    pieces[place].insert(0, someInstruction(pieces, place, random));
    return join(pieces);
}

std::string cross(std::string_view input, std::string_view donor, Random& random) {
    return splice(instructionsOf(input), instructionsOf(donor), random);
}

}  // namespace menagerie::fuzz
