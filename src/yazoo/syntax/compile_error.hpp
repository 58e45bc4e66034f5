#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "support/diagnostic.hpp"
#include "support/source_text.hpp"

namespace menagerie::yazoo {

/// What `compile` returns to a script, so the numbers never change. The missing ones are never given.
enum class CompileCode : std::uint8_t {
    OutOfMemory = 1,
    UnexpectedEnd = 2,
    EndOfLineExpected = 3,
    EndOfScriptExpected = 4,
    UnknownCommand = 5,
    ArgumentExpected = 7,
    ValueExpected = 10,
    VariableExpected = 11,
    BracketExpected = 12,
    BraceExpected = 13,
    ParenthesisExpected = 14,
    Overflow = 15,
    Underflow = 16,
    NotANumber = 17,
    NotAString = 18,
    MustFollowIf = 20,
    ConditionalExpected = 21,
    EndIfExpected = 22,
    EndForExpected = 23,
    EndWhileExpected = 24,
    UntilExpected = 25,
    InExpected = 26,
    OpeningBracketExpected = 27,
    CommaExpected = 28,
    IllegalControlCommand = 29,
    UnexpectedTerminator = 30,
    NotAStatement = 31,
};

[[nodiscard]] std::string_view errorName(CompileCode code);

/// The first fault in a script's text.
struct CompileError {
    CompileCode code{};
    std::size_t offset = 0;  ///< In bytes, from 0.
    std::string detail;
    std::string hint;
};

[[nodiscard]] Diagnostic diagnose(const CompileError& error, const SourceText& source);

}  // namespace menagerie::yazoo
