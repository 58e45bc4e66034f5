#include <algorithm>

#include "native/passes.hpp"

namespace menagerie::native {
namespace {

/// Replaces a phi that has one input apart from itself.
bool replaceIfTrivial(Function& function, ValueId phi) {
    if (function[phi].op != Op::Phi) return false;
    ValueId only = 0;
    for (ValueId& input : function.list(function[phi])) {
        input = function.resolve(input);
        if (input == phi || input == only) continue;
        if (only != 0) return false;
        only = input;
    }
    function.replace(phi, only);
    return true;
}

void replaceTrivialPhis(Function& function) {
    // Each round reaches one loop further out. Phis that are left over are only slower.
    constexpr int kRounds = 6;
    bool changed = true;
    for (int round = 0; changed && round < kRounds; ++round) {
        changed = false;
        for (const Block& block : function.blocks)
            for (const ValueId phi : block.phis) changed = replaceIfTrivial(function, phi) || changed;
    }
}

/// Whether `later` writes every byte that `earlier` does.
bool overwrites(const Instruction& later, const Instruction& earlier) {
    return later.operands[0] == earlier.operands[0] && later.operands[1] == earlier.operands[1] &&
           later.scale == earlier.scale && later.immediate == earlier.immediate &&
           widthOf(later.storage) >= widthOf(earlier.storage) && later.group == earlier.group &&
           later.part == earlier.part;
}

bool mayRead(const Function& function, const Instruction& reader, const Instruction& store) {
    if (reader.op == Op::Call) return (function.effectsOf(reader).reads >> store.group & 1) != 0;
    return mayAlias(aliasOf(reader), aliasOf(store));
}

}  // namespace

void removeDeadCode(Function& function) {
    replaceTrivialPhis(function);
    std::vector<std::uint8_t> live(function.instructions.size());
    std::vector<ValueId> work;
    const auto mark = [&](ValueId value) {
        if (live[value] != 0) return;
        live[value] = 1;
        work.push_back(value);
    };
    for (const Block& block : function.blocks) {
        for (const ValueId value : block.code)
            if (function.hasEffect(function[value])) mark(value);
        mark(block.terminator);
        while (!work.empty()) {
            const ValueId value = work.back();
            work.pop_back();
            forEachInput(function, value, [&](ValueId& input) { mark(input = function.resolve(input)); });
        }
    }
    const auto isDead = [&](ValueId value) { return live[value] == 0; };
    for (Block& block : function.blocks) {
        std::erase_if(block.phis, isDead);
        std::erase_if(block.code, isDead);
    }
}

void removeDeadStores(Function& function) {
    constexpr std::size_t kWindow = 32;
    std::vector<const Instruction*> unseen;  // Later stores, with nothing between that could read their memory.
    bool removed = false;
    for (const Block& block : function.blocks) {
        unseen.clear();
        for (auto value = block.code.rbegin(); value != block.code.rend(); ++value) {
            Instruction& instruction = function[*value];
            if (has(instruction.op, kExits)) {
                unseen.clear();
            } else if (instruction.op == Op::Store) {
                if (std::ranges::any_of(unseen, [&](const auto* later) { return overwrites(*later, instruction); })) {
                    instruction = {};
                    removed = true;
                    continue;
                }
                if (unseen.size() == kWindow) unseen.erase(unseen.begin());
                unseen.push_back(&instruction);
            } else if (isAccess(instruction.op) || instruction.op == Op::Call) {
                std::erase_if(unseen, [&](const auto* later) { return mayRead(function, instruction, *later); });
            }
        }
    }
    if (removed) removeDeadCode(function);
}

}  // namespace menagerie::native
