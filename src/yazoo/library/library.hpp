#pragma once

#include "yazoo/bytecode/name_table.hpp"
#include "yazoo/objects/object_space.hpp"

namespace menagerie::yazoo {

/// Builds the last stop of every script's search path. The library's names are added to `names`, after the script's.
[[nodiscard]] Scope* makeLibrary(ObjectSpace& space, NameTable& names);

}  // namespace menagerie::yazoo
