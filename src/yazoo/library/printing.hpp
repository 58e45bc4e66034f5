#pragma once

#include <string>

#include "yazoo/library/library_call.hpp"

namespace menagerie::yazoo {

/// Appends a value as `print_string` writes it.
void appendAsString(const LibraryCall& call, std::string& out, const Value& value);

/// Writes to the script's output.
void writeOutput(const BuiltinCall& call, std::string_view text);

}  // namespace menagerie::yazoo
