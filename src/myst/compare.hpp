#pragma once

#include <compare>
#include <span>

#include "myst/value.hpp"
#include "support/stop_signal.hpp"

/// All of these work at any depth of nesting, and throw `Stopped`.
namespace menagerie::myst {

/// Exact, even between an Integer and a Float that cannot hold it.
[[nodiscard]] std::partial_ordering compareNumbers(const Value& left, const Value& right);

[[nodiscard]] bool areEqual(const Value& left, const Value& right, const StopSignal& stop);

/// A map of key, value, key, value. A key that equals an earlier one only replaces that one's value.
/// Throws `OutOfMemory`.
[[nodiscard]] Value makeMap(std::span<const Value> pairs, MemoryBudget& budget, const StopSignal& stop);

}  // namespace menagerie::myst
