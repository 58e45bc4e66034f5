#pragma once

#include <cstddef>
#include <cstdint>
#include <tuple>
#include <vector>

#include "evolve/search/tidy.hpp"
#include "outline/outline.hpp"

namespace menagerie::evolve {

/// A program that has been run on all the cases.
struct Champion {
    outline::Code code{};
    std::size_t errors = SIZE_MAX;  ///< The cases that it gets wrong.
    double distance = 0;            ///< A sum that grows with how wrong they are.

    [[nodiscard]] bool isBetterThan(const Champion& other) const {
        return std::tuple(errors, distance, complexity(code)) <
               std::tuple(other.errors, other.distance, complexity(other.code));
    }
};

/// All that decides how a search goes on. A search is a series of attempts, each of which begins anew.
struct SearchState {
    std::uint64_t generation = 0;
    std::uint64_t executions = 0;
    Champion best{};
    std::size_t solutions = 0;      ///< The attempts that ended with no errors.
    std::uint64_t firstSolved = 0;  ///< The executions at the end of the first of them.

    // The current attempt.
    std::uint64_t attempt = 0;
    std::uint64_t age = 0;           ///< In generations.
    std::uint64_t lastProgress = 0;  ///< The age at which its leader last got better.
    Champion leader{};               ///< Once it has no errors, the generations only simplify it.
    std::vector<outline::Code> population{};
    std::vector<std::uint32_t> sample{};     ///< The cases that the population was run on.
    std::vector<std::uint32_t> hardCases{};  ///< Some that a good program got wrong of late.
    std::vector<outline::Code> migrants{};   ///< From other islands, for the next generation.
};

}  // namespace menagerie::evolve
