#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

/// An outline is a structured program on 32-bit integers and lists of them. It is what the search mutates and what a
/// Yazoo script becomes on its way to BEAST. Every well-formed outline has a translation into BEAST assembly.
namespace menagerie::outline {

/// Arithmetic wraps. A condition holds if it is not zero, and a comparison gives 1 or 0. No expression has an effect or
/// can fail. Lists count from 0.
enum class Kind : std::uint8_t {
    Constant,  ///< `value`.
    Label,     ///< `value` too, but it stands for text number `slot`, and is shown so.
    Variable,  ///< Variable `slot`.
    Counter,   ///< That of the counted loop `slot` levels out from the innermost in this routine; 0 if there is none.
    Length,    ///< Of list `slot`.
    Item,      ///< (index) of list `slot`; 0 if there is no such item.
    ItemFromEnd,  ///< The same, but index 0 is the last item.
    Absolute,
    Add,
    Subtract,
    Multiply,
    Divide,     ///< Rounds toward zero; 0 for a divisor of 0.
    Remainder,  ///< Has the sign of the dividend; 0 for a divisor of 0.
    Minimum,
    Maximum,
    Less,
    LessOrEqual,
    Equal,
    NotEqual,
    And,  ///< Bitwise, like the next two.
    Or,
    Xor,
    Choose,  ///< (condition, if it holds, if not).

    Set,           ///< (value) of variable `slot`.
    Store,         ///< (index, value) in list `slot`; nothing if there is no such item.
    Append,        ///< (value) to list `slot`; a fault if that is full.
    Resize,        ///< (length) of list `slot`; new items are 0. A fault if it is negative or past the capacity.
    If,            ///< (condition), statements, perhaps Else and more statements, End.
    While,         ///< (condition), statements, End.
    CountBelow,    ///< (first, limit, step), statements, End. Reads its operands once; a step below 1 counts as 1.
    CountThrough,  ///< The same, with a pass for the limit itself.
    Else,
    End,
    Break,  ///< Leaves the innermost loop of this routine; nothing outside one.
    Stop,   ///< Ends the program.

    // The search uses none of these.
    PrintNumber,  ///< (value) in decimal.
    PrintText,    ///< (number of a text), which must exist.
    Require,      ///< (condition); a fault unless it holds. Text number `slot` says what went wrong.
    Call,         ///< Routine `slot`, which must come before the calling one.
    Return,       ///< Leaves the routine; in the main one it is Stop.
};

struct KindInfo {
    /// Saved programs and checkpoints spell the kind so; it must not change.
    std::string_view name;
    /// The expressions that follow the node.
    std::uint8_t operands;
};

inline constexpr auto kKinds = std::to_array<KindInfo>({
    {"constant", 0}, {"label", 0},  {"variable", 0}, {"counter", 0}, {"length", 0}, {"item", 1},   {"from_end", 1},
    {"abs", 1},      {"add", 2},    {"sub", 2},      {"mul", 2},     {"div", 2},    {"rem", 2},    {"min", 2},
    {"max", 2},      {"lt", 2},     {"le", 2},       {"eq", 2},      {"ne", 2},     {"and", 2},    {"or", 2},
    {"xor", 2},      {"choose", 3}, {"set", 1},      {"store", 2},   {"append", 1}, {"resize", 1}, {"if", 1},
    {"while", 1},    {"below", 3},  {"through", 3},  {"else", 0},    {"end", 0},    {"break", 0},  {"stop", 0},
    {"print", 1},    {"prints", 1}, {"require", 1},  {"call", 0},    {"return", 0},
});
static_assert(kKinds.size() == static_cast<std::size_t>(Kind::Return) + 1);

[[nodiscard]] constexpr const KindInfo& infoOf(Kind kind) { return kKinds[static_cast<std::size_t>(kind)]; }
[[nodiscard]] constexpr bool isExpression(Kind kind) { return kind < Kind::Set; }
[[nodiscard]] constexpr bool isCounted(Kind kind) { return kind == Kind::CountBelow || kind == Kind::CountThrough; }
[[nodiscard]] constexpr bool isLoop(Kind kind) { return kind == Kind::While || isCounted(kind); }
[[nodiscard]] constexpr bool opensBlock(Kind kind) { return kind == Kind::If || isLoop(kind); }

struct Node {
    Kind kind = Kind::Constant;
    std::uint16_t slot = 0;
    std::int32_t value = 0;

    bool operator==(const Node&) const = default;
};

/// Statements, one after another. Each node comes before its operands.
using Code = std::vector<Node>;

/// Just past the operands of the node at `position`.
[[nodiscard]] inline std::size_t endOfOperands(std::span<const Node> code, std::size_t position) {
    for (int missing = 1; missing > 0; ++position) missing += infoOf(code[position].kind).operands - 1;
    return position;
}

/// Just past the statement at `position`, with its blocks and their End.
[[nodiscard]] inline std::size_t endOfStatement(std::span<const Node> code, std::size_t position) {
    if (!opensBlock(code[position].kind)) return endOfOperands(code, position);
    for (int depth = 0;; ++position) {
        if (opensBlock(code[position].kind)) ++depth;
        if (code[position].kind == Kind::End && --depth == 0) return position + 1;
    }
}

enum class Role : std::uint8_t { Local, Input, Output };

/// It starts at 0, unless it is an input. Programs may write to their inputs.
struct Variable {
    std::string name;  ///< Any text; the assembly gets a name that is made from it.
    Role role = Role::Local;

    bool operator==(const Variable&) const = default;
};

struct List {
    std::string name;
    Role role = Role::Local;
    std::int32_t capacity = 0;
    std::int32_t length = 0;  ///< At the start, when all items are 0; not for an input.

    bool operator==(const List&) const = default;
};

struct Routine {
    std::string name;
    Code code;

    bool operator==(const Routine&) const = default;
};

struct Outline {
    std::vector<Variable> variables;
    std::vector<List> lists;
    std::vector<std::string> texts;  ///< Text number n is string n of the BEAST machine.
    std::vector<Routine> routines;
    Code main;

    bool operator==(const Outline&) const = default;
};

}  // namespace menagerie::outline
