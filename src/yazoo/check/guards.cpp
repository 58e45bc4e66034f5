#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "yazoo/bytecode/builtin_table.hpp"
#include "yazoo/check/rules.hpp"

// A guard is a test on the left of `and` or `or` that settles the result exactly when a step on the right would fail:
// `i <= top(a) and a[i] > 0`. Since both sides are always evaluated, it guards nothing.

namespace menagerie::yazoo::check {
namespace {

/// Whether two expressions are written alike.
bool same(const Expression* one, const Expression* other) {
    if (!one || !other) return one == other;
    const auto sameSentence = [](const Sentence& left, const Sentence& right) {
        return left.kind == right.kind && same(left.expression, right.expression);
    };
    return one->form == other->form && one->symbol == other->symbol && one->integer == other->integer &&
           one->text == other->text && one->real == other->real && same(one->left, other->left) &&
           same(one->right, other->right) && same(one->last, other->last) &&
           std::ranges::equal(one->sentences, other->sentences, sameSentence);
}

/// An expression as `base + constant`, where a null base is zero.
struct Linear {
    const Expression* base = nullptr;
    double constant = 0;
};

Linear linear(const Expression& value) {
    if (value.form == Form::Integer) return {nullptr, static_cast<double>(value.integer)};
    const bool adds = isBinary(value, Symbol::Plus);
    if ((!adds && !isBinary(value, Symbol::Minus)) || value.right->form != Form::Integer) return {&value, 0};
    Linear sum = linear(*value.left);
    sum.constant += linear(*value.right).constant * (adds ? 1 : -1);
    return sum;
}

/// Argument `index`, from 0, if `call` is a call of the built-in `id`.
const Expression* argumentOf(const Expression* call, BuiltinId id, std::size_t index) {
    const BuiltinInfo* builtin = call ? calledBuiltin(*call) : nullptr;
    if (!builtin || builtin->id != id || index >= call->right->sentences.size()) return nullptr;
    return call->right->sentences[index].expression;
}

class GuardChecker {
public:
    GuardChecker(const Survey& survey, const Site& site)
        : survey_(survey), context_(site.context), joint_(site.expression->symbol) {}

    /// Whether `test`, or one of the tests that it joins in the same way, is a guard for `use`.
    [[nodiscard]] bool guards(const Expression& test, const Expression& use) const {
        if (isBinary(test, joint_)) return guards(*test.left, use) || guards(*test.right, use);
        if (test.form != Form::Binary) return false;
        if (test.symbol == (joint_ == Symbol::And ? Symbol::DifferentStorage : Symbol::SameStorage)) {
            return test.right->form == Form::Nothing && isStep(use) && same(test.left, use.left);
        }
        if (!isOrdering(test.symbol)) return false;
        if (use.form == Form::Index) return bounds(test, use.left, use.right, BuiltinId::Top);
        const Expression* text = argumentOf(&use, BuiltinId::Extract, 0);
        return bounds(test, text, argumentOf(&use, BuiltinId::Extract, 1), BuiltinId::Size) ||
               bounds(test, text, argumentOf(&use, BuiltinId::Extract, 2), BuiltinId::Size);
    }

private:
    /// Whether `index` is outside `whole` as soon as `test` settles the result. `length` measures `whole`.
    [[nodiscard]] bool bounds(const Expression& test, const Expression* whole, const Expression* index,
                              BuiltinId length) const {
        if (!whole || !index) return false;
        // Put the case in which the right side matters as `small <= big`.
        bool ascending = test.symbol == Symbol::Less || test.symbol == Symbol::LessOrEqual;
        bool strict = test.symbol == Symbol::Less || test.symbol == Symbol::Greater;
        if (joint_ == Symbol::Or) ascending = !ascending;
        if (joint_ == Symbol::Or) strict = !strict;
        const Linear small = linear(ascending ? *test.left : *test.right);
        const Linear big = linear(ascending ? *test.right : *test.left);
        const double slack = big.constant - small.constant - (strict ? 1 : 0);

        const Linear position = linear(*index);
        if (!small.base && big.base && same(big.base, position.base)) return position.constant - slack <= 1;
        const Expression* dimension = survey_.arrayDimension(*whole, context_);
        const bool isLength =
            same(argumentOf(big.base, length, 0), whole) || (dimension && big.base && same(big.base, dimension->right));
        return isLength && same(small.base, position.base) && position.constant + slack >= 0;
    }

    const Survey& survey_;
    const Context& context_;
    Symbol joint_;
};

}  // namespace

void checkGuards(const Survey& survey, Findings& findings) {
    for (const Site& site : survey.sites()) {
        const Expression& joined = *site.expression;
        if (!isBinary(joined, Symbol::And) && !isBinary(joined, Symbol::Or)) continue;
        const GuardChecker checker(survey, site);
        if (!anyPart(joined.right, [&](const Expression& use) { return checker.guards(*joined.left, use); })) continue;
        findings.push_back({ErrorCode::InvalidIndex, joined.offset,
                            fmt::format("'{}' always evaluates both sides, so the left does not protect the right",
                                        joined.symbol == Symbol::And ? "and" : "or"),
                            "put the second test in an 'if' of its own"});
    }
}

}  // namespace menagerie::yazoo::check
