#pragma once

#include "yazoo/objects/object_space.hpp"

/// Constructors that only declare fields need run only once: later instances are clones of what they built.
namespace menagerie::yazoo {

/// A new instance, as the constructors of `prototype` would build it under `paths`.
[[nodiscard]] Variable* instantiate(ObjectSpace& space, const Variable& prototype, Cell* paths);

}  // namespace menagerie::yazoo
