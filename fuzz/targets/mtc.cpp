#include "common/pieces.hpp"
#include "common/programs.hpp"
#include "myst/bytecode.hpp"
#include "myst/toolchain.hpp"

namespace menagerie::fuzz {
namespace {

/// One piece if the bytecode does not load.
Pieces instructionsOf(std::string_view bytecode) {
    const auto loaded = myst::load(bytecode);
    const auto* program = std::get_if<myst::Program>(&loaded);
    if (program == nullptr || program->empty()) return {std::string(bytecode)};
    Pieces pieces;
    for (const myst::Statement& statement : *program) encode(*statement.info, statement.operand, pieces.emplace_back());
    return pieces;
}

myst::Literal someOperand(myst::Operand operand, std::size_t instructionCount, Random& random) {
    const std::string name(1, static_cast<char>('a' + below(4, random)));
    if (isName(operand)) return name;
    if (operand == myst::Operand::Index) return static_cast<std::int64_t>(below(instructionCount + 1, random));
    switch (operand == myst::Operand::Value ? below(8, random) : 0) {
        case 1: return myst::Nil{};
        case 2: return below(2, random) == 0;
        case 3: return name;
        case 4: return myst::Symbol{name};
        case 5: return static_cast<double>(awkwardInteger(random)) / 2;
        default: return awkwardInteger(random);
    }
}

}  // namespace

void test(std::string_view input) {
    const myst::Toolchain toolchain;
    if (const auto bytecode = exercise(toolchain, programFile(ProgramForm::Bytecode, input))) {
        requireRoundTrip(toolchain, *bytecode);
    }
}

std::string mutate(std::string_view input, Random& random) {
    Pieces pieces = instructionsOf(input);
    if (below(3, random) == 0) return rearrange(pieces, random);
    std::string& piece = pieces[below(pieces.size(), random)];
    if (below(2, random) == 0) piece.clear();
    const myst::OpcodeInfo& info = myst::kOpcodes[below(myst::kOpcodes.size(), random)];
    encode(info, someOperand(info.operand, pieces.size(), random), piece);
    return join(pieces);
}

std::string cross(std::string_view input, std::string_view donor, Random& random) {
    return splice(instructionsOf(input), instructionsOf(donor), random);
}

}  // namespace menagerie::fuzz
