#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "evolve/search/lexicase.hpp"
#include "evolve/search/mutator.hpp"
#include "evolve/search/surveyor.hpp"
#include "evolve/search/workers.hpp"

namespace menagerie::evolve {

struct SearchSettings {
    std::uint64_t seed = 1;
    std::size_t island = 0;
    std::size_t mostNodes = 100;
    outline::Code start{};  ///< Where attempts begin, if not from nothing.
    /// Whether a program may be the result.
    std::function<bool(const outline::Code&)> isAcceptable = [](const outline::Code&) { return true; };
};

/// The search for one problem, a generation at a time. Its course depends on the problem and the settings alone: not on
/// the threads, the budget or the clock.
class Search {
public:
    /// The problem must outlive it.
    Search(const Problem& problem, SearchSettings settings, std::size_t threads, SearchState state = {});

    void step();
    /// No step takes more executions than this.
    [[nodiscard]] std::uint64_t mostPerStep() const;
    /// Whether it has a program without errors, and has stopped looking for a plainer one.
    [[nodiscard]] bool isFinished() const;
    [[nodiscard]] const SearchState& state() const { return state_; }
    [[nodiscard]] Surveyor& surveyor() { return surveyor_; }

    /// The leader, if it has got better within so many generations and is still on its way.
    [[nodiscard]] const outline::Code* emigrant(std::uint64_t generations) const;
    /// Lets a program from another island into the next generation.
    void welcome(outline::Code migrant);

private:
    struct Worker {
        Judge judge;
        Mutator mutator;
        Lexicase::Scratch scratch{};
    };

    void beginAttempt();
    /// Sets the limits of the attempt that the state names.
    void applyLimits();

    void breed();
    void drawSample();
    void breedOne(Worker& worker, std::size_t index);
    const outline::Code& selectParent(Worker& worker, Random& random) const;
    void prepareTests(std::size_t programs);
    void test(Judge& judge, const outline::Code& code, std::size_t index);
    void surveyFrontRunners();
    void simplifyLeader();

    void makeLeader(Champion champion);
    void keepHardCases(std::span<const std::uint32_t> wrongCases, Random& random);
    std::uint64_t takeExecutions();
    [[nodiscard]] Random randomFor(std::uint64_t purpose) const;

    const Problem& problem_;
    SearchSettings settings_;
    SearchState state_;
    std::size_t mostNodes_ = 0;

    Surveyor surveyor_;
    std::vector<Batch> sample_;
    std::vector<outline::Code> children_;
    // By program.
    std::vector<float> errors_;
    std::vector<std::uint64_t> hashes_;
    std::vector<std::uint32_t> wrongCounts_;
    Lexicase lexicase_;

    std::vector<Worker> workers_;
    Workers threads_;
};

}  // namespace menagerie::evolve
