#pragma once

#include <cstdint>

namespace menagerie::yazoo {

using Word = std::int64_t;

/// The numbers are stored in `.hob` files and seen by scripts, so they never change.
enum class Opcode : std::uint8_t {
    End = 0,
    Return = 1,
    Register = 2,
    Builtin = 3,
    Call = 5,
    Args = 6,
    Jump = 7,
    JumpIfTrue = 8,
    JumpIfFalse = 9,
    Exit = 10,
    Define = 11,
    ForcedEquate = 12,
    CodeNumber = 13,
    Substitute = 14,
    Append = 15,
    Remove = 16,
    SearchMember = 17,
    StepToMember = 18,
    StepToIndex = 19,
    StepToIndices = 20,
    StepToAll = 21,
    Resize = 22,
    InsertAt = 23,     ///< `a[+i]`
    InsertAfter = 24,  ///< `a+[i]`
    Delete = 25,
    This = 27,
    That = 28,
    Nothing = 29,
    Equal = 30,
    NotEqual = 31,
    Greater = 32,
    GreaterOrEqual = 33,
    Less = 34,
    LessOrEqual = 35,
    And = 36,
    Or = 37,
    Xor = 38,
    Not = 39,
    SameStorage = 40,
    DifferentStorage = 41,
    Add = 42,
    Subtract = 43,
    Multiply = 44,
    Divide = 45,
    Power = 46,
    Modulo = 47,
    SlongConstant = 50,
    DoubleConstant = 51,
    StringConstant = 52,
    Braces = 53,
    Ubyte = 54,
    Sbyte = 55,
    Ushort = 56,
    Sshort = 57,
    Ulong = 58,
    Slong = 59,
    Single = 60,
    Double = 61,
    Block = 62,
    String = 63,
    CodeMarker = 65,
};

/// The bits of a define's first word.
enum DefineFlag : std::uint16_t {
    kEquate = 1,
    kUpdateMember = 2,
    kAddMembers = 4,
    kNewTarget = 8,
    kRelink = 16,
    kRunConstructor = 32,
    kHidden = 64,
    kUnjammable = 128,
    kProxy = 256,
};

/// The defines that the compiler makes on its own.
inline constexpr unsigned kTypeToken = 172;
inline constexpr unsigned kCopyToken = 173;
inline constexpr unsigned kAliasToken = 148;
inline constexpr unsigned kHiddenBraces = 236;
inline constexpr unsigned kHiddenResult = 237;
inline constexpr unsigned kHiddenTrapCode = 204;

enum class RegisterId : std::uint8_t {
    Slong,
    Double,
    String,
    Composite,
    ErrorCode,
    ErrorIndex,
    ErrorScript,
    WarningCode,
    WarningIndex,
    WarningScript,
};
inline constexpr int kRegisterCount = 10;

enum class BuiltinId : std::uint8_t {
    Call,
    Compile,
    Transform,
    Load,
    Save,
    Input,
    Print,
    ReadString,
    PrintString,
    Clip,
    Trap,
    Throw,
    Top,
    Size,
    Abs,
    RoundDown,
    RoundUp,
    Log,
    Cos,
    Sin,
    Tan,
    Acos,
    Asin,
    Atan,
    Random,
    Extract,
    Find,
    VariableType,
    VariableMemberTop,
    VariableCodeTop,
    MemberType,
    MemberCodeTop,
    MemberIndices,
    MemberId,
    IfMemberTargeted,
    IfHiddenMember,
    VariableCode,
    MemberCode,
    VariableCodeId,
    MemberCodeId,
    VariableCodeOffset,
    MemberCodeOffset,
    GetParentScriptInfo,
    SpringCleaning,
};
inline constexpr int kBuiltinCount = 44;

}  // namespace menagerie::yazoo
