#include "yazoo/syntax/compile_error.hpp"

namespace menagerie::yazoo {

std::string_view errorName(CompileCode code) {
    using enum CompileCode;
    switch (code) {
        case OutOfMemory: return "out of memory";
        case UnexpectedEnd: return "unexpected end of script";
        case EndOfLineExpected: return "end of line expected";
        case EndOfScriptExpected: return "end of script expected";
        case UnknownCommand: return "unknown command";
        case ArgumentExpected: return "argument expected";
        case ValueExpected: return "variable or number expected";
        case VariableExpected: return "variable expected";
        case BracketExpected: return R"("]" expected)";
        case BraceExpected: return R"("}" expected)";
        case ParenthesisExpected: return "\")\" expected";
        case Overflow: return "overflow";
        case Underflow: return "underflow";
        case NotANumber: return "not a number";
        case NotAString: return "not a string";
        case MustFollowIf: return "must follow if";
        case ConditionalExpected: return "conditional expected";
        case EndIfExpected: return R"("end if" expected)";
        case EndForExpected: return R"("end for" expected)";
        case EndWhileExpected: return R"("end while" expected)";
        case UntilExpected: return R"("until" expected)";
        case InExpected: return R"("in" expected)";
        case OpeningBracketExpected: return R"("[" expected)";
        case CommaExpected: return R"("," expected)";
        case IllegalControlCommand: return "illegal control command";
        case UnexpectedTerminator: return "unexpected control terminator";
        case NotAStatement: return "not a statement";
    }
    return "unknown error";
}

Diagnostic diagnose(const CompileError& error, const SourceText& source) {
    std::string message(errorName(error.code));
    if (!error.detail.empty()) message += ": " + error.detail;
    return {
        Severity::CompileError, static_cast<long>(error.code), message, source.locate(error.offset), error.hint, {}};
}

}  // namespace menagerie::yazoo
