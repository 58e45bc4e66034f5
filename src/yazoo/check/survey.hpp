#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <optional>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "yazoo/syntax/tree.hpp"

namespace menagerie::yazoo::check {

using syntax::Expression;
using syntax::Form;
using syntax::Sentence;
using syntax::SentenceKind;
using syntax::Symbol;

[[nodiscard]] inline bool isBinary(const Expression& expression, Symbol symbol) {
    return expression.form == Form::Binary && expression.symbol == symbol;
}

/// Whether `matches` holds for `expression` or for anything inside it.
template <typename Predicate>
[[nodiscard]] bool anyPart(const Expression* expression, const Predicate& matches) {
    if (!expression) return false;
    if (matches(*expression)) return true;
    for (const Sentence& sentence : expression->sentences) {
        if (sentence.kind == SentenceKind::Value && anyPart(sentence.expression, matches)) return true;
    }
    return anyPart(expression->left, matches) || anyPart(expression->right, matches) ||
           anyPart(expression->last, matches);
}

/// Whether `expression` is a define that may make members.
[[nodiscard]] bool addsMembers(const Expression& expression);

/// What the text says of one name in one pair of braces.
struct Declaration {
    std::vector<const Expression*> defines;  ///< Each define whose left side starts with the name.
    bool definedRepeatedly = false;          ///< In a loop or in a function's body.
};

/// The script, or one pair of braces or argument list in it.
struct Scope {
    const Scope* outer = nullptr;
    std::unordered_map<std::string_view, Declaration> declarations;

    /// The nearest declaration of `name`, from here outwards.
    [[nodiscard]] const Declaration* find(std::string_view name) const;
};

/// The surroundings of a sentence or an expression.
struct Context {
    Scope* scope = nullptr;
    bool inBraces = false;  ///< Anywhere but in the script's own sentences and their plain arguments.
    bool inBody = false;    ///< After a code marker of the innermost scope.
    bool inLoop = false;
    bool inTrap = false;
    bool hasThat = false;
};

struct Site {
    const Expression* expression = nullptr;
    Context context;
};

struct List {
    enum class Role : std::uint8_t { Script, Braces, Arguments, TrapCode };

    const syntax::Sentences* sentences = nullptr;
    Role role = Role::Script;
    Context context;
};

/// A script laid out flat for the rules, with what can be known of its names without running it.
class Survey {
public:
    explicit Survey(const syntax::Tree& tree);

    /// Every expression, outer before inner, but for the names of called built-ins.
    [[nodiscard]] const std::vector<Site>& sites() const { return sites_; }
    [[nodiscard]] const std::vector<List>& lists() const { return lists_; }

    /// Every name that some define could make, in order of first appearance.
    [[nodiscard]] const std::vector<std::string_view>& definedNames() const { return definedNames_; }
    [[nodiscard]] bool isDefinedAnywhere(std::string_view name) const { return defined_.contains(name); }
    /// Whether a define such as `o.name :: T` could put the name into any object at all.
    [[nodiscard]] bool isAddedByPath(std::string_view name) const { return addedByPath_.contains(name); }

    /// The one define that makes the variable which `name`, a `Form::Name`, stands for; null if there may be others.
    [[nodiscard]] const Expression* soleDefine(const Expression& name, const Context& context) const;
    /// The first index step of the sole define of `name`, if that makes it an array of one member.
    [[nodiscard]] const Expression* arrayDimension(const Expression& name, const Context& context) const;

private:
    void visitList(const syntax::Sentences& sentences, List::Role role, Context context);
    void visit(const Expression* expression, const Context& context);
    void declare(const Expression& define, const Context& context);

    std::deque<Scope> scopes_;
    std::vector<Site> sites_;
    std::vector<List> lists_;
    std::vector<std::string_view> definedNames_;
    std::unordered_set<std::string_view> defined_;
    std::unordered_set<std::string_view> addedByPath_;
};

/// Whether `expression` is `.name` or one of the index steps.
[[nodiscard]] inline bool isStep(const Expression& expression) {
    return expression.form >= Form::Member && expression.form <= Form::InsertAfter;
}

}  // namespace menagerie::yazoo::check
