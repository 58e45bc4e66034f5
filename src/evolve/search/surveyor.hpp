#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "evolve/search/judge.hpp"
#include "evolve/search/search_state.hpp"

namespace menagerie::evolve {

void fillBatches(const Problem& problem, std::span<const std::uint32_t> cases, std::vector<Batch>& batches);

/// Runs programs on all the cases.
class Surveyor {
public:
    /// The problem must outlive it.
    explicit Surveyor(const Problem& problem);

    /// It gives up once there are more than `mostErrors`, and adds those that it has found to `wrongCases`.
    Champion survey(outline::Code code, std::size_t mostErrors = SIZE_MAX,
                    std::vector<std::uint32_t>* wrongCases = nullptr);

    /// Takes out, one by one, the parts that `champion` does as well without, and works out what is constant. It ends
    /// before its judge has run more than `budget` cases.
    [[nodiscard]] Champion prune(Champion champion, std::uint64_t budget);

    [[nodiscard]] Judge& judge() { return judge_; }

private:
    /// What could stand in place of the node at `at` and all that belongs to it, which ends at `end`.
    std::vector<outline::Code> simplerParts(const outline::Code& code, std::size_t at, std::size_t end);

    const Problem& problem_;
    Judge judge_;
    std::vector<Batch> batches_;
};

}  // namespace menagerie::evolve
