#pragma once

#include <span>

#include "yazoo/objects/object_space.hpp"

namespace menagerie::yazoo::foreign {

using Routine = int (*)(int argc, char** argv);

/// Calls a routine of a `UserFunctionSet` as `userfn.h` describes, and returns what it returns.
int runRoutine(ObjectSpace& space, Routine routine, std::span<const Value> arguments);

}  // namespace menagerie::yazoo::foreign
