#pragma once

#include <span>
#include <string>
#include <vector>

#include "outline/outline.hpp"

namespace menagerie::outline {

/// BEAST assembly that does what a well-formed outline does. It begins with `heading`, as comments. Its ports are the
/// outline's inputs and outputs, variables before lists, and those whose names are legal keep them.
[[nodiscard]] std::string writeAssembly(const Outline& outline, std::span<const std::string> heading = {});

/// A distinct legal assembly name for each text. One that is legal already stays as it is, unless it is a repeat.
[[nodiscard]] std::vector<std::string> identifiersFor(std::span<const std::string> names);

}  // namespace menagerie::outline
