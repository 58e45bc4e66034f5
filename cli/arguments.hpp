#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "invocation.hpp"

namespace menagerie::cli {

/// Reads the words after the program's name. Throws a `Failure` if they make no sense.
[[nodiscard]] Invocation parseArguments(std::vector<std::string> words);

/// A "did you mean" if `word` is nearly the name of a command; otherwise empty.
[[nodiscard]] std::string suggestCommand(std::string_view word);

}  // namespace menagerie::cli
