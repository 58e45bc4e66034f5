#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "yazoo/bytecode/error_code.hpp"
#include "yazoo/bytecode/opcode.hpp"

namespace menagerie::yazoo {

struct Code;
struct Variable;

/// Variables do not know their names. A detail text holds these marks instead, and whoever reports the error puts in
/// the source of the failing operator's operands. Where it has none to give, the mark and the space before it go.
inline constexpr char kSubjectMark = '\x01';
[[nodiscard]] inline std::string subject(std::size_t operand) {
    return {kSubjectMark, static_cast<char>('0' + (operand < 64 ? operand : 64))};
}

/// A run-time error on its way to a `trap` or to the host.
struct ScriptError {
    ErrorCode code;
    std::string detail;
    std::optional<Word> member{};  ///< The name that was not found.
    Variable* lookedIn = nullptr;  ///< Where it was sought, if not along the search path.
    /// `throw` can say where the error is to seem to come from: a code of the script, and a word in it from 1.
    Code* blamedCode = nullptr;
    std::optional<Word> blamedIndex{};
};

[[noreturn]] void fail(ErrorCode code, std::string detail = {});

/// Thrown by an operation that has changed nothing yet and must know which aliases are still reachable.
/// It is run again after a collection.
struct NeedsCollection {};

/// Thrown when the host wants the script stopped. No `trap` catches it.
struct Stopped {
    enum class Why { Steps, Timeout, Interrupt } why;
};

}  // namespace menagerie::yazoo
