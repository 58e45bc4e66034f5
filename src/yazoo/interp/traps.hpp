#pragma once

#include "yazoo/interp/machine.hpp"

namespace menagerie::yazoo {

void beginTrap(Machine& machine);
/// Sets the error and warning registers, and returns the error code.
[[nodiscard]] Value endTrap(Machine& machine);

/// Sends `error`, raised in the top frame, to a trap in `base` or a frame above it; or returns, if that is what it
/// means. Afterwards the top frame and its instruction say where to go on. Returns false if it is not for these frames.
[[nodiscard]] bool recover(Machine& machine, const ScriptError& error, const Frame& base);

}  // namespace menagerie::yazoo
