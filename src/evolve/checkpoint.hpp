#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "evolve/search/problem.hpp"
#include "evolve/search/search_state.hpp"

/// Checkpoint files, and the state of a search as text. The readers throw `Error`.
namespace menagerie::evolve {

/// A moment at which the best program changed.
struct Milestone {
    std::uint64_t executions = 0;
    std::size_t errors = 0;
    std::size_t nodes = 0;
};

struct Checkpoint {
    std::uint64_t examples = 0;  ///< Their fingerprint.
    std::uint64_t seed = 1;
    std::optional<std::uint64_t> maxExecutions{};
    std::optional<std::size_t> maxSize{};
    std::optional<outline::Outline> start{};  ///< As the user gave it.
    double seconds = 0;
    std::vector<Milestone> history{};
    std::vector<std::string> islands{};  ///< From `saveState`.
};

[[nodiscard]] std::uint64_t fingerprint(const Examples& examples);

[[nodiscard]] std::string saveCheckpoint(const Checkpoint& checkpoint);
[[nodiscard]] Checkpoint loadCheckpoint(std::string_view bytes);

[[nodiscard]] std::string saveState(const SearchState& state);
[[nodiscard]] SearchState loadState(std::string_view text, const Problem& problem);

}  // namespace menagerie::evolve
