#pragma once

#include "script_compiler/draft.hpp"

namespace menagerie::script_compiler {

/// Puts constants in the place of variables, drops checks that cannot fail and code that does nothing, and makes
/// counted loops. It leaves each list with bounds on its length.
void simplify(Draft& draft);

}  // namespace menagerie::script_compiler
