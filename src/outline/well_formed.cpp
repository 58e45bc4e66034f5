#include "outline/well_formed.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "support/diagnostic.hpp"

namespace menagerie::outline {
namespace {

using Flaw = std::optional<std::string>;

/// Takes the nodes of one routine in order.
class CodeInspector {
public:
    CodeInspector(const Outline& outline, std::size_t callable) : outline_(outline), callable_(callable) {}

    Flaw inspect(const Code& code) {
        for (std::size_t position = 0; position < code.size(); ++position) {
            if (const Flaw flaw = take(code[position])) return fmt::format("node {}: {}", position, *flaw);
        }
        if (!missing_.empty()) return "the last statement lacks an operand";
        if (!open_.empty()) return "a block has no 'end'";
        return std::nullopt;
    }

private:
    Flaw take(Node node) {
        if (static_cast<std::size_t>(node.kind) >= kKinds.size()) return "unknown kind";
        const KindInfo& info = infoOf(node.kind);
        if (isExpression(node.kind) == missing_.empty()) {
            return fmt::format("'{}' stands where {} should", info.name,
                               missing_.empty() ? "a statement" : "an operand");
        }
        if (missing_.size() > kDeepestNesting) return "an expression is nested too deeply";
        if (!missing_.empty()) --missing_.back();
        missing_.push_back(info.operands);
        while (!missing_.empty() && missing_.back() == 0) missing_.pop_back();
        if (Flaw flaw = inspectSlot(node)) return flaw;
        return followBlocks(node.kind);
    }

    [[nodiscard]] Flaw inspectSlot(Node node) const {
        const auto below = [node](std::size_t count, std::string_view what) -> Flaw {
            if (node.slot < count) return std::nullopt;
            return fmt::format("there is no {} {}", what, node.slot);
        };
        switch (node.kind) {
            case Kind::Variable:
            case Kind::Set: return below(outline_.variables.size(), "variable");
            case Kind::Length:
            case Kind::Item:
            case Kind::ItemFromEnd:
            case Kind::Store:
            case Kind::Append:
            case Kind::Resize: return below(outline_.lists.size(), "list");
            case Kind::Label:
            case Kind::Require: return below(outline_.texts.size(), "text");
            case Kind::Call: return below(callable_, "earlier routine");
            default: return std::nullopt;
        }
    }

    Flaw followBlocks(Kind kind) {
        if (opensBlock(kind)) {
            if (open_.size() == kDeepestNesting) return "blocks are nested too deeply";
            open_.push_back(kind);
        } else if (kind == Kind::Else) {
            if (open_.empty() || open_.back() != Kind::If) return "this 'else' has no 'if' of its own";
            open_.back() = Kind::Else;
        } else if (kind == Kind::End) {
            if (open_.empty()) return "this 'end' closes no block";
            open_.pop_back();
        }
        return std::nullopt;
    }

    const Outline& outline_;
    std::size_t callable_;
    std::vector<int> missing_;  ///< The operands that each unfinished node still lacks.
    std::vector<Kind> open_;
};

Flaw findFlawInData(const Outline& outline) {
    if (std::max({outline.variables.size(), outline.lists.size(), outline.texts.size(), outline.routines.size()}) >
        kMostSlots) {
        return fmt::format("there are more than {} variables, lists, texts or routines", kMostSlots);
    }
    for (const Variable& variable : outline.variables) {
        if (variable.role > Role::Output)
            return fmt::format("variable '{}' has no known role", printable(variable.name));
    }
    std::int64_t items = 0;
    for (const List& list : outline.lists) {
        if (list.role > Role::Output) return fmt::format("list '{}' has no known role", printable(list.name));
        if (list.length < 0 || list.length > list.capacity) {
            return fmt::format("list '{}' has the length {} and the capacity {}", printable(list.name), list.length,
                               list.capacity);
        }
        items += list.capacity;
    }
    if (items > kMostItems) return fmt::format("the lists have room for more than {} items", kMostItems);
    for (const std::string& text : outline.texts) {
        if (text.size() > kLongestText) return fmt::format("a text has more than {} bytes", kLongestText);
    }
    return std::nullopt;
}

}  // namespace

std::optional<std::string> findFlaw(const Outline& outline) {
    if (Flaw flaw = findFlawInData(outline)) return flaw;
    for (std::size_t index = 0; const Routine& routine : outline.routines) {
        if (const Flaw flaw = CodeInspector(outline, index++).inspect(routine.code)) {
            return fmt::format("in routine '{}', {}", printable(routine.name), *flaw);
        }
    }
    return CodeInspector(outline, outline.routines.size()).inspect(outline.main);
}

}  // namespace menagerie::outline
