#pragma once

#include "support/allowance.hpp"
#include "yazoo/objects/object_space.hpp"

namespace menagerie::yazoo {

/// Holds the work of a built-in to the script's limits: its memory counts on top of the heap.
[[nodiscard]] inline Allowance allowanceOf(ObjectSpace& space) {
    return Allowance([&space](std::size_t spentBytes) {
        space.checkStop();
        space.heap.requireWorkingRoom(spentBytes);
    });
}

}  // namespace menagerie::yazoo
