#pragma once

#include <memory>

#include "loops/hot_loops.hpp"
#include "myst/machine.hpp"

namespace menagerie::myst {

/// Myst's side of a loop that is about to be compiled.
[[nodiscard]] std::unique_ptr<loops::CompiledLoop> makeLoop(Machine& machine);

}  // namespace menagerie::myst
