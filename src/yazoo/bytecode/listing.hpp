#pragma once

#include <cstddef>
#include <string>

#include "yazoo/bytecode/name_table.hpp"
#include "yazoo/bytecode/verifier.hpp"

namespace menagerie::yazoo {

/// A whole script, one sentence a line. Without `names`, members are shown by ID.
[[nodiscard]] std::string disassemble(const VerifiedCode& code, const NameTable* names, Allowance allowance = {});

/// One sentence on one line, without a line break. A long one is cut short with "...".
[[nodiscard]] std::string disassembleSentence(const VerifiedCode& code, const Node& sentence, const NameTable* names);

/// The innermost sentence that `word` is part of, or null.
[[nodiscard]] const Node* sentenceAt(const VerifiedCode& code, std::size_t word);

}  // namespace menagerie::yazoo
