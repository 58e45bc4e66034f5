#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "evolve/search/random.hpp"

namespace menagerie::evolve {

/// Lexicase selection: the tests are taken in a random order, and each keeps only the candidates that do best on it.
/// So a program that alone gets one hard case right has children, however badly it does on the whole.
class Lexicase {
public:
    /// What one thread needs for selecting.
    struct Scratch {
        std::vector<std::uint32_t> tests;
        std::vector<std::uint32_t> pool;
    };

    /// What tells one program's errors from another's.
    [[nodiscard]] static std::uint64_t hashOf(std::span<const float> errors);

    /// `errors` has the same number for each program, one program after another, and `hashes` one for each.
    void prepare(std::span<const float> errors, std::span<const std::uint64_t> hashes);
    /// Programs with the same errors, which no test could choose between.
    [[nodiscard]] std::span<const std::uint32_t> select(Random& random, Scratch& scratch) const;

private:
    void group(std::span<const std::uint64_t> hashes);

    std::size_t tests_ = 0;
    std::size_t groups_ = 0;
    std::vector<std::uint32_t> members_;  ///< Sorted by group.
    std::vector<std::uint32_t> firstMembers_;
    std::vector<float> errorsByTest_;
    /// The groups that are best on each test, since the first step of a selection is most of its work.
    std::vector<std::vector<std::uint32_t>> elites_;

    std::vector<std::uint32_t> table_;
    std::vector<std::uint32_t> groupOf_;
};

}  // namespace menagerie::evolve
