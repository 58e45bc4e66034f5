#pragma once

#include <memory>

#include "evolve/islands.hpp"

namespace menagerie::cli {

/// The processes that this one searches with. `menagerie` and `menagerie-mpi` differ in this function alone.
[[nodiscard]] std::unique_ptr<evolve::Islands> joinIslands();

}  // namespace menagerie::cli
