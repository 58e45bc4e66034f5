#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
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

/// `text` with control characters and bytes that are not UTF-8 written as in `\1B`, so that it is safe on a terminal.
[[nodiscard]] std::string printable(std::string_view text);

/// Such as "prog.zoo:12:9" or "prog.hob: word 12".
[[nodiscard]] std::string describe(const Location& location);

/// The text for standard error, ending in a line break.
[[nodiscard]] std::string render(const Diagnostic& diagnostic, bool colour);

}  // namespace menagerie
