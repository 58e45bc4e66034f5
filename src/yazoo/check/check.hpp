#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "yazoo/bytecode/error_code.hpp"
#include "yazoo/syntax/tree.hpp"

namespace menagerie::yazoo::check {

/// Something that compiles but is most likely not what was meant.
struct Finding {
    ErrorCode code{};  ///< The error that it leads to, or the nearest in kind.
    std::size_t offset = 0;
    std::string message;
    std::string hint;
};

/// The names that every script has.
struct LibraryNames {
    std::vector<std::string_view> all;
    /// Those that make members, or any names, which the source does not show.
    std::vector<std::string_view> makingMembers{};
    std::vector<std::string_view> makingNames{};
};

/// The likely mistakes in a script, in order of place. The rules keep silent when in doubt.
/// The script must have compiled, since that is what bounds the depth of its tree.
[[nodiscard]] std::vector<Finding> findMistakes(const syntax::Tree& tree, const LibraryNames& library);

}  // namespace menagerie::yazoo::check
