#pragma once

#include <variant>

#include "beast/image.hpp"
#include "exporter/refusal.hpp"
#include "outline/outline.hpp"

namespace menagerie::exporter {

/// A well-formed outline that prints the same and gives the same outputs, wherever the program does not fault. Ports
/// keep their names; one that is an array or a list becomes a list. A link is taken to stay within the array that it
/// was aimed at. The refusal names what has no counterpart.
[[nodiscard]] std::variant<outline::Outline, Refusal> liftOutline(const beast::Image& image);

}  // namespace menagerie::exporter
