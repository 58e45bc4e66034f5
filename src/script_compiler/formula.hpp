#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "outline/arithmetic.hpp"

namespace menagerie::script_compiler {

using outline::Kind;
using outline::Range;

/// An expression of an outline, as a tree that never changes. Making one folds what can be folded, and refuses one
/// that is too large.
class Formula {
public:
    /// A constant, which must fit 32 bits.
    Formula(std::int64_t value = 0);

    [[nodiscard]] static Formula variable(std::size_t slot, Range range = {});
    [[nodiscard]] static Formula length(std::size_t slot, Range range);
    [[nodiscard]] static Formula item(std::size_t slot, const Formula& index, Range range);
    /// An operator from Absolute to Xor.
    [[nodiscard]] static Formula of(Kind kind, const Formula& left, const Formula& right = {});
    [[nodiscard]] static Formula choice(const Formula& condition, const Formula& whenTrue, const Formula& whenFalse);

    [[nodiscard]] Kind kind() const { return data_->kind; }
    [[nodiscard]] std::size_t slot() const { return data_->slot; }
    [[nodiscard]] Range range() const { return data_->range; }
    [[nodiscard]] const std::vector<Formula>& operands() const { return data_->operands; }
    [[nodiscard]] std::size_t size() const { return data_->size; }
    [[nodiscard]] bool isConstant() const { return kind() == Kind::Constant; }
    [[nodiscard]] std::int32_t value() const { return static_cast<std::int32_t>(range().low); }
    [[nodiscard]] bool is(std::int64_t constant) const { return range().is(constant); }
    [[nodiscard]] bool isVariable(std::size_t which) const { return kind() == Kind::Variable && slot() == which; }
    [[nodiscard]] bool isSameAs(const Formula& other) const;

    /// The formula as something else plus a constant.
    [[nodiscard]] std::pair<Formula, std::int32_t> split() const;
    /// Calls `visit` for itself and all its parts.
    void forEachPart(const std::function<void(const Formula&)>& visit) const;
    /// Made anew, with `replace` applied to each Variable and Length.
    [[nodiscard]] Formula withLeaves(const std::function<Formula(const Formula&)>& replace) const;

    friend Formula operator+(const Formula& left, const Formula& right) { return of(Kind::Add, left, right); }
    friend Formula operator-(const Formula& left, const Formula& right) { return of(Kind::Subtract, left, right); }
    friend Formula operator*(const Formula& left, const Formula& right) { return of(Kind::Multiply, left, right); }
    friend Formula operator/(const Formula& left, const Formula& right) { return of(Kind::Divide, left, right); }
    friend Formula operator%(const Formula& left, const Formula& right) { return of(Kind::Remainder, left, right); }
    friend Formula operator&(const Formula& left, const Formula& right) { return of(Kind::And, left, right); }
    friend Formula operator|(const Formula& left, const Formula& right) { return of(Kind::Or, left, right); }

private:
    struct Data {
        Kind kind;
        std::size_t slot;
        Range range;
        std::vector<Formula> operands;
        std::size_t size = 1;
        std::size_t depth = 1;
    };

    Formula(Kind kind, std::size_t slot, Range range, std::vector<Formula> operands = {});
    static Formula plain(Kind kind, const Formula& left, const Formula& right);
    static Formula sum(Kind kind, const Formula& left, const Formula& right);

    std::shared_ptr<const Data> data_;
};

[[nodiscard]] inline Formula less(const Formula& left, const Formula& right) {
    return Formula::of(Kind::Less, left, right);
}
[[nodiscard]] inline Formula atMost(const Formula& left, const Formula& right) {
    return Formula::of(Kind::LessOrEqual, left, right);
}
[[nodiscard]] inline Formula equal(const Formula& left, const Formula& right) {
    return Formula::of(Kind::Equal, left, right);
}
[[nodiscard]] inline Formula unequal(const Formula& left, const Formula& right) {
    return Formula::of(Kind::NotEqual, left, right);
}
[[nodiscard]] inline Formula absolute(const Formula& operand) { return Formula::of(Kind::Absolute, operand); }
/// 1 where `condition` is 0, and else 0.
[[nodiscard]] Formula negation(const Formula& condition);

}  // namespace menagerie::script_compiler
