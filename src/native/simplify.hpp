#pragma once

#include "native/function.hpp"

namespace menagerie::native {

/// Folds constants and applies the identities that need no knowledge of the path taken. Returns the value that
/// `instruction` equals, or else none, having put it in canonical form: a constant operand of a commutative
/// operation comes second, and an address holds no arithmetic that it could absorb.
/// `instruction` must not lie in the function, to which constants may be added.
[[nodiscard]] ValueId simplify(Function& function, Instruction& instruction);

/// The bits of a value after a store and a load of `storage`.
[[nodiscard]] std::int64_t narrowBits(std::int64_t bits, Storage storage);

}  // namespace menagerie::native
