#pragma once

#include "yazoo/library/library.hpp"
#include "yazoo/prompt/session.hpp"

namespace menagerie::yazoo {

/// The names that fit the end of `text`: after a dot, members; else all that the prompt can see. It runs no code.
[[nodiscard]] Completion completeWord(Library& library, std::string_view text);

}  // namespace menagerie::yazoo
