#include "example_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "program_file.hpp"

namespace menagerie::cli {

ExampleFile::ExampleFile(const std::string& path)
    : name_(path == "-" ? "<stdin>" : path),
      table_(blamingFile(name_, [&path] { return evolve::ExampleTable(readInput(path)); })) {}

evolve::Examples ExampleFile::forTraining(std::span<const std::string> targets, Host& host) const {
    try {
        std::ignore = table_.findTargets(targets);
    } catch (const evolve::Error& error) {
        throw Failure{ExitStatus::Usage, error.what(), "", name_};
    }
    evolve::Examples examples = blamingFile(name_, [&] {
        evolve::Examples read = table_.examples(targets);
        evolve::requireUsable(read, false);
        return read;
    });

    constexpr std::size_t kMostWarnings = 5;
    const auto pairs = evolve::findContradictions(examples);
    for (std::size_t index = 0; index < std::min(pairs.size(), kMostWarnings); ++index) {
        const auto [first, later] = pairs[index];
        const std::size_t untold = index + 1 == kMostWarnings ? pairs.size() - kMostWarnings : 0;
        host.report({Severity::Warning,
                     std::nullopt,
                     fmt::format("row {} contradicts row {} (line {}): the same inputs have another output", later + 1,
                                 first + 1, table_.lineOf(first)),
                     {name_, table_.lineOf(later), 0, "", ""},
                     untold > 0 ? fmt::format("so do {} more rows", untold) : "",
                     {}});
    }
    return examples;
}

evolve::Examples ExampleFile::forProgram(const beast::Image& image, std::span<const std::string> targets) const {
    return blamingFile(name_, [&] { return evolve::examplesFor(image, table_, targets); });
}

evolve::Examples ExampleFile::forOutputs(const beast::Image& image, const std::vector<evolve::Column>& outputs) const {
    return blamingFile(name_, [&] {
        evolve::Examples examples{evolve::inputsFor(image, table_), {}};
        for (const evolve::Column& output : outputs)
            examples.outputs.push_back(table_.read(table_.findTargets({&output.name, 1}).front(), output.type));
        return examples;
    });
}

std::string ExampleFile::describe(const evolve::Score& score, std::size_t mistakes) const {
    std::string text = fmt::format("{}: {} of {} cases wrong\n", printable(name_), score.errors, score.cases);
    for (std::size_t index = 0; index < std::min(mistakes, score.firstMistakes.size()); ++index) {
        const evolve::Mistake& mistake = score.firstMistakes[index];
        text += fmt::format("  line {}: {}\n", table_.lineOf(mistake.number), mistake.description);
    }
    return text;
}

}  // namespace menagerie::cli
