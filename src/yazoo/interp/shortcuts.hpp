#pragma once

#include "yazoo/interp/machine.hpp"

namespace menagerie::yazoo {

enum class Shortcut { None, Next, Jump };

/// Runs the instruction of the top frame if it is a common case of one that has no fast path in the engines themselves,
/// and says what is next. If not, it changes nothing. It takes all the quick defines, which the general way follows.
[[nodiscard]] Shortcut takeShortcut(Machine& machine);

}  // namespace menagerie::yazoo
