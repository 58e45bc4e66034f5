#include "evolve/checkpoint.hpp"

#include <fmt/core.h>

#include "evolve/saved_outline.hpp"

// A checkpoint is lines of JSON: one about the run, and one for each island.

namespace menagerie::evolve {
namespace {

constexpr std::string_view kCheckpointFormat = "menagerie checkpoint";
constexpr unsigned kCheckpointVersion = 1;
/// Far above any real run, and low enough that sums of such counts do not overflow.
constexpr std::uint64_t kLargestCount = std::uint64_t{1} << 56;

/// Runs `read`, and puts whatever it has against the file in one form.
auto guarded(auto read) {
    try {
        return read();
    } catch (const Json::exception&) {
        throw Error("the checkpoint is damaged: a part of it is missing or of the wrong kind");
    } catch (const Error& error) {
        throw Error(fmt::format("the checkpoint is damaged: {}", error.what()));
    }
}

template <typename T>
Json orNull(const std::optional<T>& value) {
    return value ? Json(*value) : Json();
}

Json saveCodes(const std::vector<outline::Code>& codes) {
    Json saved = Json::array();
    for (const outline::Code& code : codes) saved.push_back(saveCode(code));
    return saved;
}

std::vector<outline::Code> loadCodes(const Json& saved, const Problem& problem) {
    std::vector<outline::Code> codes;
    for (const Json& code : saved) codes.push_back(loadGenome(code, problem.frame));
    return codes;
}

std::vector<std::uint32_t> loadCases(const Json& saved, const Problem& problem) {
    std::vector<std::uint32_t> cases;
    for (const Json& number : saved)
        cases.push_back(wholeNumber(number, static_cast<std::uint32_t>(problem.cases() - 1)));
    return cases;
}

}  // namespace

std::uint64_t fingerprint(const Examples& examples) {
    std::uint64_t hash = fingerprint(std::to_string(examples.inputs.size()));
    for (const std::vector<Column>* columns : {&examples.inputs, &examples.outputs}) {
        for (const Column& column : *columns) {
            hash = fingerprint(column.name + '\n', hash);
            for (const Value& cell : column.cells) hash = fingerprint(show(cell) + '\n', hash);
        }
    }
    return hash;
}

std::string saveCheckpoint(const Checkpoint& checkpoint) {
    Json history = Json::array();
    for (const Milestone& milestone : checkpoint.history)
        history.push_back({milestone.executions, milestone.errors, milestone.nodes});
    std::string bytes = dump({{"format", kCheckpointFormat},
                              {"version", kCheckpointVersion},
                              {"examples", checkpoint.examples},
                              {"seed", checkpoint.seed},
                              {"max_executions", orNull(checkpoint.maxExecutions)},
                              {"max_size", orNull(checkpoint.maxSize)},
                              {"start", checkpoint.start ? saveOutline(*checkpoint.start) : Json()},
                              {"seconds", checkpoint.seconds},
                              {"history", history},
                              {"islands", checkpoint.islands.size()}});
    for (const std::string& island : checkpoint.islands) bytes.append("\n").append(island);
    return bytes + '\n';
}

Checkpoint loadCheckpoint(std::string_view bytes) {
    const auto takeLine = [&bytes] {
        const std::string_view line = bytes.substr(0, bytes.find('\n'));
        bytes.remove_prefix(std::min(bytes.size(), line.size() + 1));
        return line;
    };
    const Json head = Json::parse(takeLine(), nullptr, false);
    if (!head.is_object() || !head.contains("format") || head["format"] != kCheckpointFormat)
        throw Error("this is not a checkpoint");
    const auto version = guarded([&] { return wholeNumber<unsigned>(head.at("version")); });
    if (version != kCheckpointVersion) {
        throw Error(fmt::format("the checkpoint is of version {}, but this release reads version {}", version,
                                kCheckpointVersion));
    }
    return guarded([&] {
        Checkpoint checkpoint{wholeNumber<std::uint64_t>(head.at("examples")),
                              wholeNumber<std::uint64_t>(head.at("seed"))};
        if (!head.at("max_executions").is_null())
            checkpoint.maxExecutions = wholeNumber<std::uint64_t>(head["max_executions"]);
        if (!head.at("max_size").is_null()) checkpoint.maxSize = wholeNumber<std::size_t>(head["max_size"]);
        if (!head.at("start").is_null()) checkpoint.start = loadOutline(head["start"]);
        checkpoint.seconds = head.at("seconds").get<double>();
        for (const Json& milestone : head.at("history")) {
            checkpoint.history.push_back({wholeNumber<std::uint64_t>(milestone.at(0)),
                                          wholeNumber<std::size_t>(milestone.at(1)),
                                          wholeNumber<std::size_t>(milestone.at(2))});
        }
        while (!bytes.empty()) checkpoint.islands.emplace_back(takeLine());
        if (checkpoint.islands.size() != wholeNumber<std::size_t>(head.at("islands"))) throw Error("it is cut short");
        return checkpoint;
    });
}

std::string saveState(const SearchState& state) {
    return dump({{"generation", state.generation},
                 {"executions", state.executions},
                 {"best", saveChampion(state.best)},
                 {"solutions", state.solutions},
                 {"first_solved", state.firstSolved},
                 {"attempt", state.attempt},
                 {"age", state.age},
                 {"last_progress", state.lastProgress},
                 {"leader", saveChampion(state.leader)},
                 {"population", saveCodes(state.population)},
                 {"sample", state.sample},
                 {"hard_cases", state.hardCases},
                 {"migrants", saveCodes(state.migrants)}});
}

SearchState loadState(std::string_view text, const Problem& problem) {
    return guarded([&] {
        const Json saved = Json::parse(text);
        const auto count = [&saved](const char* name) { return wholeNumber(saved.at(name), kLargestCount); };
        SearchState state{.generation = count("generation"),
                          .executions = count("executions"),
                          .best = loadChampion(saved.at("best"), problem.frame),
                          .solutions = count("solutions"),
                          .firstSolved = count("first_solved"),
                          .attempt = count("attempt"),
                          .age = count("age"),
                          .lastProgress = count("last_progress"),
                          .leader = loadChampion(saved.at("leader"), problem.frame),
                          .population = loadCodes(saved.at("population"), problem),
                          .sample = loadCases(saved.at("sample"), problem),
                          .hardCases = loadCases(saved.at("hard_cases"), problem),
                          .migrants = loadCodes(saved.at("migrants"), problem)};
        if (!state.population.empty() && (state.sample.empty() || state.sample.size() > problem.cases()))
            throw Error("its population has no sample of cases");
        return state;
    });
}

}  // namespace menagerie::evolve
