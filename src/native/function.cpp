#include "native/function.hpp"

#include <algorithm>
#include <bit>

namespace menagerie::native {

std::size_t Block::indexOfPredecessor(BlockId predecessor) const {
    return static_cast<std::size_t>(std::ranges::find(predecessors, predecessor) - predecessors.begin());
}

ValueId Function::constant(Type type, std::int64_t bits) {
    const std::uint64_t hash = mixHash(mixHash(0, static_cast<std::uint64_t>(bits)), static_cast<std::uint64_t>(type));
    ValueId& slot = constants.slot(
        hash, [&](ValueId other) { return instructions[other].immediate == bits && instructions[other].type == type; });
    if (slot == 0) slot = add({.op = Op::Constant, .type = type, .immediate = bits});
    return slot;
}

ValueId Function::real(double value) { return constant(Type::Double, std::bit_cast<std::int64_t>(value)); }

ValueId Function::add(const Instruction& instruction) {
    instructions.push_back(instruction);
    return static_cast<ValueId>(instructions.size() - 1);
}

ValueId Function::append(BlockId block, Instruction instruction) {
    instruction.block = block;
    const ValueId value = add(instruction);
    blocks[block].code.push_back(value);
    return value;
}

ValueId Function::addPhi(BlockId block, Type type) {
    const auto count = static_cast<std::uint32_t>(blocks[block].predecessors.size());
    const auto start = static_cast<std::uint32_t>(lists.size());
    lists.resize(lists.size() + count);
    const ValueId phi = add({.op = Op::Phi, .type = type, .listStart = start, .listSize = count, .block = block});
    blocks[block].phis.push_back(phi);
    return phi;
}

BlockId Function::addBlock(bool cold) {
    blocks.emplace_back().cold = cold;
    return static_cast<BlockId>(blocks.size() - 1);
}

void Function::addJump(BlockId from, BlockId to) {
    blocks[from].terminator = add({.op = Op::Jump, .block = from});
    blocks[from].targets = {to, kNoBlock};
    blocks[to].predecessors.push_back(from);
}

void Function::replace(ValueId value, ValueId replacement) {
    Instruction& old = instructions[value];
    old = {.op = Op::Copy, .type = old.type, .operands = {replacement}, .block = old.block};
}

void Function::setList(Instruction& instruction, std::span<const ValueId> values) {
    instruction.listStart = static_cast<std::uint32_t>(lists.size());
    instruction.listSize = static_cast<std::uint32_t>(values.size());
    lists.insert(lists.end(), values.begin(), values.end());
}

void Function::unshareList(Instruction& instruction) {
    const auto start = static_cast<std::uint32_t>(lists.size());
    lists.resize(lists.size() + instruction.listSize);
    std::copy_n(lists.begin() + instruction.listStart, instruction.listSize, lists.begin() + start);
    instruction.listStart = start;
}

}  // namespace menagerie::native
