#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "exporter/program.hpp"

namespace menagerie::exporter {

/// Statements that run one after another, and where to go on.
struct Block {
    std::int32_t address = 0;
    /// What is nested in them only prints or faults. Without successors, the last returns or faults.
    Statements statements{};
    /// With two successors, the first is for when this holds.
    Expression condition{};
    std::vector<std::size_t> successors{};
};

/// Block 0 comes first.
struct Flow {
    std::vector<Block> blocks;
    /// Whether a jump may go anywhere. Then block n is the instruction at address n, and no block has successors: each
    /// ends by assigning the next address to `kNextPlace`.
    bool isOpen = false;
};

/// The blocks that can be reached, each after all that lead to it except by going back in a loop.
[[nodiscard]] std::vector<std::size_t> forwardOrder(const Flow& flow);

/// Settles constant tests, skips empty blocks, and joins those that always run one after the other.
void straighten(Flow& flow);

/// Makes two tests that share a way on into one, with `Both` or `Either`.
void joinConditions(Flow& flow);

}  // namespace menagerie::exporter
