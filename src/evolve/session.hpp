#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "evolve/checkpoint.hpp"
#include "evolve/evolved_program.hpp"
#include "evolve/islands.hpp"
#include "evolve/search/search.hpp"

namespace menagerie::evolve {

/// What a run is given besides its `Options`.
struct Extras {
    std::optional<outline::Outline> start{};
    /// It decides the seed, the size and the start, and the executions unless the options have a limit.
    std::optional<Checkpoint> resumed{};
    /// Given the bytes of a checkpoint every few seconds, and at the end. Only island 0 calls it.
    std::function<void(std::string_view)> saveCheckpoint{};
};

/// One run of the search, from its beginning or a checkpoint to the end of its budget.
class Session {
public:
    /// The examples and the islands must outlive it. Throws `Error`.
    Session(const Examples& examples, Options options, Extras extras, Islands& islands);

    /// Returns the best program, pruned. Every island must call it, but only island 0 prunes.
    [[nodiscard]] EvolvedProgram run();

    [[nodiscard]] Progress progress() const;
    [[nodiscard]] const Problem& problem() const { return problem_; }
    [[nodiscard]] const std::vector<Milestone>& history() const { return record_.history; }
    [[nodiscard]] std::uint64_t seed() const { return record_.seed; }

private:
    /// What an island tells the others after each round.
    struct News {
        std::uint64_t executions = 0;
        Champion best{};
        std::optional<outline::Code> emigrant{};
        bool wantsToStop = false;
        bool wantsCheckpoint = false;
    };

    void resume(Checkpoint checkpoint);
    [[nodiscard]] SearchSettings settingsFor(outline::Code start) const;
    [[nodiscard]] std::vector<News> exchange(const News& own);
    /// Takes in the news of all islands, and returns whether to go on.
    bool meet(bool isFirst);
    void recordBest(const Champion& champion);
    void writeCheckpoint();
    [[nodiscard]] double elapsed() const;

    Options options_;
    std::function<void(std::string_view)> saveCheckpoint_;
    Islands& islands_;
    Problem problem_;
    Checkpoint record_;
    std::optional<Search> search_;

    std::uint64_t generationsPerRound_;
    std::uint64_t executions_ = 0;
    Champion best_;
    std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
    double nextCheckpoint_ = 0;
};

}  // namespace menagerie::evolve
