#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "exporter/flow.hpp"

namespace menagerie::exporter {

/// Where a block belongs in nested code. Unless it is listed by another, it goes where the only jump to it is.
struct Nesting {
    bool isListed = false;
    bool isLoopHead = false;
    std::vector<std::size_t> followers;  ///< Where its branches meet again, in order.
    std::vector<std::size_t> afterLoop;  ///< What follows the loop that it begins, in order.
};

/// One for each block. Nothing if a loop can be entered in two places, or if finding out takes too long.
[[nodiscard]] std::optional<std::vector<Nesting>> findNesting(const Flow& flow);

/// Whether the block ends the program so soon that a copy of it reads better than a jump to it.
[[nodiscard]] bool isShortEnding(const Block& block);

}  // namespace menagerie::exporter
