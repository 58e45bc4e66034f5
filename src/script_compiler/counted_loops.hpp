#pragma once

#include "script_compiler/draft.hpp"

namespace menagerie::script_compiler {

/// Turns `i = first, while i <= limit ... i = i + step` into a counted loop, where the body leaves those alone and
/// nothing reads `i` outside such loops. Returns whether there was one.
bool makeCountedLoops(Draft& draft);

/// Has a loop count from 0 and not from 1 where that is shorter, as it is when the counter is an index.
void countFromZero(Draft& draft);

}  // namespace menagerie::script_compiler
