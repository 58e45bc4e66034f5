#pragma once

#include <cstddef>

#include "outline/outline.hpp"

namespace menagerie::evolve {

[[nodiscard]] constexpr bool isComparison(outline::Kind kind) {
    return kind >= outline::Kind::Less && kind <= outline::Kind::NotEqual;
}

/// Makes a mutant fit to keep. It spells out what is implicit, such as the 0 in a variable that is never set, and takes
/// out what plainly does nothing: empty blocks, statements after a Break or a Stop, values that are overwritten at
/// once, and variables that nothing reads.
void tidy(outline::Code& code, const outline::Outline& frame);

/// Whether a While has a condition that nothing in it changes, and no other way out.
[[nodiscard]] bool hasEndlessLoop(const outline::Code& code);

/// The search keeps a bit for each open block in one word.
inline constexpr std::size_t kDeepestBlocks = 60;
/// The most blocks that lie one within another.
[[nodiscard]] std::size_t blockDepth(const outline::Code& code);
/// The most loops that lie one within another.
[[nodiscard]] std::size_t loopDepth(const outline::Code& code);

/// What simplifying makes smaller: mostly the number of nodes, but also the digits of constants and how unusual
/// the operators and loops are. Of the programs that fit the examples, the plainest is the likeliest to fit other
/// cases.
[[nodiscard]] std::size_t complexity(const outline::Code& code);

}  // namespace menagerie::evolve
