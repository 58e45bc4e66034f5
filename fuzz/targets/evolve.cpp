// The files that `evolve` reads. An input is a table of examples, which is searched briefly and scored; or a
// checkpoint, or a program with a genome, for the examples below.

#include "common/pieces.hpp"
#include "evolve/report.hpp"

namespace menagerie::fuzz {
namespace {

constexpr std::string_view kTable = "n,v,output1,output2\n1,[],odd,[1]\n2,[5 -3],even,[]\n7,[0],odd,[7 7]\n";

void searchBriefly(const evolve::Examples& examples, evolve::Extras extras, bool takesAStep) {
    evolve::Options options{.threads = 1, .maxExecutions = takesAStep ? UINT64_MAX : 0};
    options.onProgress = [](const evolve::Progress&) { return false; };
    std::string saved;
    extras.saveCheckpoint = [&saved](std::string_view bytes) { saved = bytes; };
    evolve::Islands alone;
    const bool isResumed = extras.resumed.has_value();
    evolve::Session session(examples, options, std::move(extras), alone);
    const evolve::EvolvedProgram program = session.run();
    const evolve::Verdict verdict{"", score(program.image, examples, {.maxSteps = 10'000, .engine = Engine::Interp})};
    if (writeReport(session, program, verdict, std::nullopt).find("<script") != std::string::npos)
        found("a text has become markup");
    if (!evolve::genomeIn(program.assembly, program.image)) found("a program's own genome is refused");
    try {
        if (!isResumed) std::ignore = evolve::loadState(evolve::loadCheckpoint(saved).islands[0], session.problem());
    } catch (const evolve::Error& error) {
        found(std::string("a checkpoint that was just written is refused: ") + error.what());
    }
}

}  // namespace

void test(std::string_view input) {
    // A generation takes a thousand times as long as reading, so few inputs get one.
    const bool takesAStep = input.size() % 16 == 0;
    try {
        if (!input.starts_with('{') && !input.starts_with('#'))
            return searchBriefly(evolve::ExampleTable(std::string(input)).examples({}), {}, takesAStep);
        const evolve::Examples examples = evolve::ExampleTable(std::string(kTable)).examples({});
        if (input.starts_with('{'))
            return searchBriefly(examples, {.resumed = evolve::loadCheckpoint(input)}, takesAStep);
        if (auto genome = evolve::genomeIn(input, {}))
            searchBriefly(examples, {.start = std::move(genome)}, takesAStep);
    } catch (const evolve::Error& error) {
        if (*error.what() == '\0') found("a file is refused without a reason");
    }
}

std::string mutate(std::string_view input, Random& random) { return mutateText(input, random); }

std::string cross(std::string_view input, std::string_view donor, Random& random) {
    return crossText(input, donor, random);
}

}  // namespace menagerie::fuzz
