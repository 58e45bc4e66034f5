#pragma once

#include <span>

#include "yazoo/bytecode/verifier.hpp"
#include "yazoo/objects/cell.hpp"

/// What can be told about verified bytecode without running it.
namespace menagerie::yazoo {

/// The flags of `::`.
inline constexpr unsigned kDeclare = kUpdateMember | kAddMembers | kNewTarget | kRunConstructor;

[[nodiscard]] inline unsigned flagsOf(const Node& define) { return static_cast<unsigned>(define.immediate); }
[[nodiscard]] inline bool isBuiltin(const Node& node, BuiltinId id) {
    return node.opcode == Opcode::Builtin && node.immediate == static_cast<Word>(id);
}

[[nodiscard]] inline bool isPrimitiveType(const Node& node) {
    return node.opcode >= Opcode::Ubyte && node.opcode <= Opcode::String;
}
/// A number type or `string`: a primitive type without an operand.
[[nodiscard]] inline bool isScalarType(const Node& node) {
    return isPrimitiveType(node) && node.opcode != Opcode::Block;
}

/// For one of the operators that name a primitive type.
[[nodiscard]] inline Kind primitiveKindOf(const Node& type) {
    return static_cast<Kind>(static_cast<int>(type.opcode) - static_cast<int>(Opcode::Ubyte));
}

/// A constant, arithmetic or a built-in's result.
[[nodiscard]] bool isComputed(const Node& node);
/// Whether running it could change a variable, a member or a register.
[[nodiscard]] bool hasEffects(const Node& node);
[[nodiscard]] bool contains(const Node& node, Opcode opcode);

/// One of the defines that the compiler wraps round a value, which only yield their variable.
[[nodiscard]] bool isHiddenDefine(const Node& node);
/// The braces in `node` if it is the hidden define `flags` of a pair of braces, else null.
[[nodiscard]] const Node* wrappedBraces(const Node& node, unsigned flags);

/// The sentences before the first code marker.
[[nodiscard]] std::span<const Node> constructorOf(const Node& braces);
/// Whether the constructor only lists values, and nothing in it can tell which object it runs in.
[[nodiscard]] bool isInlineList(const Node& braces);
/// The braces in `node` if it is an argument list or a set that can be run in line, else null.
[[nodiscard]] const Node* inlineListIn(const Node& node);

/// Whether the constructor does nothing but give names to constants, primitives, voids and other such braces.
[[nodiscard]] bool onlyDeclares(const Node& braces);

/// Whether it is `name :: type` with a number type or `string`, or a chain such as `a :: b :: double`.
[[nodiscard]] bool declaresScalars(const Node& node);

/// Whether a script could find out that a void hidden member is not listed.
[[nodiscard]] bool canSeeHiddenMembers(const Node& node);

}  // namespace menagerie::yazoo
