#pragma once

#include <string>

#include "support/diagnostic.hpp"
#include "yazoo/interp/machine.hpp"

namespace menagerie::yazoo {

/// An error, and the operator that it is about.
struct Blame {
    ScriptError error;
    const Node* node;
    const Node* sentence;
    /// It is not the error that was raised, but that of an operand which the language reads before.
    bool isEarlier = false;
    Script* script = nullptr;
};

/// For an error raised by the instruction of the top frame.
[[nodiscard]] Blame blameFor(Machine& machine, const ScriptError& error);
[[nodiscard]] Diagnostic diagnose(const Machine& machine, const Blame& blame, Severity severity);
/// Where the top frame is, and the chain of calls that led there.
[[nodiscard]] Diagnostic diagnoseHere(const Machine& machine, std::string message);

/// `--trace`
void traceSentence(const Machine& machine);

}  // namespace menagerie::yazoo
