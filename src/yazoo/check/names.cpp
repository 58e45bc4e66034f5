#include <fmt/core.h>

#include <algorithm>

#include "support/suggest.hpp"
#include "yazoo/bytecode/builtin_table.hpp"
#include "yazoo/check/rules.hpp"

namespace menagerie::yazoo::check {
namespace {

/// Each suggestion looks at every name, so they stop after this many.
constexpr std::size_t kMaxSuggestions = 100;

class NameChecker {
public:
    NameChecker(const Survey& survey, const LibraryNames& library, Findings& findings)
        : survey_(survey), library_(library.all), findings_(findings) {
        for (const Site& site : survey.sites()) {
            const Expression& expression = *site.expression;
            const auto isAmong = [&expression](const std::vector<std::string_view>& names) {
                return expression.form == Form::Name && std::ranges::find(names, expression.text) != names.end();
            };
            definesAtRunTime_ |= (expression.form == Form::Name && expression.text == "AllNames") ||
                                 (isAmong(library.makingNames) && !survey.isDefinedAnywhere(expression.text));
            hasUnseenMembers_ |= isAmong(library.makingMembers);
            movesCode_ |= isBinary(expression, Symbol::Colon) || isBinary(expression, Symbol::Substitute);
        }
        for (const List& list : survey.lists()) {
            for (const Sentence& sentence : *list.sentences) {
                if (sentence.kind == SentenceKind::For) counters_.insert(sentence.expression);
            }
        }
    }

    void check(const Site& site) {
        const Expression& use = *site.expression;
        if (definesAtRunTime_ || (use.form != Form::Name && use.form != Form::Member)) return;
        if (hasUnseenMembers_ && use.form == Form::Member) return;
        if (std::ranges::find(library_, use.text) != library_.end()) return;
        const bool exists = survey_.isDefinedAnywhere(use.text);
        if ((exists && !isOutOfReach(use, site.context)) || !reported_.insert(use.text).second) return;

        const char* const what = use.form == Form::Member ? "member " : counters_.contains(&use) ? "the counter " : "";
        const char* const problem = exists ? "is defined only where this code cannot see it" : "is never defined";
        findings_.push_back(
            {ErrorCode::MemberNotDefined, use.offset, fmt::format("{}'{}' {}", what, use.text, problem), hintFor(use)});
    }

private:
    [[nodiscard]] bool isOutOfReach(const Expression& use, const Context& context) const {
        if (use.form != Form::Name || survey_.isAddedByPath(use.text) || (movesCode_ && context.inBraces)) return false;
        return context.scope->find(use.text) == nullptr;
    }

    [[nodiscard]] std::string hintFor(const Expression& use) const {
        if (counters_.contains(&use) && use.form == Form::Name) {
            return fmt::format("a loop does not define its counter; write 'for ({} :: slong) in'", use.text);
        }
        if (reported_.size() > kMaxSuggestions || survey_.isDefinedAnywhere(use.text)) return {};
        Suggester suggester(use.text);
        for (const std::string_view name : survey_.definedNames()) suggester.consider(name);
        if (use.form == Form::Member) return suggester.hint();
        for (const std::string_view name : library_) suggester.consider(name);
        for (int id = 0; id < kBuiltinCount; ++id) suggester.consider(infoOf(static_cast<BuiltinId>(id)).name);
        for (const std::string_view name : kPrimitiveTypeNames) suggester.consider(name);
        for (const std::string_view name : kRegisterNames) suggester.consider(name);
        return suggester.best() ? suggester.hint() : "a name is made with :: or :=, while = only assigns to one";
    }

    const Survey& survey_;
    std::span<const std::string_view> library_;
    Findings& findings_;
    std::unordered_set<const Expression*> counters_;
    std::unordered_set<std::string_view> reported_;
    bool definesAtRunTime_ = false;  ///< Code that is compiled with the script's own names can define any of them.
    bool hasUnseenMembers_ = false;
    bool movesCode_ = false;  ///< With `:` or `<<`, braces run among members that other braces defined.
};

}  // namespace

void checkNames(const Survey& survey, const LibraryNames& library, Findings& findings) {
    NameChecker names(survey, library, findings);
    for (const Site& site : survey.sites()) {
        if (site.context.inTrap) continue;  // A trap is how a script asks whether a name exists.
        names.check(site);
        if (site.expression->form == Form::That && !site.context.hasThat) {
            findings.push_back({ErrorCode::NotAVariable, site.expression->offset, "'that' stands for nothing here",
                                "it is the left side of an enclosing = or =!, but not of :="});
        }
    }
}

}  // namespace menagerie::yazoo::check
