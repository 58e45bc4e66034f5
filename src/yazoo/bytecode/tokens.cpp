#include "yazoo/bytecode/tokens.hpp"

#include "yazoo/bytecode/builtin_table.hpp"
#include "yazoo/bytecode/opcode.hpp"

namespace menagerie::yazoo {

using syntax::Form;
using syntax::Symbol;

bool isComputed(const syntax::Expression& expression) {
    switch (expression.form) {
        case Form::Integer:
        case Form::Real:
        case Form::Text:
        case Form::Negate: return true;
        case Form::Binary: return isArithmetic(expression.symbol);
        default: return calledBuiltin(expression) != nullptr;
    }
}

std::optional<unsigned> tokenFlags(const syntax::Expression& value) {
    if (const BuiltinInfo* builtin = calledBuiltin(value); builtin && !builtin->makesToken()) return std::nullopt;
    if (isComputed(value)) return kCopyToken;
    switch (value.form) {
        case Form::Type:
        case Form::Block:
        case Form::Braces: return kTypeToken;
        case Form::Resize:
        case Form::InsertAt:
        case Form::InsertAfter: return std::nullopt;
        case Form::Binary:
            if (precedenceOf(value.symbol) == syntax::Precedence::Definition) return std::nullopt;
            return value.symbol == Symbol::Colon ? kTypeToken : kAliasToken;
        default: return kAliasToken;
    }
}

std::optional<unsigned> defineFlags(Symbol symbol) {
    constexpr unsigned kMember = kAddMembers | kUpdateMember;
    constexpr unsigned kVariable = kAddMembers | kNewTarget | kRunConstructor;
    switch (symbol) {
        case Symbol::Define: return kMember | kVariable;
        case Symbol::DefineMember: return kMember;
        case Symbol::DefineVariable: return kVariable;
        case Symbol::DefineProxy: return kMember | kVariable | kProxy;
        case Symbol::DefineEquate: return kMember | kVariable | kEquate;
        case Symbol::DefineAlias: return kMember | kRelink;
        case Symbol::DefineLoose: return kAddMembers | kRelink;
        case Symbol::Equate: return kEquate;
        case Symbol::Alias: return kRelink;
        default: return std::nullopt;
    }
}

}  // namespace menagerie::yazoo
