#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace menagerie::yazoo {

/// In order of type ID.
inline constexpr std::array<std::string_view, 10> kPrimitiveTypeNames{"ubyte", "sbyte",  "ushort", "sshort", "ulong",
                                                                      "slong", "single", "double", "block",  "string"};

/// In order of register ID.
inline constexpr std::array<std::string_view, 10> kRegisterNames{
    "R_slong",       "R_double",       "R_string",       "R_composite",     "R_error_code",
    "R_error_index", "R_error_script", "R_warning_code", "R_warning_index", "R_warning_script"};

namespace syntax {

/// The kinds of words and signs in a script.
enum class Symbol : std::uint8_t {
    Name,
    Integer,
    Real,
    Text,
    Type,
    Register,

    If,
    ElseIf,
    Else,
    EndIf,
    While,
    EndWhile,
    Do,
    Until,
    For,
    EndFor,
    Code,
    Return,
    Exit,
    Remove,
    Delete,
    This,
    That,
    Args,
    Nothing,
    Block,
    Not,
    And,
    Or,
    Xor,
    Mod,

    Plus,
    Minus,
    Star,
    Slash,
    Caret,
    Colon,
    Substitute,
    Dot,
    Hash,

    Define,          ///< `::`
    DefineMember,    ///< `*::`
    DefineVariable,  ///< `@::`
    DefineProxy,     ///< `#::`
    DefineLoose,     ///< `::@`
    Equate,          ///< `=`
    DefineEquate,    ///< `:=`
    Alias,           ///< `=@`
    DefineAlias,     ///< `:=@`
    ForcedEquate,    ///< `=!`

    Equal,
    NotEqual,
    Greater,
    GreaterOrEqual,
    Less,
    LessOrEqual,
    SameStorage,
    DifferentStorage,

    OpenParenthesis,
    CloseParenthesis,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    Comma,
    Semicolon,
    LineEnd,
    ScriptEnd,

    Fault,  ///< Text that is none of the above.
};

/// How tightly an operator binds, loosest first.
enum class Precedence : std::uint8_t {
    None,
    Logic,
    Not,
    Comparison,
    Definition,
    Substitution,
    Append,
    Block,
    Sum,
    Product,
    Negation,
    Power,
    Step,
};

/// The precedence of a symbol between two operands; `None` if it cannot stand there.
[[nodiscard]] constexpr Precedence precedenceOf(Symbol symbol) {
    using enum Symbol;
    switch (symbol) {
        case And:
        case Or:
        case Xor: return Precedence::Logic;
        case Equal:
        case NotEqual:
        case Greater:
        case GreaterOrEqual:
        case Less:
        case LessOrEqual:
        case SameStorage:
        case DifferentStorage: return Precedence::Comparison;
        case Define:
        case DefineMember:
        case DefineVariable:
        case DefineProxy:
        case DefineLoose:
        case Equate:
        case DefineEquate:
        case Alias:
        case DefineAlias:
        case ForcedEquate: return Precedence::Definition;
        case Substitute: return Precedence::Substitution;
        case Colon: return Precedence::Append;
        case Plus:
        case Minus: return Precedence::Sum;
        case Star:
        case Slash:
        case Mod: return Precedence::Product;
        case Caret: return Precedence::Power;
        default: return Precedence::None;
    }
}

[[nodiscard]] constexpr bool isArithmetic(Symbol symbol) { return precedenceOf(symbol) >= Precedence::Sum; }

[[nodiscard]] constexpr bool isOrdering(Symbol symbol) {
    using enum Symbol;
    return symbol == Greater || symbol == GreaterOrEqual || symbol == Less || symbol == LessOrEqual;
}

/// Whether an operator takes only the type or code of its right side, and no value.
[[nodiscard]] constexpr bool takesTypeOnRight(Symbol symbol) {
    using enum Symbol;
    return symbol == Define || symbol == DefineMember || symbol == DefineVariable || symbol == DefineProxy ||
           symbol == Substitute || symbol == Colon;
}

}  // namespace syntax
}  // namespace menagerie::yazoo
