#pragma once

#include "outline/outline.hpp"
#include "script_compiler/draft.hpp"

namespace menagerie::script_compiler {

/// The outline of a simplified draft. It has the ports, and of all else only what its code uses.
[[nodiscard]] outline::Outline lower(const Draft& draft);

}  // namespace menagerie::script_compiler
