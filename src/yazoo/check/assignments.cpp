#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "yazoo/bytecode/tokens.hpp"
#include "yazoo/check/rules.hpp"

namespace menagerie::yazoo::check {
namespace {

bool isListOfSeveral(const Expression& value) {
    const auto isItem = [](const Sentence& sentence) {
        return sentence.kind == SentenceKind::Value && tokenFlags(*sentence.expression);
    };
    return value.form == Form::Braces && value.sentences.size() > 1 && std::ranges::all_of(value.sentences, isItem);
}

void checkWholeArray(const Survey& survey, const Site& site, Findings& findings) {
    const Expression& name = *site.expression->left;
    const Expression& value = *site.expression->right;
    if (!survey.arrayDimension(name, site.context) || !(isListOfSeveral(value) || isComputed(value))) return;
    findings.push_back({ErrorCode::TypeMismatch, site.expression->offset,
                        fmt::format("the array '{}' does not match {}", name.text,
                                    value.form == Form::Braces ? "a list of separate values" : "a single value"),
                        fmt::format("write {}[*] to reach its elements", name.text)});
}

bool addsFraction(const Expression& value) {
    if (value.form == Form::Real) return value.real != std::trunc(value.real);
    const bool sums = isBinary(value, Symbol::Plus) || isBinary(value, Symbol::Minus);
    const auto isPlain = [](const Expression* side) { return side->form == Form::That || side->form == Form::Name; };
    return sums && isPlain(value.left) && addsFraction(*value.right);
}

void checkLostFraction(const Survey& survey, const Site& site, Findings& findings) {
    const Expression& name = *site.expression->left;
    const Expression& value = *site.expression->right;
    const Expression* define = survey.soleDefine(name, site.context);
    if (!define || define->symbol != Symbol::DefineEquate || define->left->form != Form::Name) return;
    if (define->right->form != Form::Integer || !addsFraction(value)) return;
    // `n = x + 0.5` is how people round.
    if (value.left && value.left->form == Form::Name && value.left->text != name.text) return;
    findings.push_back({ErrorCode::TypeMismatch, site.expression->offset,
                        fmt::format("'{}' is an slong, so the fraction is lost", name.text),
                        fmt::format("write '{} := {}.0' to make it a double", name.text, define->right->integer)});
}

/// Finds `name := value` in a function's body where the function has no use for a `name` of its own.
class ShadowChecker {
public:
    explicit ShadowChecker(const Survey& survey) : survey_(survey) {
        for (const Site& site : survey.sites()) {
            const Expression& use = *site.expression;
            if (use.form == Form::Name) ++mentions_[site.context.scope->find(use.text)];
            if (use.form == Form::Member) members_.insert(use.text);
            if (use.form == Form::This) exposed_.insert({site.context.scope, site.context.scope->outer});
        }
    }

    void check(const Site& site, Findings& findings) const {
        const Expression& name = *site.expression->left;
        const Scope& scope = *site.context.scope;
        if (!site.context.inBody || survey_.soleDefine(name, site.context) != site.expression) return;
        if (!scope.outer || !scope.outer->find(name.text) || members_.contains(name.text)) return;
        const bool updates = anyPart(site.expression->right, [&](const Expression& part) {
            return part.form == Form::Name && part.text == name.text;
        });
        const bool unread = mentions_.at(scope.find(name.text)) == 1 && !exposed_.contains(&scope);
        if (!updates && !unread) return;
        findings.push_back(
            {ErrorCode::IllegalTarget, site.expression->offset,
             fmt::format("':=' gives this function a '{0}' of its own; the outer '{0}' does not change", name.text),
             "write = to assign to the outer one"});
    }

private:
    const Survey& survey_;
    std::unordered_map<const Declaration*, std::size_t> mentions_;
    std::unordered_set<std::string_view> members_;  ///< Names that are reached from outside, as in `f.name`.
    std::unordered_set<const Scope*> exposed_;      ///< Scopes that may hand themselves out with `this`.
};

}  // namespace

void checkAssignments(const Survey& survey, Findings& findings) {
    const ShadowChecker shadows(survey);
    for (const Site& site : survey.sites()) {
        if (site.expression->form != Form::Binary) continue;
        const Symbol symbol = site.expression->symbol;
        if (symbol == Symbol::Equate || symbol == Symbol::Equal || symbol == Symbol::NotEqual) {
            checkWholeArray(survey, site, findings);
        }
        if (symbol == Symbol::Equate) checkLostFraction(survey, site, findings);
        if (symbol == Symbol::DefineEquate) shadows.check(site, findings);
    }
}

}  // namespace menagerie::yazoo::check
