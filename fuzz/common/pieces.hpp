#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/target.hpp"

/// Mutation of inputs that are a row of lines, words or instructions.
namespace menagerie::fuzz {

using Pieces = std::vector<std::string>;

[[nodiscard]] std::string join(const Pieces& pieces);
/// Drops, repeats, replaces or swaps pieces.
[[nodiscard]] std::string rearrange(Pieces pieces, Random& random);
/// Inserts a few neighbours from `donor`.
[[nodiscard]] std::string splice(Pieces pieces, const Pieces& donor, Random& random);

/// Rearranges lines, or puts in a name or a number in place of another.
[[nodiscard]] std::string mutateText(std::string_view text, Random& random);
[[nodiscard]] std::string crossText(std::string_view text, std::string_view donor, Random& random);

/// A small number, or one at the edge of some integer type.
[[nodiscard]] std::int64_t awkwardInteger(Random& random);

}  // namespace menagerie::fuzz
