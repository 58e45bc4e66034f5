#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "beast/image.hpp"
#include "evolve/examples/example_table.hpp"
#include "support/run_options.hpp"
#include "support/stop_signal.hpp"

/// Running a program on examples, on the ordinary BEAST machine. A column goes with the port of its name. An output
/// without a port is what the program prints, and text with a port is the string that the port gives the number of.
namespace menagerie::evolve {

struct Mistake {
    std::size_t number = 0;  ///< Of the case, from 0.
    std::string description;
};

struct Score {
    std::size_t cases = 0;
    std::size_t errors = 0;  ///< The cases with any wrong output.
    std::vector<Mistake> firstMistakes{};
};

struct ScoreOptions {
    /// For each case; one that takes more is wrong.
    std::uint64_t maxSteps = 10'000'000;
    Engine engine = Engine::Auto;
    Fitness fitness{};
    const StopSignal* stop = nullptr;  ///< Once it is raised, the score is incomplete.
};

/// The columns of a table that are inputs of `image`, as the types of their ports. Throws `ErrorAtLine`.
[[nodiscard]] std::vector<Column> inputsFor(const beast::Image& image, const ExampleTable& table);

/// The columns of a table that `image` has a use for, as the types of its ports. `targets` is needed only to tell which
/// of several columns is printed. Throws `ErrorAtLine`.
[[nodiscard]] Examples examplesFor(const beast::Image& image, const ExampleTable& table,
                                   std::span<const std::string> targets);

/// Every input must have a port with room for its cells.
[[nodiscard]] Score score(beast::Image image, const Examples& examples, const ScoreOptions& options = {});

}  // namespace menagerie::evolve
