#include "yazoo/check/survey.hpp"

#include "yazoo/bytecode/builtin_table.hpp"
#include "yazoo/bytecode/tokens.hpp"

namespace menagerie::yazoo::check {
namespace {

/// How a sentence changes the number of open loops.
int loopChange(SentenceKind kind) {
    using enum SentenceKind;
    if (kind == While || kind == Do || kind == For) return 1;
    return kind == EndWhile || kind == Until || kind == EndFor ? -1 : 0;
}

}  // namespace

bool addsMembers(const Expression& expression) {
    return expression.form == Form::Binary && (defineFlags(expression.symbol).value_or(0) & kAddMembers) != 0;
}

const Declaration* Scope::find(std::string_view name) const {
    for (const Scope* scope = this; scope; scope = scope->outer) {
        if (const auto found = scope->declarations.find(name); found != scope->declarations.end())
            return &found->second;
    }
    return nullptr;
}

Survey::Survey(const syntax::Tree& tree) { visitList(tree.sentences(), List::Role::Script, {}); }

const Expression* Survey::soleDefine(const Expression& name, const Context& context) const {
    if (name.form != Form::Name || isAddedByPath(name.text)) return nullptr;
    const Declaration* declaration = context.scope->find(name.text);
    return declaration && declaration->defines.size() == 1 ? declaration->defines.front() : nullptr;
}

const Expression* Survey::arrayDimension(const Expression& name, const Context& context) const {
    const Expression* define = soleDefine(name, context);
    if (!define || !isStep(*define->left)) return nullptr;
    const Expression* step = define->left;
    while (isStep(*step->left)) step = step->left;
    if (step->form == Form::All) return step;
    if (step->form != Form::Index) return nullptr;
    // With a growing index, each run of the define adds another member.
    const bool mayGrow = step->right->form != Form::Integer && context.scope->find(name.text)->definedRepeatedly;
    return mayGrow ? nullptr : step;
}

void Survey::visitList(const syntax::Sentences& sentences, List::Role role, Context context) {
    const bool ownsScope = role != List::Role::TrapCode;
    if (ownsScope) {
        context.scope = &scopes_.emplace_back(Scope{context.scope, {}});
        context.inBody = false;
    }
    context.inTrap |= role == List::Role::TrapCode;
    context.inBraces |= role == List::Role::Braces;
    lists_.push_back({&sentences, role, context});

    int openLoops = context.inLoop ? 1 : 0;
    for (const Sentence& sentence : sentences) {
        if (sentence.kind == SentenceKind::Code && ownsScope) {
            context.inBody = context.inBraces = true;
            context.hasThat = false;
        }
        openLoops += loopChange(sentence.kind);
        context.inLoop = openLoops > 0;
        visit(sentence.expression, context);
        visit(sentence.high, context);
        Context assigned = context;  // A `for` assigns these two to its counter.
        assigned.hasThat = true;
        visit(sentence.low, assigned);
        visit(sentence.step, assigned);
    }
}

void Survey::visit(const Expression* expression, const Context& context) {
    if (!expression) return;
    sites_.push_back({expression, context});
    if (expression->form == Form::Braces) return visitList(expression->sentences, List::Role::Braces, context);
    if (expression->form == Form::Call) {
        const BuiltinInfo* builtin = calledBuiltin(*expression);
        if (!builtin) visit(expression->left, context);
        const bool traps = builtin && builtin->id == BuiltinId::Trap;
        return visitList(expression->right->sentences, traps ? List::Role::TrapCode : List::Role::Arguments, context);
    }
    if (addsMembers(*expression)) declare(*expression, context);
    visit(expression->left, context);
    Context right = context;
    right.hasThat |= isBinary(*expression, Symbol::Equate) || isBinary(*expression, Symbol::ForcedEquate);
    visit(expression->right, right);
    visit(expression->last, context);
}

void Survey::declare(const Expression& define, const Context& context) {
    const auto note = [this](std::string_view name) {
        if (defined_.insert(name).second) definedNames_.push_back(name);
    };
    const Expression* path = define.left;
    for (; isStep(*path); path = path->left) {
        if (path->form != Form::Member) continue;
        note(path->text);
        addedByPath_.insert(path->text);
    }
    if (path->form != Form::Name) return;
    note(path->text);
    Declaration& declaration = context.scope->declarations[path->text];
    declaration.defines.push_back(&define);
    declaration.definedRepeatedly |= context.inLoop || context.inBody;
}

}  // namespace menagerie::yazoo::check
