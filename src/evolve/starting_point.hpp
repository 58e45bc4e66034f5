#pragma once

#include "evolve/search/problem.hpp"

namespace menagerie::evolve {

/// Code for the search that does what a user's program does, and gives `problem` what that code needs: its variables,
/// its texts and enough fuel. Ports go with the columns of their names. Throws `Error` if they do not.
[[nodiscard]] outline::Code adopt(Problem& problem, const outline::Outline& program);

}  // namespace menagerie::evolve
