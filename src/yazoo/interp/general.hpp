#pragma once

#include "yazoo/interp/machine.hpp"

namespace menagerie::yazoo {

/// Runs the instruction of the top frame by the full rules of the language. The fast paths of the interpreter and of
/// generated code both fall back on this. It takes any instruction but those that jump without a condition or change
/// frames, and returns whether its jump is to be taken. It is a safe point.
bool runGeneral(Machine& machine);

}  // namespace menagerie::yazoo
