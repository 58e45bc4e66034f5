#pragma once

#include "evolve/search/problem.hpp"
#include "outline/outline.hpp"

namespace menagerie::evolve {

/// The whole program for code that the search found. The search sees text as integers and any number as a boolean; this
/// prints the text, and makes each boolean 0 or 1.
[[nodiscard]] outline::Outline present(const Problem& problem, const outline::Code& code);

}  // namespace menagerie::evolve
