#pragma once

#include "yazoo/interp/machine.hpp"

namespace menagerie::yazoo {

/// What a trap that has met nothing sets to 0.
inline constexpr std::array kTrapRegisters{RegisterId::WarningCode, RegisterId::WarningIndex, RegisterId::ErrorIndex,
                                           RegisterId::ErrorCode};

/// `end` is the trap's `TrapEnd`.
inline void beginTrap(Machine& machine, Frame& frame, Instruction* end) {
    machine.traps.push_back({&frame, end, machine.space.creationCount});
}
/// Sets the error and warning registers, and returns the error code.
[[nodiscard]] Value endTrap(Machine& machine);

/// The error that the instruction of the top frame is about to raise, if it is a common one and a trap will take it.
/// Such an error needs no message, and can reach its trap without unwinding the C++ stack, which takes microseconds.
[[nodiscard]] std::optional<ScriptError> foreseeError(Machine& machine);

/// Sends `error`, raised in the top frame, to a trap in `base` or a frame above it; or returns, if that is what it
/// means. Afterwards the top frame and its instruction say where to go on. Returns false if it is not for these frames.
[[nodiscard]] bool recover(Machine& machine, const ScriptError& error, const Frame& base);

}  // namespace menagerie::yazoo
