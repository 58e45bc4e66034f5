#pragma once

#include "yazoo/library/library_call.hpp"

namespace menagerie::yazoo {

/// `format`
[[nodiscard]] Value formatValues(LibraryCall& call);

}  // namespace menagerie::yazoo
