#pragma once

#include <string>

#include "outline/macros.hpp"
#include "outline/sheet.hpp"
#include "outline/term.hpp"

namespace menagerie::outline {

/// Writes the instructions that work out terms.
class TermWriter {
public:
    explicit TermWriter(Sheet& sheet) : sheet_(sheet) {}

    /// A number or a variable that has the value.
    [[nodiscard]] Operand valueOf(const Term& term);
    /// The same, but never a number.
    [[nodiscard]] Operand variableOf(const Term& term);
    /// The term may read `target`.
    void assign(const std::string& target, const Term& term);
    /// Jumps if the truth of `condition` is `wanted`.
    void jumpIf(const Term& condition, bool wanted, const std::string& label);
    /// The variable that is the item. If there is no such item, the code jumps to `missing`, with `zeroed` at 0 unless
    /// that is empty.
    [[nodiscard]] Operand reach(const Term& item, const std::string& missing, const std::string& zeroed = {});

private:
    [[nodiscard]] Operand copyOf(const Term& term);
    [[nodiscard]] macros::Consumed consume(const Term& term) { return {copyOf(term), term.range}; }
    /// Puts `left` in `target`, and gives `right` as it was before that.
    [[nodiscard]] Operand load(const std::string& target, const Term& left, const Term& right, bool takesNumber);
    void combine(const std::string& target, Kind kind, const Term& left, const Term& right);
    void compare(const std::string& target, Kind kind, const Term& left, const Term& right);
    void multiply(const std::string& target, const Term& left, const Term& right);
    void divide(const std::string& target, const Term& left, const Term& right);
    void takeRemainder(const std::string& target, const Term& left, const Term& right);
    void choose(const std::string& target, const Term& term);

    Sheet& sheet_;
};

}  // namespace menagerie::outline
