#pragma once

#include <memory>

#include "beast/loop_plan.hpp"
#include "beast/machine.hpp"
#include "loops/hot_loops.hpp"

namespace menagerie::beast {

/// BEAST's side of a loop that is about to be compiled. As it runs it adds to `aliased`, for the next attempt.
[[nodiscard]] std::unique_ptr<loops::CompiledLoop> makeLoop(Machine& machine, AliasedVariables& aliased);

}  // namespace menagerie::beast
