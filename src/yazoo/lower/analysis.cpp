#include "yazoo/lower/analysis.hpp"

#include <algorithm>

namespace menagerie::yazoo {
namespace {

/// A longer list is no argument list but a table, and would only make the frame large.
constexpr std::size_t kLongestInlineList = 64;

bool isConstant(const Node& node) {
    return node.opcode >= Opcode::SlongConstant && node.opcode <= Opcode::StringConstant;
}

bool definesName(const Node& node) {
    return node.opcode == Opcode::Define && node.operands[0].opcode == Opcode::SearchMember;
}

bool isBlindToItsObject(const Node& node) {
    switch (node.opcode) {
        case Opcode::This:
        case Opcode::Braces: return false;
        case Opcode::SearchMember: return node.immediate > 0;
        case Opcode::Define:
            if ((flagsOf(node) & kAddMembers) != 0) return inlineListIn(node) != nullptr;
            break;
        case Opcode::Builtin:
            for (const BuiltinId id : {BuiltinId::Transform, BuiltinId::Clip, BuiltinId::Trap, BuiltinId::Throw}) {
                if (isBuiltin(node, id)) return false;
            }
            break;
        default: break;
    }
    return std::ranges::all_of(node.operands, isBlindToItsObject);
}

bool isInlineItem(const Node& sentence) {
    if (!definesName(sentence)) return false;
    const Node& item = sentence.operands[1];
    if (flagsOf(sentence) == kTypeToken) return item.opcode == Opcode::Braces && isInlineList(item);
    return flagsOf(sentence) == (isComputed(item) ? kCopyToken : kAliasToken) && !isPrimitiveType(item) &&
           isBlindToItsObject(item);
}

bool isDeclaration(const Node& node) {
    if (!definesName(node)) return false;
    const Node& right = node.operands[1];
    if (right.opcode == Opcode::Nothing)
        return (flagsOf(node) & (kAddMembers | kProxy)) == kAddMembers && !isHiddenDefine(node);
    if (flagsOf(node) == (kDeclare | kEquate)) return isConstant(right);
    if (flagsOf(node) != kDeclare) return false;
    if (right.opcode == Opcode::Braces) return onlyDeclares(right);
    return isScalarType(right) || (isDeclaration(right) && !contains(right, Opcode::Braces));
}

}  // namespace

bool isComputed(const Node& node) {
    return isConstant(node) || node.opcode == Opcode::Builtin ||
           (node.opcode >= Opcode::Add && node.opcode <= Opcode::Modulo);
}

bool hasEffects(const Node& node) {
    switch (node.opcode) {
        case Opcode::Braces: return false;
        case Opcode::Builtin:
        case Opcode::Call:
        case Opcode::Define:
        case Opcode::ForcedEquate:
        case Opcode::Resize:
        case Opcode::InsertAt:
        case Opcode::InsertAfter: return true;
        default: return std::ranges::any_of(node.operands, hasEffects);
    }
}

bool contains(const Node& node, Opcode opcode) {
    return node.opcode == opcode ||
           std::ranges::any_of(node.operands, [&](const Node& operand) { return contains(operand, opcode); });
}

bool isHiddenDefine(const Node& node) {
    return definesName(node) &&
           (flagsOf(node) == kHiddenBraces || flagsOf(node) == kHiddenResult || flagsOf(node) == kHiddenTrapCode);
}

const Node* wrappedBraces(const Node& node, unsigned flags) {
    const bool matches = definesName(node) && flagsOf(node) == flags && node.operands[1].opcode == Opcode::Braces;
    return matches ? &node.operands[1] : nullptr;
}

std::span<const Node> constructorOf(const Node& braces) {
    return {braces.operands.begin(), std::ranges::find(braces.operands, Opcode::CodeMarker, &Node::opcode)};
}

bool isInlineList(const Node& braces) {
    const std::span<const Node> sentences = constructorOf(braces);
    if (sentences.size() > kLongestInlineList) return false;
    Word previous = 0;
    for (const Node& sentence : sentences) {
        // Falling IDs are distinct, and no name can find them.
        if (!isInlineItem(sentence) || sentence.operands[0].immediate >= previous) return false;
        previous = sentence.operands[0].immediate;
    }
    return true;
}

const Node* inlineListIn(const Node& node) {
    const Node* const braces = wrappedBraces(node, kHiddenBraces);
    return braces != nullptr && isInlineList(*braces) ? braces : nullptr;
}

bool onlyDeclares(const Node& braces) { return std::ranges::all_of(constructorOf(braces), isDeclaration); }

bool declaresScalars(const Node& node) {
    return definesName(node) && flagsOf(node) == kDeclare &&
           (isScalarType(node.operands[1]) || declaresScalars(node.operands[1]));
}

bool canSeeHiddenMembers(const Node& node) {
    if (node.opcode == Opcode::Builtin) {
        using enum BuiltinId;
        for (const BuiltinId id : {Transform, VariableMemberTop, MemberType, MemberCodeTop, MemberIndices, MemberId,
                                   IfMemberTargeted, IfHiddenMember, MemberCode, MemberCodeId, MemberCodeOffset}) {
            if (isBuiltin(node, id)) return true;
        }
    }
    // Hand-written bytecode can ask for one by its ID, or give one a name's.
    if ((node.opcode == Opcode::SearchMember || node.opcode == Opcode::StepToMember) && node.immediate < 0) return true;
    if (isHiddenDefine(node) && node.operands[0].immediate >= 0) return true;
    const bool makesMember = definesName(node) && (flagsOf(node) & kAddMembers) != 0;
    return std::ranges::any_of(std::span(node.operands).subspan(makesMember ? 1 : 0), canSeeHiddenMembers);
}

}  // namespace menagerie::yazoo
