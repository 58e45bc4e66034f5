#pragma once

#include <cstddef>
#include <string_view>
#include <variant>

#include "support/allowance.hpp"
#include "yazoo/syntax/compile_error.hpp"
#include "yazoo/syntax/tree.hpp"

namespace menagerie::yazoo::syntax {

/// Bounds the parser's recursion. A chain such as `a + b + c` needs none, so a tree can still be deeper than this.
inline constexpr std::size_t kMaxParserDepth = 1024;

/// Parses a whole script, in time proportional to its length.
[[nodiscard]] std::variant<Tree, CompileError> parse(std::string_view text, Allowance allowance = {});

/// The error for an expression that is nested deeper than the parser, the bytecode or the thread's stack allows.
[[nodiscard]] CompileError nestedTooDeeply(std::size_t offset, bool forStack = false);

}  // namespace menagerie::yazoo::syntax
