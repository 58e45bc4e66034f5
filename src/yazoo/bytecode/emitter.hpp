#pragma once

#include <cstddef>

#include "yazoo/bytecode/compiler.hpp"
#include "yazoo/syntax/tree.hpp"

namespace menagerie::yazoo {

/// Translates a tree to bytecode. Throws a `CompileError` if that would nest deeper than `kMaxNesting`, or if more
/// than `wordLimit` words would go to repeated operands.
[[nodiscard]] CompiledScript emitScript(const syntax::Tree& tree, NameTable& names, std::size_t wordLimit);

}  // namespace menagerie::yazoo
