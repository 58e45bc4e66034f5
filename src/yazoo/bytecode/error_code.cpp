#include "yazoo/bytecode/error_code.hpp"

namespace menagerie::yazoo {

std::string_view errorName(ErrorCode code) {
    using enum ErrorCode;
    switch (code) {
        case None: return "no error";
        case OutOfMemory: return "out of memory";
        case IllegalCommand: return "illegal command";
        case CodeOverflow: return "code overflow";
        case InaccessibleCode: return "inaccessible code";
        case JumpToMiddleOfSentence: return "jump to middle of sentence";
        case NumberOutOfRange: return "number out of range";
        case DivisionByZero: return "division by zero";
        case MemberNotDefined: return "member not defined";
        case VariableHasNoMember: return "variable has no member";
        case InvalidIndex: return "invalid index";
        case MemberIsVoid: return "member is void";
        case ProxyIsVoid: return "proxy is void";
        case MultipleMembers: return "cannot step to multiple members";
        case MultipleProxies: return "cannot step to multiple proxies";
        case Underflow: return "underflow";
        case TypeMismatch: return "type mismatch";
        case ArgumentOutOfRange: return "argument out of range";
        case SelfReference: return "self reference";
        case IllegalTarget: return "illegal target";
        case NoMemberAssociated: return "no member associated with variable";
        case TargetWasDeleted: return "target was deleted";
        case IncompleteMember: return "incomplete member";
        case IncompleteVariable: return "incomplete variable";
        case InvalidBlockSize: return "invalid block size";
        case NotNumeric: return "not numeric";
        case NotAVariable: return "not a variable";
        case UnequalDataSizes: return "unequal data sizes";
        case ErrorReadingNumber: return "error reading number";
        case MismatchedIndices: return "mismatched indices";
        case VariableIsJammed: return "variable is jammed";
        case UnjammedMember: return "unjammed member";
        case UnjammedProxy: return "unjammed proxy";
        case NotComposite: return "not composite";
        case UndefinedString: return "undefined string";
        case MultipleIndices: return "multiple indices not allowed";
        case WrongNumberOfArguments: return "wrong number of arguments";
        case StringExpected: return "string expected";
        case InvalidIndexUnused: return "invalid index";
        case ErrorInArgument: return "error in argument";
        case NonexistentRegister: return "nonexistent register";
        case NonexistentYazooFunction: return "nonexistent Yazoo function";
        case CannotFindExternalFunction: return "can't find external function";
        case RecursionDepthTooHigh: return "recursion depth too high";
        case IoError: return "I/O error";
        case ReturnFlag: return "return flag";
        case FinishedSignal: return "finished signal";
    }
    return "unknown error";
}

}  // namespace menagerie::yazoo
