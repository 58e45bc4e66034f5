#pragma once

#include <cstdint>
#include <vector>

#include "yazoo/objects/object_space.hpp"

namespace menagerie::yazoo {

/// For each place, the element that goes there. Both count from 0.
using Order = std::vector<std::uint32_t>;

/// Equal numbers keep their order, and NaN goes last in either direction. A long run takes linear time.
[[nodiscard]] Order orderOfRun(ObjectSpace& space, const Run& numbers, bool descending);

}  // namespace menagerie::yazoo
