#pragma once

#include <span>

#include "yazoo/objects/value.hpp"

namespace menagerie::yazoo {

/// The text that `print_string` makes of single numbers and strings; null if there is anything else, or it is long.
/// A first value that is the text `extended` may have any length, and is appended to.
[[nodiscard]] Text* joinScalars(Heap& heap, std::span<const Value> values, const Text* extended);

}  // namespace menagerie::yazoo
