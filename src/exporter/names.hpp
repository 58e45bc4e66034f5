#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "exporter/program.hpp"

namespace menagerie::exporter {

/// The variables that a routine mentions, with its parameters, in rising order.
[[nodiscard]] std::set<std::int32_t> variablesOf(const Routine& routine);

/// The ports, and the shared variables that any routine mentions.
[[nodiscard]] std::set<std::int32_t> globalsOf(const Program& program);

/// An identifier for each variable that is used, by number. They are ASCII, as near to the names as can be, no word of
/// `reserved`, which has spaces between them, and distinct within each routine.
[[nodiscard]] std::vector<std::string> identifiersOf(const Program& program, std::string_view reserved);

/// Text that is harmless in a comment of any language.
[[nodiscard]] std::string commentText(std::string_view text);

}  // namespace menagerie::exporter
