#pragma once

#include <cstdint>

#include "beast/loop_plan.hpp"
#include "native/builder.hpp"

namespace menagerie::beast {

inline constexpr int kLongestChain = 4;  ///< Of links that generated code follows.

/// What the code of a loop returns.
enum class LoopExit : std::uint8_t {
    Other,
    IndirectAccess,  ///< A link or a stack of the instruction at the exit leads to a variable that is not plain.
};

/// Writes the IR of a loop, whose state argument is a `Frame`.
void writeLoop(const loops::LoopShape& shape, const LoopPlan& plan, Variables& variables, native::Builder& builder);

}  // namespace menagerie::beast
