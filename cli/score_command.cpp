#include "score_command.hpp"

#include <fmt/core.h>

#include "beast/loaded_file.hpp"
#include "example_file.hpp"
#include "program_file.hpp"

namespace menagerie::cli {

ExitStatus scoreProgram(const Invocation& invocation, Host& host) {
    Program program = openBeastProgram(invocation, "scored");
    const std::optional<beast::LoadedFile> loaded = beast::LoadedFile::open(std::move(program.file), host);
    if (!loaded) return ExitStatus::BadProgram;

    const ExampleFile file(invocation.files.back());
    evolve::ScoreOptions options{.engine = invocation.run.engine};
    options.maxSteps = invocation.run.maxSteps.value_or(options.maxSteps);
    const evolve::Score score =
        evolve::score(loaded->image(), file.forProgram(loaded->image(), invocation.evolve.targets), options);
    host.write(invocation.evolve.json ? fmt::format("{{\"cases\": {}, \"errors\": {}}}\n", score.cases, score.errors)
                                      : file.describe(score, SIZE_MAX));
    return ExitStatus::Success;
}

}  // namespace menagerie::cli
