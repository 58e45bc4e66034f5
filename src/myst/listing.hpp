#pragma once

#include <cstddef>
#include <string>

#include "myst/bytecode.hpp"
#include "myst/value.hpp"

namespace menagerie::myst {

/// One instruction of the program as assembly.
[[nodiscard]] std::string format(const Program& program, std::size_t index);

/// A value in a few words, however large it is.
[[nodiscard]] std::string summaryOf(const Value& value);

/// Assembly that gives the same bytes again.
[[nodiscard]] std::string listingOf(const Program& program, Allowance allowance = {});

}  // namespace menagerie::myst
