#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "menagerie/myst.hpp"

namespace menagerie::myst {

enum class Operand : std::uint8_t {
    None,
    Local,     ///< A name.
    NewLabel,  ///< A name.
    Label,     ///< A name.
    Value,
    Index,  ///< An Integer value: the index of an instruction.
    Count,  ///< An Integer value.
};

struct OpcodeInfo {
    Opcode opcode;
    std::string_view name;
    Operand operand;
    std::size_t pops;    ///< Beyond those that a count decides.
    std::size_t pushes;  ///< Beyond those that a count or an array decides.
};

/// The loader, the builder, the assembler, the disassembler and the checker all read these rows.
inline constexpr auto kOpcodes = std::to_array<OpcodeInfo>({
    {Opcode::Nop, "nop", Operand::None, 0, 0},
    {Opcode::GetLocal, "getlocal", Operand::Local, 0, 1},
    {Opcode::SetLocal, "setlocal", Operand::Local, 1, 0},
    {Opcode::Push, "push", Operand::Value, 0, 1},
    {Opcode::Pop, "pop", Operand::None, 1, 0},
    {Opcode::Dup, "dup", Operand::None, 1, 2},
    {Opcode::DupN, "dupn", Operand::Count, 0, 0},
    {Opcode::Add, "add", Operand::None, 2, 1},
    {Opcode::Subtract, "subtract", Operand::None, 2, 1},
    {Opcode::Multiply, "multiply", Operand::None, 2, 1},
    {Opcode::Divide, "divide", Operand::None, 2, 1},
    {Opcode::Power, "power", Operand::None, 2, 1},
    {Opcode::Negate, "negate", Operand::None, 1, 1},
    {Opcode::Equal, "equal", Operand::None, 2, 1},
    {Opcode::NotEqual, "notequal", Operand::None, 2, 1},
    {Opcode::LessThan, "lessthan", Operand::None, 2, 1},
    {Opcode::LessEqual, "lessequal", Operand::None, 2, 1},
    {Opcode::GreaterEqual, "greaterequal", Operand::None, 2, 1},
    {Opcode::GreaterThan, "greaterthan", Operand::None, 2, 1},
    {Opcode::And, "and", Operand::None, 2, 1},
    {Opcode::Or, "or", Operand::None, 2, 1},
    {Opcode::Not, "not", Operand::None, 1, 1},
    {Opcode::Label, "label", Operand::NewLabel, 0, 0},
    {Opcode::Jump, "jump", Operand::Index, 0, 0},
    {Opcode::JumpTo, "jumpto", Operand::Label, 0, 0},
    {Opcode::JumpIf, "jumpif", Operand::Index, 1, 0},
    {Opcode::JumpUnless, "jumpunless", Operand::Index, 1, 0},
    {Opcode::BuildArray, "buildarray", Operand::Count, 0, 0},
    {Opcode::BuildMap, "buildmap", Operand::Count, 0, 0},
    {Opcode::Splat, "splat", Operand::None, 1, 0},
    {Opcode::Write, "write", Operand::None, 1, 0},
});

/// Null if there is no such opcode.
[[nodiscard]] constexpr const OpcodeInfo* findOpcode(Opcode opcode) {
    const auto* const found = std::ranges::find(kOpcodes, opcode, &OpcodeInfo::opcode);
    return found == kOpcodes.end() ? nullptr : found;
}

[[nodiscard]] constexpr bool isName(Operand operand) {
    return operand == Operand::Local || operand == Operand::NewLabel || operand == Operand::Label;
}

[[nodiscard]] constexpr bool isJump(Operand operand) { return operand == Operand::Index || operand == Operand::Label; }

[[nodiscard]] constexpr bool fallsThrough(Opcode opcode) { return opcode != Opcode::Jump && opcode != Opcode::JumpTo; }

}  // namespace menagerie::myst
