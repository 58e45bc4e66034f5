#include "bridge/bridge.hpp"
#include "common/pieces.hpp"
#include "common/programs.hpp"
#include "yazoo/library/entry.hpp"
#include "yazoo/toolchain/toolchain.hpp"

namespace menagerie::fuzz {

void test(std::string_view input) {
    const auto toolchain = yazoo::makeToolchain(bridge::libraryEntries());
    const auto bytecode = exercise(*toolchain, programFile(ProgramForm::Source, input));
    if (Transcript host; bytecode && !toolchain->check(programFile(ProgramForm::Bytecode, *bytecode), host)) {
        found("compiled bytecode is refused: " + host.text);
    }
}

std::string mutate(std::string_view input, Random& random) { return mutateText(input, random); }

std::string cross(std::string_view input, std::string_view donor, Random& random) {
    return crossText(input, donor, random);
}

}  // namespace menagerie::fuzz
