#include "exporter/expression.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "beast/word.hpp"

namespace menagerie::exporter {
namespace {

using beast::Word;

Expression plainNode(Op op, std::vector<Expression> operands, std::int32_t number = 0, bool mayOverflow = false) {
    Node node{op, number, std::move(operands), mayOverflow, op < Op::Random};
    for (const Expression& operand : node.operands) {
        node.isPure = node.isPure && operand->isPure;
        node.size += operand->size;
    }
    return std::make_shared<const Node>(std::move(node));
}

bool holds(Op comparison, std::int64_t left, std::int64_t right) {
    switch (comparison) {
        case Op::Less: return left < right;
        case Op::LessOrEqual: return left <= right;
        case Op::Greater: return left > right;
        case Op::GreaterOrEqual: return left >= right;
        case Op::Equal: return left == right;
        default: return left != right;
    }
}

Word evaluate(Op op, Word left, Word right) {
    switch (op) {
        case Op::Add: return left + right;
        case Op::Subtract: return left - right;
        case Op::Multiply: return Word::fromBits(left.bits() * right.bits());
        case Op::Divide: return Word::fromBits(right.value == 0 ? 0 : std::int64_t{left.value} / right.value);
        case Op::And:
        case Op::Both: return left & right;
        case Op::Or:
        case Op::Either: return left | right;
        case Op::Xor: return left ^ right;
        case Op::ShiftLeft: return shiftLeft(left, right);
        case Op::ShiftRight: return shiftRight(left, right);
        case Op::Rotate: return rotateLeft(left, right);
        case Op::Remainder: return remainder(left, right);
        case Op::Minimum: return {std::min(left.value, right.value)};
        case Op::Maximum: return {std::max(left.value, right.value)};
        default: return {holds(op, left.value, right.value) ? 1 : 0};
    }
}

/// The comparison with its sides exchanged.
Op mirrored(Op op) {
    switch (op) {
        case Op::Less: return Op::Greater;
        case Op::LessOrEqual: return Op::GreaterOrEqual;
        case Op::Greater: return Op::Less;
        case Op::GreaterOrEqual: return Op::LessOrEqual;
        default: return op;
    }
}

Expression sumWithConstant(Expression term, std::int64_t offset, bool mayOverflow) {
    if (term->op == Op::Add && constantOf(term->operands[1])) {
        offset += term->operands[1]->number;
        mayOverflow = mayOverflow || term->mayOverflow;
        term = Expression(term->operands[0]);
    }
    const auto wrapped = static_cast<std::int32_t>(offset);
    if (const auto number = constantOf(term)) return constant((Word{*number} + Word{wrapped}).value);
    if (wrapped == 0) return term;
    return plainNode(Op::Add, {term, constant(wrapped)}, 0, mayOverflow || wrapped != offset);
}

/// A function of a condition is a constant, that condition or its opposite, if it gives only 0 and 1. Otherwise null.
Expression functionOfCondition(Op op, const Expression& condition, std::int32_t number) {
    const std::int32_t ifNot = evaluate(op, {0}, {number}).value;
    const std::int32_t ifSo = evaluate(op, {1}, {number}).value;
    if (ifNot == ifSo) return constant(ifSo);
    if (ifNot == 0 && ifSo == 1) return condition;
    return ifNot == 1 && ifSo == 0 ? opposite(condition) : nullptr;
}

/// Whether a mask keeps `masked` from ever being `number`.
bool masksOut(const Node& masked, std::int32_t number) {
    if ((masked.op != Op::And && masked.op != Op::Or) || !constantOf(masked.operands[1])) return false;
    return evaluate(masked.op, {number}, {masked.operands[1]->number}).value != number;
}

/// Null if nothing simpler is known; the same goes for the functions below.
Expression withConstant(Op op, const Expression& left, std::int32_t number) {
    if (left->isPure && isCondition(left->op)) {
        if (Expression simpler = functionOfCondition(op, left, number)) return simpler;
    }
    const bool shifts = op == Op::ShiftLeft || op == Op::ShiftRight || op == Op::Rotate;
    if (shifts && (number & 31) != number) return make(op, {left, constant(number & 31)});
    if (number == 0 && (shifts || op == Op::Or || op == Op::Xor)) return left;
    if (!left->isPure) return nullptr;
    if ((op == Op::Equal || op == Op::NotEqual) && masksOut(*left, number)) return constant(op == Op::Equal ? 0 : 1);
    if ((op == Op::And || op == Op::Remainder || op == Op::Divide) && number == 0) return constant(0);
    if (isComparison(op) && left->op == Op::Add && !left->mayOverflow && constantOf(left->operands[1])) {
        const std::int64_t moved = std::int64_t{number} - left->operands[1]->number;
        if (std::in_range<std::int32_t>(moved)) {
            return make(op, {left->operands[0], constant(static_cast<std::int32_t>(moved))});
        }
    }
    if (isComparison(op) && number == 0 && left->op == Op::Subtract) {
        if (!left->mayOverflow || op == Op::Equal || op == Op::NotEqual) return make(op, left->operands);
    }
    return nullptr;
}

/// Two comparisons of one value with constants may always give the same result.
Expression overlapOf(Op op, const Node& first, const Node& second) {
    if (!isComparison(first.op) || !isComparison(second.op) || !same(first.operands[0], second.operands[0])) return {};
    const auto firstLimit = constantOf(first.operands[1]);
    const auto secondLimit = constantOf(second.operands[1]);
    if (!firstLimit || !secondLimit) return nullptr;
    std::array<bool, 2> occurs{};
    for (const std::int64_t limit : {*firstLimit, *secondLimit}) {
        for (const std::int64_t value : {limit - 1, limit, limit + 1}) {
            if (!std::in_range<std::int32_t>(value)) continue;
            const Word firstHolds{holds(first.op, value, *firstLimit) ? 1 : 0};
            occurs.at(evaluate(op, firstHolds, {holds(second.op, value, *secondLimit) ? 1 : 0}).value) = true;
        }
    }
    return occurs[0] && occurs[1] ? nullptr : constant(occurs[1] ? 1 : 0);
}

Expression ofPureOperands(Op op, const Expression& left, const Expression& right) {
    if (same(left, right)) {
        if (isComparison(op) || op == Op::Subtract || op == Op::Xor) return constant(evaluate(op, {0}, {0}).value);
        if (op == Op::And || op == Op::Or || op == Op::Minimum || op == Op::Maximum) return left;
    }
    if (op == Op::Both || op == Op::Either) return overlapOf(op, *left, *right);
    if (!isCondition(left->op) || !isCondition(right->op)) return nullptr;
    if (op == Op::And || op == Op::Or) return make(op == Op::And ? Op::Both : Op::Either, {left, right});
    return nullptr;
}

Expression simplerBinary(Op op, const Expression& left, const Expression& right, bool mayOverflow) {
    const auto first = constantOf(left);
    const auto second = constantOf(right);
    if (first && second) return constant(evaluate(op, {*first}, {*second}).value);
    const bool commutes = op == Op::Add || op == Op::And || op == Op::Or || op == Op::Xor || isCondition(op);
    if (first && commutes) return make(mirrored(op), {right, left}, 0, mayOverflow);
    if (second && op == Op::Add) return sumWithConstant(left, *second, mayOverflow);
    if (second && op == Op::Subtract) return sumWithConstant(left, -std::int64_t{*second}, mayOverflow);
    if (second) return withConstant(op, left, *second);
    return left->isPure && right->isPure ? ofPureOperands(op, left, right) : nullptr;
}

}  // namespace

Expression make(Op op, std::vector<Expression> operands, std::int32_t number, bool mayOverflow) {
    if (op == Op::LowByte && constantOf(operands[0])) return constant(lowByte(Word{operands[0]->number}).value);
    if (op == Op::Choose && constantOf(operands[0])) return operands[operands[0]->number != 0 ? 1 : 2];
    if (operands.size() == 2 && op != Op::Call) {
        if (Expression simpler = simplerBinary(op, operands[0], operands[1], mayOverflow)) return simpler;
    }
    return plainNode(op, std::move(operands), number, mayOverflow);
}

Expression constant(std::int32_t number) { return plainNode(Op::Constant, {}, number); }

Expression variable(std::int32_t number) { return plainNode(Op::Variable, {}, number); }

Expression offsetBy(const Expression& expression, std::int64_t offset) {
    return sumWithConstant(expression, offset, false);
}

Expression opposite(const Expression& condition) {
    const std::vector<Expression>& operands = condition->operands;
    switch (condition->op) {
        case Op::Less: return make(Op::GreaterOrEqual, operands);
        case Op::LessOrEqual: return make(Op::Greater, operands);
        case Op::Greater: return make(Op::LessOrEqual, operands);
        case Op::GreaterOrEqual: return make(Op::Less, operands);
        case Op::Equal: return make(Op::NotEqual, operands);
        case Op::NotEqual: return make(Op::Equal, operands);
        case Op::Both: return make(Op::Either, {opposite(operands[0]), opposite(operands[1])});
        case Op::Either: return make(Op::Both, {opposite(operands[0]), opposite(operands[1])});
        default: return make(Op::Equal, {condition, constant(0)});
    }
}

std::optional<std::int32_t> constantOf(const Expression& expression) {
    return expression->op == Op::Constant ? std::optional(expression->number) : std::nullopt;
}

bool same(const Expression& left, const Expression& right) {
    return left->op == right->op && left->op != Op::Spoiled && left->number == right->number &&
           std::ranges::equal(left->operands, right->operands, same);
}

bool anyNode(const Expression& expression, const std::function<bool(const Node&)>& test) {
    return test(*expression) ||
           std::ranges::any_of(expression->operands, [&](const Expression& operand) { return anyNode(operand, test); });
}

Expression rewrite(const Expression& expression, const std::function<Expression(const Expression&)>& replace) {
    std::vector<Expression> operands;
    for (const Expression& operand : expression->operands) operands.push_back(rewrite(operand, replace));
    if (operands == expression->operands) return replace(expression);
    Expression rebuilt = make(expression->op, std::move(operands), expression->number, expression->mayOverflow);
    // A node that was simplified away has left only parts that are replaced already.
    return rebuilt->op == expression->op ? replace(rebuilt) : rebuilt;
}

}  // namespace menagerie::exporter
