#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "evolve/lanes/batch.hpp"
#include "outline/outline.hpp"

namespace menagerie::evolve {

/// One node of an outline, with the rows of its operands worked out. Lanes that a branch or a loop leaves out are
/// parked in the row `result`, as a mask, until their turn comes again.
struct LaneStep {
    /// The rows that follow `result` in a counted loop.
    static constexpr std::uint32_t kCounter = 1, kLimit = 2, kStride = 3;

    outline::Kind kind = outline::Kind::Stop;
    bool isEntry = false;   ///< A loop has two steps: this one above its body, and one below it.
    bool mayLeave = false;  ///< The loop has a Break or a Stop in it.
    std::uint32_t result = 0;
    std::array<std::uint32_t, 3> operands{};
    std::uint32_t target = 0;  ///< A list, or the step to go to: past the block, or for a loop's second step, into it.
};

struct LaneList {
    Row* length;
    Row* items;
    /// Of a list that is written, which has one spare row after these.
    std::int32_t capacity;
};

/// A pass of a While costs this many of a counted loop, since one that runs long has most likely hung.
inline constexpr std::int32_t kFuelOfWhile = 8;

/// The code for one instruction set.
struct Kernels {
    std::string_view name;
    /// Returns false, at once, if a list overflows or a lane uses up its `fuel` of loop passes.
    bool (*run)(std::span<const LaneStep> steps, Row* rows, const LaneList* lists, std::int32_t fuel);
    /// How far apart the numbers are.
    void (*compareNumbers)(const Row& found, const Row& expected, ErrorRow& distance);
    /// The places at which the lists differ, and how far apart they are in all.
    void (*compareLists)(const ListRows& found, const ListRows& expected, ErrorRow& places, ErrorRow& distance);
};

/// Those that this processor can run, the fastest first. All give the same results.
[[nodiscard]] std::span<const Kernels> availableKernels();

}  // namespace menagerie::evolve
