#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "support/allowance.hpp"
#include "yazoo/bytecode/opcode.hpp"
#include "yazoo/bytecode/words.hpp"

namespace menagerie::yazoo {

/// Operators may nest this deep, so that the passes after the verifier can recurse.
inline constexpr std::size_t kMaxNesting = 1000;

/// One operator of verified bytecode.
struct Node {
    Opcode opcode = Opcode::End;
    std::uint16_t levels = 0;  ///< How deep its operands nest.
    std::uint32_t word = 0;    ///< Index of the operator's first word, from 0.
    std::uint32_t end = 0;     ///< Index just past its last word; for braces, past their final 0.
    /// The fixed operand: flags, an ID, a block number, an slong, a double's bits or a string's length.
    /// For a jump, the index of the word that it lands on.
    Word immediate = 0;
    /// The operands in bytecode order. For braces, the sentences, code markers included, without the final 0.
    std::vector<Node> operands;
};

/// Bytecode that has passed every check.
struct VerifiedCode {
    std::vector<Word> words;  ///< 8-byte words up to and including the script's final 0.
    Node script;              ///< As braces, but `word` is 0 and is the first sentence's.
    bool hadTrailingWords = false;

    [[nodiscard]] std::string_view bytes() const;
    /// The bytes of a string constant.
    [[nodiscard]] std::string_view text(const Node& constant) const;
};

struct VerifyError {
    int code = 0;          ///< A run-time error code.
    std::size_t word = 0;  ///< From 0.
    std::string detail;
};

/// Checks bytecode of 8-byte words. `allowance` also pays for the form in which a machine will hold the script.
[[nodiscard]] std::variant<VerifiedCode, VerifyError> verify(std::string_view bytes, Allowance allowance = {});

/// The same checks for the script that `bytes` starts with, whatever follows its final 0. The nodes count words of
/// the given size.
[[nodiscard]] std::variant<Node, VerifyError> decodeScript(std::string_view bytes, WordSize size,
                                                           Allowance allowance = {});

}  // namespace menagerie::yazoo
