#pragma once

#include <optional>

#include "yazoo/syntax/tree.hpp"

namespace menagerie::yazoo {

/// Whether `expression` is a constant, arithmetic or a call of a built-in, and so has no variable behind it.
[[nodiscard]] bool isComputed(const syntax::Expression& expression);

/// The flags of the define that makes a token of a sentence that is only `value`; nothing if it gets no token.
[[nodiscard]] std::optional<unsigned> tokenFlags(const syntax::Expression& value);

/// The flags of an operator of the define family; nothing for any other symbol, `=!` included.
[[nodiscard]] std::optional<unsigned> defineFlags(syntax::Symbol symbol);

}  // namespace menagerie::yazoo
