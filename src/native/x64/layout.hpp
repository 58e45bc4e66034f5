#pragma once

#include "native/x64/allocator.hpp"

namespace menagerie::native::x64 {

/// The order in which blocks are written.
struct Layout {
    /// Hot blocks, then cold ones. A loop that tests at its top has that test moved to its bottom.
    std::vector<BlockId> order;
    /// Where a jump to each block should go: past the blocks that would only jump on, which are left out.
    std::vector<BlockId> destinations;
};

[[nodiscard]] Layout layOut(const Function& function, const Allocation& allocation);

}  // namespace menagerie::native::x64
