#pragma once

#include <cstdint>
#include <string_view>

namespace menagerie::yazoo {

/// Run-time errors and warnings. Scripts see the numbers, so they never change; `throw` can give any other.
enum class ErrorCode : std::int64_t {
    None = 0,
    OutOfMemory = 1,
    IllegalCommand = 2,
    CodeOverflow = 3,
    InaccessibleCode = 4,
    JumpToMiddleOfSentence = 5,
    NumberOutOfRange = 6,
    DivisionByZero = 7,
    MemberNotDefined = 8,
    VariableHasNoMember = 9,
    InvalidIndex = 10,
    MemberIsVoid = 11,
    ProxyIsVoid = 12,
    MultipleMembers = 13,
    MultipleProxies = 14,
    Underflow = 15,
    TypeMismatch = 16,
    ArgumentOutOfRange = 17,
    SelfReference = 18,
    IllegalTarget = 19,
    NoMemberAssociated = 20,
    TargetWasDeleted = 21,
    IncompleteMember = 22,
    IncompleteVariable = 23,
    InvalidBlockSize = 24,
    NotNumeric = 25,
    NotAVariable = 26,
    UnequalDataSizes = 27,
    ErrorReadingNumber = 28,
    MismatchedIndices = 30,
    VariableIsJammed = 31,
    UnjammedMember = 32,
    UnjammedProxy = 33,
    NotComposite = 34,
    UndefinedString = 35,
    MultipleIndices = 36,
    WrongNumberOfArguments = 37,
    StringExpected = 38,
    InvalidIndexUnused = 39,
    ErrorInArgument = 40,
    NonexistentRegister = 41,
    NonexistentYazooFunction = 42,
    CannotFindExternalFunction = 43,
    RecursionDepthTooHigh = 44,
    IoError = 45,
    ReturnFlag = 46,
    FinishedSignal = 47,
};

/// Such as "type mismatch"; "unknown error" for a number that is not listed.
[[nodiscard]] std::string_view errorName(ErrorCode code);

}  // namespace menagerie::yazoo
