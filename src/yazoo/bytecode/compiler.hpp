#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "support/allowance.hpp"
#include "yazoo/bytecode/name_table.hpp"
#include "yazoo/syntax/compile_error.hpp"

namespace menagerie::yazoo {

/// Ties a word of bytecode to the byte of text that it came from. Both count from 0.
struct SourcePlace {
    std::uint32_t word = 0;
    std::uint32_t offset = 0;
};

struct CompiledScript {
    std::string bytes;                   ///< Always passes `verify`.
    std::vector<SourcePlace> sentences;  ///< The start of each bytecode sentence, in order of word.
    std::vector<SourcePlace> operators;  ///< The sign or name behind each operator, in order of word.

    /// `sentences` as `compile` hands them to a script: pairs of words, the character and then the word, from 1.
    [[nodiscard]] std::string placeMarkers() const;
};

/// The plain translation of `text`. New names and tokens go into `names`, which a failure leaves as it was.
[[nodiscard]] std::variant<CompiledScript, CompileError> compile(std::string_view text, NameTable& names,
                                                                 Allowance allowance = {});

}  // namespace menagerie::yazoo
