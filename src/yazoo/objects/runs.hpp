#pragma once

#include <cstddef>

#include "yazoo/objects/number.hpp"

/// Loops over numbers that lie side by side, written so that the compiler vectorises them. Each gives exactly what
/// taking the numbers one by one would.
namespace menagerie::yazoo {

struct Run {
    Kind kind;
    std::byte* data;
    std::size_t count;
};

/// Repeats the first element of a run of numbers or strings.
void fillRun(const Run& run);
/// Copies numbers into a run of another kind. Returns false, having written nothing, if one might not fit.
[[nodiscard]] bool convertRun(const Run& target, Kind kind, const std::byte* source);
/// For runs of one kind. `right` has the same count, or a single number.
[[nodiscard]] bool runsAreEqual(const Run& left, const Run& right);

[[nodiscard]] WideInteger sumOfIntegers(const Run& run);
/// Adds doubles or singles to `total`, in order, since any other order would round differently.
[[nodiscard]] double addReals(double total, const Run& run);
/// The first of the least or the greatest, or NaN if there is one. The run must not be empty.
[[nodiscard]] Number extremeOf(const Run& run, Ordering wanted);

}  // namespace menagerie::yazoo
