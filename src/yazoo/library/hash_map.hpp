#pragma once

#include <optional>
#include <vector>

#include "yazoo/library/library.hpp"

namespace menagerie::yazoo {

/// If `composite` is a hash map: each key followed by its value. A void value has a null variable.
[[nodiscard]] std::optional<std::vector<Span>> keysAndValues(Library& library, const Span& composite);

}  // namespace menagerie::yazoo
