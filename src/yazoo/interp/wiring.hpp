#pragma once

#include "yazoo/lower/block.hpp"

namespace menagerie::yazoo {

/// Decides which instructions hand their results straight to the next, and gives each its routines.
void chooseRoutines(Block& block);

}  // namespace menagerie::yazoo
