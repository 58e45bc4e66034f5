#pragma once

#include "native/x64/target.hpp"

namespace menagerie::native::x64 {

/// Replaces the operations that the processor lacks or is slow at, and gives a register to each constant base
/// address that needs one.
void expandOperations(Function& function, const Target& target);

/// Takes constant terms out of the values that only exits use, and returns them, in step with `Function::lists`.
[[nodiscard]] std::vector<std::int64_t> deferExitAddends(Function& function);

/// Marks as `fused` the comparisons, loads and shifts that their users can compute on the way.
void fuseOperands(Function& function);

}  // namespace menagerie::native::x64
