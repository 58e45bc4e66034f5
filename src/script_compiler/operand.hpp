#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "script_compiler/builder.hpp"

/// What the expressions of a script stand for while it is translated.
namespace menagerie::script_compiler {

struct NumberType {
    enum class Form : std::uint8_t {
        Integer,
        Double,  ///< As `abs` and `^` give. It is held as an integer, but printed to six digits.
        Either,  ///< It depends on the path that the program takes.
    };

    Form form = Form::Integer;
    Range holds{};  ///< A variable keeps its value if it is given one outside this.

    [[nodiscard]] bool isInteger() const { return form == Form::Integer; }
    [[nodiscard]] bool isSameAs(const NumberType& other) const {
        return form == other.form && holds.low == other.holds.low && holds.high == other.holds.high;
    }
    /// The type of a value that is one of the two.
    [[nodiscard]] NumberType orElse(const NumberType& other) const {
        return {form == other.form ? form : Form::Either};
    }
};

struct Fraction {
    Formula numerator;
    Formula denominator;
};

struct Number {
    Formula whole;
    NumberType type{};
    /// If the number is not computed but is a variable of the script, what that holds at any later time. Arguments and
    /// results are aliases in Yazoo. It can be stored to if it is a Variable or an Item.
    std::optional<Formula> place{};
    std::optional<Fraction> fraction{};  ///< To be added to `whole`.
    Formula isNegativeZero{};            ///< Which a double can be, and which shows when it is printed.
};

/// A list of the draft, or a stretch of one. Several dimensions lie in it row by row.
struct Array {
    std::size_t slot = 0;
    std::string name;
    NumberType type{};
    std::vector<Formula> sizes{};
    Formula start{};
    bool isWhole = true;
    bool isRange = false;  ///< As `a[*]` and `a[i, j]` are, but not `a`.
    bool isSet = false;    ///< It was made by braces, so it matches them and cannot be resized.

    [[nodiscard]] Formula itemsInRow() const;
    [[nodiscard]] Formula items() const { return sizes.front() * itemsInRow(); }
    /// `index` counts items from 0, and is not checked.
    [[nodiscard]] Number item(const Formula& index) const;
};

struct Function;
struct Operand;

struct Void {};
struct Text {
    std::string bytes;
};
/// Values in braces, or the arguments of a call.
struct Set {
    std::vector<Operand> members;
};

struct Operand : std::variant<Void, Text, Number, Array, Set, Function*> {
    using variant::variant;

    template <typename Alternative>
    [[nodiscard]] const Alternative* as() const {
        return std::get_if<Alternative>(this);
    }
    /// Such as "a string".
    [[nodiscard]] std::string describe() const;
    /// Roughly what it costs to copy.
    [[nodiscard]] std::size_t weight() const;
    /// These two refuse anything else.
    [[nodiscard]] const Number& number() const;
    [[nodiscard]] const Array& array() const;
};

/// The value that `number` has now.
[[nodiscard]] Number pinned(Builder& builder, const Number& number);
/// The operand as an argument list keeps it: a computed value stays as it is now, and a variable stays that variable.
[[nodiscard]] Operand held(Builder& builder, const Operand& operand);

}  // namespace menagerie::script_compiler
