#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <variant>

#include "yazoo/bytecode/verifier.hpp"
#include "yazoo/bytecode/words.hpp"

namespace menagerie::yazoo {

/// A number that a narrow word cannot hold.
struct WordOverflow {
    std::size_t word = 0;  ///< Of its operator.
    Word value = 0;
};

/// Writes `script`, which was decoded from `bytes` with words of size `from`, with words of size `to`.
[[nodiscard]] std::variant<std::string, WordOverflow> changeWordSize(const Node& script, std::string_view bytes,
                                                                     WordSize from, WordSize to);

}  // namespace menagerie::yazoo
