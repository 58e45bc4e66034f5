// The translator's work on expressions. What must happen before a value can be read is emitted on the way.

#include <fmt/core.h>

#include <algorithm>

#include "script_compiler/arrays.hpp"
#include "script_compiler/library.hpp"
#include "script_compiler/translator.hpp"

namespace menagerie::script_compiler {

using syntax::Form;
using syntax::Symbol;

Operand Translator::operandOf(const Expression& expression) {
    return builder_.at(expression.offset, [&] {
        Operand operand = evaluate(expression);
        builder_.spend(operand.weight());
        return operand;
    });
}

Operand Translator::evaluate(const Expression& expression) {
    switch (expression.form) {
        case Form::Integer: return integerConstant(expression.integer);
        case Form::Real: return doubleConstant(expression.real);
        case Form::Text: return Text{expression.text};
        case Form::Name: return lookUp(expression.text);
        case Form::That:
            if (thats_.empty()) refuse("'that' outside an assignment");
            return thats_.back();
        case Form::Args:
            if (frame_->function == nullptr) refuse("'args' outside a function", "name a variable 'input' instead");
            return frame_->arguments;
        case Form::Braces: return setOf(expression);
        case Form::Call: return translateCall(expression, true);
        case Form::Negate: return calculate(builder_, Symbol::Star, {-1}, operandOf(*expression.right).number());
        case Form::Register: refuse(fmt::format("the register '{}'", yazoo::kRegisterNames[expression.integer]));
        case Form::Type:
        case Form::Block: refuse("a type in place of a value");
        case Form::This: refuse("'this'");
        case Form::Nothing: refuse("'nothing'", "a variable always holds a number");
        case Form::CodeNumber: refuse("'#', which chooses a code block,");
        case Form::Binary: break;
        default: return step(expression);
    }
    switch (expression.symbol) {
        case Symbol::Equate: return translateAssignment(expression);
        case Symbol::Define: return translateDefinition(expression);
        case Symbol::DefineEquate: return translateDefineEquate(expression);
        case Symbol::DefineAlias:
        case Symbol::DefineLoose:
        case Symbol::Alias: return translateAlias(expression);
        case Symbol::DefineMember: refuse("'*::', which defines a void member,");
        case Symbol::DefineVariable: refuse("'@::'", "write '::'");
        case Symbol::DefineProxy: refuse("a proxy ('#::')");
        case Symbol::ForcedEquate: refuse("a copy of raw bytes ('=!')");
        case Symbol::Substitute: refuse("code substitution ('<<')");
        case Symbol::Colon: refuse("inheritance (':')");
        default: {
            const auto [left, right] = sidesOf(expression);
            return calculate(builder_, expression.symbol, left, right);
        }
    }
}

Operand Translator::lookUp(const std::string& name) {
    if (const Operand* found = frame_->scope->find(name)) {
        if (found == workspace_.findOwn(name)) unusedInputs_.erase(name);
        return *found;
    }
    if (const auto constant = findLibraryConstant(name)) {
        frame_->scope->leaveToLibrary(name);
        return *constant;
    }
    throw Refusal{fmt::format("'{}' is not defined here", name), frame_->scope->suggest(name)};
}

Operand Translator::step(const Expression& path) {
    Operand whole = operandOf(*path.left);
    if (hasEffects(path.right) || hasEffects(path.last)) whole = held(builder_, whole);
    switch (path.form) {
        case Form::Member: {
            const auto* const function = whole.as<Function*>();
            if (function == nullptr) refuse(fmt::format("the member '{}' of {}", path.text, whole.describe()));
            if (const Operand* member = (*function)->scope.findOwn(path.text)) return *member;
            throw Refusal{fmt::format("'{}' has no member '{}' here", (*function)->name, path.text)};
        }
        case Form::Index: return elementOf(builder_, whole, indexOf(*path.right));
        case Form::All: return whole.as<Set>() != nullptr ? whole : allOf(whole.array());
        case Form::Resize: {
            const Formula length = indexOf(*path.right);
            builder_.require(atMost(0, length), fmt::format("a negative size of '{}'", whole.array().name));
            resize(builder_, whole.array(), length);
            Array all = allOf(whole.array());
            all.isWhole = false;
            return all;
        }
        default: break;
    }
    const auto [first, last] = boundsOf(path);
    if (path.form == Form::Range) return rangeOf(builder_, whole.array(), first, last);
    const Array room = insertInto(builder_, whole.array(), first, last);
    return path.last == nullptr ? Operand{room.item(0)} : room;
}

Formula Translator::indexOf(const Expression& expression) {
    return builder_.at(expression.offset, [&] { return rounded(evaluate(expression).number(), Rounding::TowardZero); });
}

std::pair<Formula, Formula> Translator::boundsOf(const Expression& path) {
    Formula first = indexOf(*path.right);
    if (hasEffects(path.last)) first = builder_.pin(first);
    return {first, path.last == nullptr ? first : indexOf(*path.last)};
}

std::pair<Number, Number> Translator::sidesOf(const Expression& binary) {
    Number left = operandOf(*binary.left).number();
    if (hasEffects(binary.right)) left = pinned(builder_, left);
    return {left, operandOf(*binary.right).number()};
}

Formula Translator::conditionOf(const Expression& expression) {
    return builder_.at(expression.offset, [&] {
        if (expression.form == Form::Not) return negation(conditionOf(*expression.right));
        const Symbol sign = expression.symbol;
        if (sign == Symbol::SameStorage || sign == Symbol::DifferentStorage) refuse("a test for an alias");
        if (precedenceOf(sign) == syntax::Precedence::Comparison) {
            const auto [left, right] = sidesOf(expression);
            return compare(sign, left, right);
        }
        Formula left = conditionOf(*expression.left);
        if (hasEffects(expression.right)) left = builder_.pin(left);
        const Kind kind = sign == Symbol::And ? Kind::And : sign == Symbol::Or ? Kind::Or : Kind::Xor;
        return Formula::of(kind, left, conditionOf(*expression.right));
    });
}

Set Translator::setOf(const Expression& braces) {
    Set set;
    std::size_t settled = 0;
    for (const Sentence& sentence : braces.sentences) {
        builder_.at(sentence.offset, [&] {
            if (sentence.kind == syntax::SentenceKind::Code) refuse("a code block among values or arguments");
            if (sentence.kind != syntax::SentenceKind::Value) refuse("a command among values or arguments");
            const Expression& member = *sentence.expression;
            if (member.form == Form::Binary && precedenceOf(member.symbol) == syntax::Precedence::Definition) {
                refuse("a record, or a named member of a set or an argument list,", "use separate variables or arrays");
            }
            if (member.form == Form::Resize || member.form == Form::InsertAt || member.form == Form::InsertAfter) {
                refuse("a change of size among values or arguments");
            }
            for (; settled < set.members.size() && hasEffects(&member); ++settled) {
                set.members[settled] = held(builder_, set.members[settled]);
            }
            set.members.push_back(operandOf(member));
        });
    }
    return set;
}

bool Translator::hasEffects(const Expression* expression) {
    if (expression == nullptr) return false;
    if (const auto known = effects_.find(expression); known != effects_.end()) return known->second;
    const Form form = expression->form;
    if (form == Form::Call) {
        const std::string& name = expression->left->text;
        const bool isOfLibrary = findLibraryFunction(name) != nullptr && !hiddenLibraryNames_.contains(name);
        if (expression->left->form != Form::Name || !isOfLibrary) return true;
    }
    const bool result = builder_.at(expression->offset, [&] {
        return form == Form::Resize || form == Form::InsertAt || form == Form::InsertAfter ||
               (form == Form::Binary && precedenceOf(expression->symbol) == syntax::Precedence::Definition) ||
               hasEffects(expression->left) || hasEffects(expression->right) || hasEffects(expression->last) ||
               std::ranges::any_of(expression->sentences,
                                   [&](const Sentence& it) { return hasEffects(it.expression); });
    });
    return effects_[expression] = result;
}

}  // namespace menagerie::script_compiler
