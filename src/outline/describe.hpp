#pragma once

#include <string>
#include <vector>

#include "outline/outline.hpp"

namespace menagerie::outline {

/// One statement in the pseudo-code of listings and reports.
struct DescribedLine {
    std::size_t position = 0;  ///< Of its first node.
    std::size_t depth = 0;     ///< The blocks around it.
    std::string text;          ///< On one line, whatever the names and texts hold.
};

/// A line for each statement of `code`, and for each Else and End.
[[nodiscard]] std::vector<DescribedLine> describe(const Outline& outline, std::span<const Node> code);

/// The lines of `describe`, indented.
[[nodiscard]] std::string pseudoCode(const Outline& outline, std::span<const Node> code);

/// What `describe` calls the counter of a counted loop that lies within `depth` others. No variable or list is named
/// so.
[[nodiscard]] std::string counterName(const Outline& outline, std::size_t depth);

/// `text` as a literal of BEAST assembly, with its quotes.
[[nodiscard]] std::string quoteText(std::string_view text);

}  // namespace menagerie::outline
