#include "yazoo/bytecode/builtin_table.hpp"

#include <algorithm>
#include <array>

namespace menagerie::yazoo {
namespace {

using enum BuiltinId;
constexpr std::size_t kAny = BuiltinInfo::kUnlimited;

constexpr std::array<BuiltinInfo, kBuiltinCount> kBuiltins{{
    {Call, "call", 1, kAny, RegisterId::Double},
    {Compile, "compile", 1, 3, RegisterId::ErrorCode},
    {Transform, "transform", 1, 3, RegisterId::ErrorCode},
    {Load, "load", 1, 1, RegisterId::String},
    {Save, "save", 2, 2},
    {Input, "input", 0, 0, RegisterId::String},
    {Print, "print", 0, kAny},
    {ReadString, "read_string", 1, kAny},
    {PrintString, "print_string", 1, kAny},
    {Clip, "clip", 0, kAny},
    {Trap, "trap", 0, kAny, RegisterId::ErrorCode},
    {Throw, "throw", 1, 4},
    {Top, "top", 1, 1, RegisterId::Slong},
    {Size, "size", 1, 1, RegisterId::Slong},
    {Abs, "abs", 1, 1, RegisterId::Double},
    {RoundDown, "round_down", 1, 1, RegisterId::Double},
    {RoundUp, "round_up", 1, 1, RegisterId::Double},
    {Log, "log", 1, 1, RegisterId::Double},
    {Cos, "cos", 1, 1, RegisterId::Double},
    {Sin, "sin", 1, 1, RegisterId::Double},
    {Tan, "tan", 1, 1, RegisterId::Double},
    {Acos, "acos", 1, 1, RegisterId::Double},
    {Asin, "asin", 1, 1, RegisterId::Double},
    {Atan, "atan", 1, 1, RegisterId::Double},
    {Random, "random", 0, 0, RegisterId::Double},
    {Extract, "extract", 3, 3, RegisterId::String},
    {Find, "find", 2, 4, RegisterId::Slong},
    {VariableType, "variable_type", 1, 1, RegisterId::Slong},
    {VariableMemberTop, "variable_member_top", 1, 1, RegisterId::Slong},
    {VariableCodeTop, "variable_code_top", 1, 1, RegisterId::Slong},
    {MemberType, "member_type", 2, 2, RegisterId::Slong},
    {MemberCodeTop, "member_code_top", 2, 2, RegisterId::Slong},
    {MemberIndices, "member_indices", 2, 2, RegisterId::Slong},
    {MemberId, "member_ID", 2, 2, RegisterId::Slong},
    {IfMemberTargeted, "if_member_targeted", 2, 2, RegisterId::Slong},
    {IfHiddenMember, "if_hidden_member", 2, 2, RegisterId::Slong},
    {VariableCode, "variable_code", 1, 2, RegisterId::String},
    {MemberCode, "member_code", 3, 3, RegisterId::String},
    {VariableCodeId, "variable_code_ID", 2, 2, RegisterId::Slong},
    {MemberCodeId, "member_code_ID", 3, 3, RegisterId::Slong},
    {VariableCodeOffset, "variable_code_offset", 2, 2, RegisterId::Slong},
    {MemberCodeOffset, "member_code_offset", 3, 3, RegisterId::Slong},
    {GetParentScriptInfo, "GetParentScriptInfo", 3, 4},
    {SpringCleaning, "SpringCleaning", 0, 0},
}};

static_assert(std::ranges::all_of(kBuiltins, [](const BuiltinInfo& row) {
    return &row == &kBuiltins[static_cast<std::size_t>(row.id)];
}));
static_assert(kRegisterNames.size() == kRegisterCount);

}  // namespace

const BuiltinInfo& infoOf(BuiltinId id) { return kBuiltins[static_cast<std::size_t>(id)]; }

const BuiltinInfo* findBuiltin(std::string_view name) {
    const auto* found = std::ranges::find(kBuiltins, name, &BuiltinInfo::name);
    return found == kBuiltins.end() ? nullptr : found;
}

const BuiltinInfo* calledBuiltin(const syntax::Expression& expression) {
    if (expression.form != syntax::Form::Call) return nullptr;
    const syntax::Expression& callee = *expression.left;
    return callee.form == syntax::Form::Name && !callee.parenthesised ? findBuiltin(callee.text) : nullptr;
}

}  // namespace menagerie::yazoo
