#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

namespace menagerie::exporter {

/// Operations on 32-bit values; those that `beast::Word` has too mean the same. Comparisons give 1 or 0.
enum class Op : std::uint8_t {
    Constant,  ///< `number`.
    Variable,  ///< Variable `number`.
    Item,      ///< (index from 0, which is in range) of the array `number`.
    Cell,      ///< (BEAST's index), which lies in one region with the index `number`. Only until memory is laid out.
    Spoiled,   ///< What an idiom leaves in its scratch variables. No finished program has it.
    Add,
    Subtract,
    Multiply,
    Divide,  ///< Rounds toward zero; 0 for a divisor of 0.
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    Rotate,
    Remainder,  ///< The divisor is not 0.
    LowByte,
    Minimum,
    Maximum,
    Choose,  ///< (condition, if it holds, if not).

    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    Both,  ///< Of two conditions. The second may or may not be evaluated, as with the next.
    Either,

    Random,
    Clock,  ///< System call 0, `number`.
    Call,   ///< (arguments) to routine `number`, which may read and write all of BEAST's variables.
};

struct Node;
using Expression = std::shared_ptr<const Node>;

struct Node {
    Op op = Op::Constant;
    std::int32_t number = 0;
    std::vector<Expression> operands;
    /// Whether the result may not fit, or the divisor may be one that C cannot divide by.
    bool mayOverflow = false;
    bool isPure = true;  ///< Whether it can be moved or left out.
    std::size_t size = 1;
};

[[nodiscard]] constexpr bool isComparison(Op op) { return op >= Op::Less && op <= Op::NotEqual; }
[[nodiscard]] constexpr bool isCondition(Op op) { return op >= Op::Less && op <= Op::Either; }

/// The simplest form of the operation, which is also one that C compilers do not warn about.
[[nodiscard]] Expression make(Op op, std::vector<Expression> operands, std::int32_t number = 0,
                              bool mayOverflow = false);
[[nodiscard]] Expression constant(std::int32_t number);
[[nodiscard]] Expression variable(std::int32_t number);
/// The caller knows that the sum fits.
[[nodiscard]] Expression offsetBy(const Expression& expression, std::int64_t offset);
/// The opposite of a condition.
[[nodiscard]] Expression opposite(const Expression& condition);

[[nodiscard]] std::optional<std::int32_t> constantOf(const Expression& expression);
[[nodiscard]] bool same(const Expression& left, const Expression& right);
[[nodiscard]] bool anyNode(const Expression& expression, const std::function<bool(const Node&)>& test);
/// Rebuilds the tree from its leaves up, with each node put through `replace`.
[[nodiscard]] Expression rewrite(const Expression& expression,
                                 const std::function<Expression(const Expression&)>& replace);

}  // namespace menagerie::exporter
