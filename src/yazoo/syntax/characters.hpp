#pragma once

#include <cstddef>
#include <string_view>

#include "yazoo/syntax/compile_error.hpp"

namespace menagerie::yazoo::syntax {

/// The length in bytes of the letters, digits and underscores that `text` starts with. Any non-ASCII character is a
/// letter, except those that word processors and web pages put in place of spaces, quotes and minus signs.
[[nodiscard]] std::size_t wordLength(std::string_view text);

/// The error for the character at `offset`, which starts nothing in Yazoo.
[[nodiscard]] CompileError unknownCharacter(std::string_view text, std::size_t offset);

}  // namespace menagerie::yazoo::syntax
