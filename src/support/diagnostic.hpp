#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace menagerie {

enum class Severity { Error, CompileError, Warning };

/// A place in a user's file. Bytecode without source has no line; `within` then says where, as in "word 12".
struct Location {
    std::string file;
    std::size_t line = 0;    ///< From 1; 0 if unknown.
    std::size_t column = 0;  ///< From 1, in characters.
    std::string lineText;    ///< The whole line, to be shown above the caret.
    std::string within;
};

/// One link in the chain of calls that led to an error.
struct CallRecord {
    std::string description;  ///< Such as "in 'advance', called".
    Location location;
    std::size_t repeats = 1;  ///< Deep recursion is folded into one record.
};

/// Anything that a machine has to tell the user about a program.
struct Diagnostic {
    Severity severity = Severity::Error;
    std::optional<long> code;
    std::string message;
    Location location;
    std::string hint;
    std::vector<CallRecord> calls;  ///< Innermost first.
};

/// The text for standard error, ending in a line break.
[[nodiscard]] std::string render(const Diagnostic& diagnostic, bool colour);

}  // namespace menagerie
