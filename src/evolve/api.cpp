#include <fmt/core.h>

#include "evolve/examples/score.hpp"
#include "evolve/session.hpp"
#include "support/diagnostic.hpp"
#include "support/files.hpp"

namespace menagerie::evolve {

Examples readExamples(const std::string& path, std::span<const std::string> targets) {
    FileContents contents = readFile(path);
    if (const auto* error = std::get_if<std::error_code>(&contents))
        throw Error(fmt::format("cannot read '{}': {}", path, error->message()));
    try {
        return ExampleTable(std::get<std::string>(std::move(contents))).examples(targets);
    } catch (const ErrorAtLine& error) {
        throw Error(fmt::format("{}: {}", describe(Location{path, error.line, 0, "", ""}), error.what()));
    }
}

Result search(const Examples& examples, const Options& options) {
    Islands alone;
    Session session(examples, options, {}, alone);
    EvolvedProgram program = session.run();
    const Score checked = score(program.image, examples, {.fitness = options.fitness});
    const Progress progress = session.progress();
    return {std::move(program.assembly), std::move(program.pseudoCode),
            program.instructions,        checked.errors,
            progress.executions,         progress.seconds};
}

}  // namespace menagerie::evolve
