#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include "outline/outline.hpp"

namespace menagerie::outline {

/// Of blocks, and of expressions. It lets those who walk an outline recurse.
inline constexpr std::size_t kDeepestNesting = 1100;
/// The capacities of all lists together.
inline constexpr std::int64_t kMostItems = std::int64_t{1} << 22;
/// The most bytes that a BEAST instruction can store as a string.
inline constexpr std::size_t kLongestText = 32767;
/// Of variables, of lists, of texts and of routines: as many as a node's slot can tell apart.
inline constexpr std::size_t kMostSlots = std::size_t{1} << 16;

/// What is wrong with an outline that may hold anything; nothing if it is well-formed.
[[nodiscard]] std::optional<std::string> findFlaw(const Outline& outline);

}  // namespace menagerie::outline
