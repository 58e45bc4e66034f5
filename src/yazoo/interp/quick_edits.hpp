#pragma once

#include <cstdint>

#include "yazoo/interp/frame.hpp"

/// The short way to insert and delete the elements of an array.
namespace menagerie::yazoo {

/// Whether `frame`, or one below it, runs in an element of `column` or points at one, or at indices of `array`.
std::int64_t pointsInto(const Variable* array, const Variable* column, Frame* frame) noexcept;

/// Puts `change` new elements into `array` behind the `first` ones, or takes that many out if it is negative. It does
/// so if no buffer has to grow and nothing points at what moves. `callers` and the frames below it are searched for
/// that; the caller answers for its own. Returns 0, having changed nothing, where the general routine is needed.
std::int64_t editAtOnce(Variable* array, std::int64_t first, std::int64_t change, Frame* callers) noexcept;

}  // namespace menagerie::yazoo
