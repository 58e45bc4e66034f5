#pragma once

#include "yazoo/interp/machine.hpp"

namespace menagerie::yazoo {

/// Runs the top frame from its instruction on, until `base`, which is it or a frame below it, has returned.
/// An error that no trap in those frames catches is thrown on, with the frames left as they were.
/// With `isNew`, the top frame is `base` and has just been started.
void interpret(Machine& machine, Frame& base, bool isNew = false);

/// Runs the top frame, which has just been started, to its end; in generated code if it has any.
void finishFrame(Machine& machine);

}  // namespace menagerie::yazoo
