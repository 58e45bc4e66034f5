#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "outline/outline.hpp"

namespace menagerie::outline {

/// By the name of an input, the value or the items that it has unless the host gives it others.
using Defaults = std::map<std::string, std::vector<std::int32_t>>;

/// BEAST assembly that does what a well-formed outline does. It begins with `heading`, as comments. Its ports are the
/// outline's inputs and outputs, variables before lists, and those whose names are legal keep them.
[[nodiscard]] std::string writeAssembly(const Outline& outline, std::span<const std::string> heading = {},
                                        const Defaults& defaults = {});

/// A distinct legal assembly name for each text. One that is legal already stays as it is, unless it is a repeat.
[[nodiscard]] std::vector<std::string> identifiersFor(std::span<const std::string> names);

}  // namespace menagerie::outline
