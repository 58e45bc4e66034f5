#include "script_compiler/formula.hpp"

#include <algorithm>

#include "outline/well_formed.hpp"
#include "script_compiler/refusal.hpp"

namespace menagerie::script_compiler {

Formula::Formula(std::int64_t value) : Formula(Kind::Constant, 0, Range::only(value)) {}

Formula::Formula(Kind kind, std::size_t slot, Range range, std::vector<Formula> operands) {
    constexpr std::size_t kLargestFormula = 20'000;
    Data data = range.isConstant() ? Data{Kind::Constant, 0, range, {}} : Data{kind, slot, range, std::move(operands)};
    for (const Formula& operand : data.operands) {
        data.size += operand.size();
        data.depth = std::max(data.depth, operand.data_->depth + 1);
    }
    if (data.size > kLargestFormula || data.depth > outline::kDeepestNesting) {
        refuse("an expression as large as this", "work it out in several sentences");
    }
    data_ = std::make_shared<const Data>(std::move(data));
}

Formula Formula::variable(std::size_t slot, Range range) { return {Kind::Variable, slot, range}; }

Formula Formula::length(std::size_t slot, Range range) { return {Kind::Length, slot, range}; }

Formula Formula::item(std::size_t slot, const Formula& index, Range range) {
    return {Kind::Item, slot, range, {index}};
}

Formula Formula::plain(Kind kind, const Formula& left, const Formula& right) {
    const Range range = outline::calculate(kind, left.range(), right.range());
    return {kind, 0, range, kind == Kind::Absolute ? std::vector{left} : std::vector{left, right}};
}

/// Gathers the constants of both sides at the end.
Formula Formula::sum(Kind kind, const Formula& left, const Formula& right) {
    const auto [first, firstOffset] = left.split();
    const auto [second, secondOffset] = right.split();
    const std::int32_t offset = outline::calculate(kind, firstOffset, secondOffset);
    if (kind == Kind::Subtract && first.isSameAs(second)) return offset;
    if (kind == Kind::Subtract && first.is(0)) return plain(kind, offset, second);
    const Formula rest = second.is(0) ? first : first.is(0) ? second : plain(kind, first, second);
    if (offset == 0) return rest;
    if (rest.kind() == Kind::Subtract && rest.operands()[0].isConstant()) {
        return plain(Kind::Subtract, plain(Kind::Add, rest.operands()[0], offset), rest.operands()[1]);
    }
    return offset > 0 || offset == Range::kLowest ? plain(Kind::Add, rest, offset)
                                                  : plain(Kind::Subtract, rest, -offset);
}

Formula Formula::of(Kind kind, const Formula& left, const Formula& right) {
    const bool areTruths = left.range().isWithin(0, 1) && right.range().isWithin(0, 1);
    switch (kind) {
        case Kind::Add:
        case Kind::Subtract: return sum(kind, left, right);
        case Kind::Absolute:
            if (left.range().low >= 0) return left;
            break;
        case Kind::Multiply:
            if (left.is(1) || right.is(1)) return left.is(1) ? right : left;
            if (left.is(-1) || right.is(-1)) return 0 - (left.is(-1) ? right : left);
            break;
        case Kind::Divide:
            if (right.is(1)) return left;
            break;
        case Kind::And:
            if (areTruths && (left.is(1) || right.is(1))) return left.is(1) ? right : left;
            break;
        case Kind::Or:
            if (areTruths && (left.is(1) || right.is(1))) return 1;
            [[fallthrough]];
        case Kind::Xor:
        case Kind::NotEqual:
            if ((areTruths || kind != Kind::NotEqual) && (left.is(0) || right.is(0))) return left.is(0) ? right : left;
            break;
        case Kind::LessOrEqual:
        case Kind::Equal:
            if (left.isSameAs(right)) return 1;
            break;
        default: break;
    }
    return plain(kind, left, right);
}

Formula Formula::choice(const Formula& condition, const Formula& whenTrue, const Formula& whenFalse) {
    if (condition.isConstant() || whenTrue.isSameAs(whenFalse)) return condition.is(0) ? whenFalse : whenTrue;
    return {Kind::Choose, 0, whenTrue.range().joinedWith(whenFalse.range()), {condition, whenTrue, whenFalse}};
}

bool Formula::isSameAs(const Formula& other) const {
    if (kind() != other.kind() || slot() != other.slot() || size() != other.size()) return false;
    if (isConstant()) return value() == other.value();
    return std::ranges::equal(operands(), other.operands(), &Formula::isSameAs);
}

std::pair<Formula, std::int32_t> Formula::split() const {
    if (isConstant()) return {0, value()};
    if ((kind() == Kind::Add || kind() == Kind::Subtract) && operands()[1].isConstant()) {
        return {operands()[0], outline::calculate(kind(), 0, operands()[1].value())};
    }
    return {*this, 0};
}

void Formula::forEachPart(const std::function<void(const Formula&)>& visit) const {
    visit(*this);
    for (const Formula& operand : operands()) operand.forEachPart(visit);
}

Formula Formula::withLeaves(const std::function<Formula(const Formula&)>& replace) const {
    if (operands().empty()) return isConstant() ? *this : replace(*this);
    std::vector<Formula> parts;
    for (const Formula& operand : operands()) parts.push_back(operand.withLeaves(replace));
    if (kind() == Kind::Item) return item(slot(), parts[0], range());
    if (kind() == Kind::Choose) return choice(parts[0], parts[1], parts[2]);
    return of(kind(), parts.front(), parts.back());
}

Formula negation(const Formula& condition) {
    const std::vector<Formula>& sides = condition.operands();
    switch (condition.kind()) {
        case Kind::Less: return atMost(sides[1], sides[0]);
        case Kind::LessOrEqual: return less(sides[1], sides[0]);
        case Kind::Equal: return unequal(sides[0], sides[1]);
        case Kind::NotEqual: return equal(sides[0], sides[1]);
        default: return equal(condition, 0);
    }
}

}  // namespace menagerie::script_compiler
