#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <unordered_set>

#include "beast/machine.hpp"
#include "loops/loop_shape.hpp"
#include "loops/step_meter.hpp"

namespace menagerie::beast {

/// The variables that a link or a stack has been seen to reach while a loop also named them.
using AliasedVariables = std::unordered_set<std::int32_t>;

/// The state argument of a compiled loop.
struct Frame {
    static constexpr std::size_t kMostHeld = 24;

    loops::LoopFrame loop;
    std::int32_t* values = nullptr;
    std::uint8_t* flags = nullptr;
    std::uint64_t flatSize = 0;
    std::uint64_t randomCounter = 0;
    std::array<std::int32_t, kMostHeld> held{};
};

/// What a compiled loop assumes about the variables that it names, and where it keeps them.
///
/// The busiest are held in registers. Those carry `kHeld` while the code runs, so the one test that a link or a stack
/// makes of its target also finds out whether memory is stale.
struct LoopPlan {
    struct Variable {
        std::uint8_t flags = 0;    ///< As they were when the loop was compiled.
        std::uint8_t assumed = 0;  ///< The bits of `flags` that must still be so at each entry.
        bool written = false;
        double weight = 0;
        std::optional<std::size_t> heldAt;  ///< In `Frame::held`.
    };

    std::map<std::int32_t, Variable> variables;
    /// Those that can be compiled, by address. The code leaves the others to the interpreter.
    std::map<loops::Position, Instruction> instructions;
    bool usesRandom = false;
};

[[nodiscard]] LoopPlan planLoop(const loops::LoopShape& shape, Machine& machine, const AliasedVariables& aliased);

}  // namespace menagerie::beast
