#include "beast/toolchain.hpp"
#include "bridge/bridge.hpp"
#include "common/pieces.hpp"
#include "common/programs.hpp"
#include "script_compiler/compiler.hpp"
#include "yazoo/library/entry.hpp"
#include "yazoo/toolchain/toolchain.hpp"

namespace menagerie::fuzz {
namespace {

void compileForBeast(const ProgramFile& file) {
    const auto compiled = script_compiler::compileToAssembly(SourceText(file.name, file.contents));
    const auto* assembly = std::get_if<std::string>(&compiled);
    if (assembly == nullptr) return;
    // Under limits, since a short script can declare millions of variables.
    if (const auto refusal = findRefusal(beast::Toolchain(), programFile(ProgramForm::Source, *assembly)))
        found("a script is compiled to BEAST assembly that is refused: " + *refusal);
}

}  // namespace

void test(std::string_view input) {
    const auto toolchain = yazoo::makeToolchain(bridge::libraryEntries());
    const ProgramFile file = programFile(ProgramForm::Source, input);
    const auto bytecode = exercise(*toolchain, file);
    if (bytecode) compileForBeast(file);
    if (Transcript host; bytecode && !toolchain->check(programFile(ProgramForm::Bytecode, *bytecode), host)) {
        found("compiled bytecode is refused: " + host.text);
    }
}

std::string mutate(std::string_view input, Random& random) { return mutateText(input, random); }

std::string cross(std::string_view input, std::string_view donor, Random& random) {
    return crossText(input, donor, random);
}

}  // namespace menagerie::fuzz
