#include <algorithm>

#include "yazoo/builtins/builtins.hpp"
#include "yazoo/objects/place.hpp"

namespace menagerie::yazoo::builtins {
namespace {

const Type* variableType(const BuiltinCall& call) {
    const Value& value = call.data(0);
    return value.hasSpan() ? value.variable->type() : call.space.types.basic(value.kind);
}

Found memberOf(const BuiltinCall& call) {
    const Span owner = call.composite(0);
    return {owner, call.position(1, owner.variable->shape->size, "member")};
}

std::size_t codeCount(const Type* type) { return type == nullptr ? 0 : type->codes.size(); }

/// The code of `type` whose number is the given argument; the first if that is left out.
const Braces& codeOf(const BuiltinCall& call, const Type* type, std::size_t argument) {
    if (codeCount(type) == 0)
        fail(ErrorCode::ArgumentOutOfRange, "only a composite that was made from braces has code");
    return bracesOf(type->codes[argument < call.size() ? call.position(argument, codeCount(type), "code") : 0]);
}

const Braces& variableCode(const BuiltinCall& call) { return codeOf(call, variableType(call), 1); }
const Braces& memberCode(const BuiltinCall& call) { return codeOf(call, memberOf(call).member().restriction, 2); }

std::string_view bytesOf(const Braces& braces) {
    const Word* const first = braces.script.loaded.code.words.data() + braces.firstWord();
    return {reinterpret_cast<const char*>(first), (braces.node.end - braces.firstWord()) * sizeof(Word)};
}

bool isTargeted(const Found& found) {
    const Place place = Place::wholeMember(found);
    for (std::uint32_t index = 0; index < place.pieceCount(); ++index) {
        if (place.piece(index).variable != nullptr) return true;
    }
    return false;
}

std::int64_t query(BuiltinId id, const BuiltinCall& call) {
    using enum BuiltinId;
    switch (id) {
        case VariableType: return static_cast<std::int64_t>(call.data(0).kind);
        case VariableMemberTop: return call.data(0).kind == Kind::Composite ? call.data(0).variable->shape->size : 0;
        case VariableCodeTop: return std::ssize(variableType(call)->codes);
        case MemberType: {
            const Type* const restriction = memberOf(call).member().restriction;
            return static_cast<std::int64_t>(restriction == nullptr ? Kind::None : restriction->kind);
        }
        case MemberCodeTop: return static_cast<std::int64_t>(codeCount(memberOf(call).member().restriction));
        case MemberIndices: return memberOf(call).slot().indices();
        case MemberId: return memberOf(call).member().id;
        case IfMemberTargeted: return isTargeted(memberOf(call)) ? 1 : 0;
        case IfHiddenMember: return memberOf(call).member().has(Member::kIsHidden) ? 1 : 0;
        case VariableCodeId: return variableCode(call).script.id;
        case MemberCodeId: return memberCode(call).script.id;
        case VariableCodeOffset: return variableCode(call).firstWord();
        default: return memberCode(call).firstWord();
    }
}

}  // namespace

void reflect(BuiltinId id, const BuiltinCall& call) {
    if (id == BuiltinId::VariableCode) return call.yieldString(bytesOf(variableCode(call)));
    if (id == BuiltinId::MemberCode) return call.yieldString(bytesOf(memberCode(call)));
    if (id != BuiltinId::GetParentScriptInfo) return call.yieldInteger(query(id, call));
    const Braces& code = codeOf(call, call.composite(0).variable->type(), 1);
    if (call.has(2)) call.store(2, code.script.id);
    if (call.has(3)) call.store(3, code.firstWord());
}

}  // namespace menagerie::yazoo::builtins
