#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "loops/loop_shape.hpp"
#include "loops/step_meter.hpp"
#include "myst/machine.hpp"
#include "native/builder.hpp"

namespace menagerie::myst {

/// The state argument of a compiled loop. Its slots hold the bits of the loop's locals, and then those of the top of
/// the stack. Their kinds are known without looking.
struct Frame {
    static constexpr std::size_t kMostLocals = 96;
    static constexpr std::size_t kMostStack = Machine::kSpareStack;

    loops::LoopFrame loop;
    std::array<std::int64_t, kMostLocals + kMostStack> slots{};
};

/// The kind of each slot that is in use.
using Kinds = std::vector<Kind>;

/// How a compiled loop's frame relates to the machine.
struct LoopLayout {
    std::vector<std::size_t> locals;  ///< The number of the local in each of the first slots.
    Kinds entry;
    std::vector<Kinds> exits;  ///< By the code that the loop returns.
};

/// Writes the IR of a loop, for the kinds that the machine's values have now.
[[nodiscard]] LoopLayout writeLoop(const loops::LoopShape& shape, const Machine& machine, native::Builder& builder);

}  // namespace menagerie::myst
