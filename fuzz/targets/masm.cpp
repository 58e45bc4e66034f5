#include "common/pieces.hpp"
#include "common/programs.hpp"
#include "myst/toolchain.hpp"

namespace menagerie::fuzz {

void test(std::string_view input) {
    const myst::Toolchain toolchain;
    if (const auto bytecode = exercise(toolchain, programFile(ProgramForm::Source, input))) {
        requireRoundTrip(toolchain, *bytecode);
    }
}

std::string mutate(std::string_view input, Random& random) { return mutateText(input, random); }

std::string cross(std::string_view input, std::string_view donor, Random& random) {
    return crossText(input, donor, random);
}

}  // namespace menagerie::fuzz
