#include <fmt/core.h>

#include <bit>

#include "native/function.hpp"

namespace menagerie::native {
namespace {

constexpr std::array kStorageNames{"u8", "i8", "u16", "i16", "u32", "i32", "i64", "f32", "f64"};

std::string printInteger(std::int64_t value) {
    return fitsInt32(value) ? fmt::format("{}", value) : fmt::format("{:#x}", static_cast<std::uint64_t>(value));
}

std::string printValue(const Function& function, ValueId value) {
    const Instruction& instruction = function[value];
    if (instruction.op != Op::Constant) return fmt::format("v{}", value);
    switch (instruction.type) {
        case Type::Double: return fmt::format("{:#}", std::bit_cast<double>(instruction.immediate));
        case Type::Condition: return instruction.immediate != 0 ? "true" : "false";
        default: return printInteger(instruction.immediate);
    }
}

std::string printAddress(const Function& function, const Instruction& access) {
    std::string text = " [" + printValue(function, access.operands[0]);
    if (access.operands[1] != 0)
        text += fmt::format(" + {}*{}", printValue(function, access.operands[1]), access.scale);
    if (access.immediate != 0) text += fmt::format(" + {}", access.immediate);
    text += fmt::format("] @{}", access.group);
    if (access.part != AliasClass::kAnyPart) text += "." + printInteger(access.part);
    return text;
}

std::string printInstruction(const Function& function, ValueId value) {
    const Instruction& instruction = function[value];
    const Op op = instruction.op;
    std::string text = has(op, kResult) ? fmt::format("    v{} = ", value) : "    ";
    text += kOps[static_cast<std::size_t>(op)].mnemonic;
    if (isAccess(op) || op == Op::Narrow)
        text += fmt::format(".{}", kStorageNames[static_cast<std::size_t>(instruction.storage)]);
    if (op == Op::GetLocal || op == Op::SetLocal) text += fmt::format(" local{}", instruction.immediate);
    if (isAccess(op)) text += printAddress(function, instruction);
    for (std::size_t index = isAccess(op) ? 2 : 0; index < instruction.operands.size(); ++index)
        if (instruction.operands[index] != 0) text += " " + printValue(function, instruction.operands[index]);
    if (has(op, kExits)) text += fmt::format(" exit{}", instruction.immediate);
    const char* separator = " (";
    for (const ValueId element : function.list(instruction)) {
        text += separator + printValue(function, element);
        separator = ", ";
    }
    return instruction.listSize != 0 ? text + ")" : text;
}

}  // namespace

std::string print(const Function& function) {
    std::string text;
    for (BlockId id = 0; id < function.blocks.size(); ++id) {
        const Block& block = function.blocks[id];
        text += fmt::format("b{}:{}{}", id, block.cold ? " cold" : "", block.loop != kNoLoop ? " in loop" : "");
        if (block.loop != kNoLoop) text += fmt::format(" {}", block.loop);
        if (!block.predecessors.empty()) text += " from";
        for (const BlockId predecessor : block.predecessors) text += fmt::format(" b{}", predecessor);
        forEachInstruction(block, [&](ValueId value) { text += "\n" + printInstruction(function, value); });
        for (const BlockId successor : block.successors()) text += fmt::format(" b{}", successor);
        text += "\n";
    }
    return text;
}

}  // namespace menagerie::native
