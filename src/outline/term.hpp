#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "outline/arithmetic.hpp"

namespace menagerie::outline {

/// An expression as a tree, with assembly names and with what is known of its value. Whatever can have only one value
/// is a Constant, and whatever is in a variable of the machine is a Variable.
struct Term {
    Kind kind = Kind::Constant;
    Range range{};
    std::string name{};  ///< Of the variable, or of an item's list.
    std::vector<Term> operands{};
    std::string indexes{};    ///< Of a counter: the list whose length it is sure to stay below, if any.
    bool mayPassEnd = false;  ///< Of an item: whether its index must be compared with the length.

    [[nodiscard]] static Term constant(std::int64_t value) { return {Kind::Constant, Range::only(value)}; }
    [[nodiscard]] static Term variable(std::string name, Range range = {}) {
        return range.isConstant() ? constant(range.low) : Term{Kind::Variable, range, std::move(name)};
    }

    [[nodiscard]] std::int32_t value() const { return static_cast<std::int32_t>(range.low); }
    [[nodiscard]] bool isConstant() const { return kind == Kind::Constant; }
    [[nodiscard]] bool isLeaf() const { return operands.empty(); }
    [[nodiscard]] bool is(const std::string& variableName) const {
        return kind == Kind::Variable && name == variableName;
    }
    [[nodiscard]] bool reads(const std::string& variableName) const {
        return is(variableName) ||
               std::ranges::any_of(operands, [&](const Term& operand) { return operand.reads(variableName); });
    }
};

}  // namespace menagerie::outline
