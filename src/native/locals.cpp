// SSA construction after Cytron and others: phis go on the iterated dominance frontier of a local's writes, and a
// walk of the dominator tree renames the reads.

#include <algorithm>
#include <utility>

#include "native/passes.hpp"

namespace menagerie::native {
namespace {

constexpr std::size_t kMostPhiInputs = 400'000;

std::size_t localOf(const Instruction& instruction) { return static_cast<std::size_t>(instruction.immediate); }

/// A loop's header stands for the whole loop in the frontiers of joins outside it. The iterated frontiers are the
/// same, and deep nests stay linear.
std::vector<std::vector<BlockId>> dominanceFrontiers(const Function& function) {
    std::vector<std::vector<BlockId>> frontiers(function.blocks.size());
    for (BlockId id = 0; id < function.blocks.size(); ++id) {
        const Block& join = function.blocks[id];
        for (BlockId runner : join.predecessors) {
            while (runner != join.dominator) {
                if (const LoopId loop = function.blocks[runner].loop; loop != kNoLoop) {
                    const Loop& around = function.loops[loop];
                    if (!around.contains(id) && !around.contains(join.dominator)) runner = around.header;
                }
                if (!frontiers[runner].empty() && frontiers[runner].back() == id) break;
                frontiers[runner].push_back(id);
                runner = function.blocks[runner].dominator;
            }
        }
    }
    return frontiers;
}

/// The `immediate` of each new phi is its local.
void placePhis(Function& function) {
    std::vector<std::vector<BlockId>> writers(function.locals.size());
    std::vector<bool> crossesBlocks(function.locals.size());
    for (BlockId id = 0; id < function.blocks.size(); ++id) {
        for (const ValueId value : function.blocks[id].code) {
            const Instruction& instruction = function[value];
            if (instruction.op != Op::GetLocal && instruction.op != Op::SetLocal) continue;
            std::vector<BlockId>& blocks = writers[localOf(instruction)];
            if (!blocks.empty() && blocks.back() == id) continue;
            if (instruction.op == Op::SetLocal) blocks.push_back(id);
            if (instruction.op == Op::GetLocal) crossesBlocks[localOf(instruction)] = true;
        }
    }
    const auto frontiers = dominanceFrontiers(function);
    std::vector<std::size_t> latestPhi(function.blocks.size(), SIZE_MAX);
    std::size_t inputs = 0;
    for (std::size_t local = 0; local < writers.size(); ++local) {
        std::vector<BlockId>& work = writers[local];
        while (crossesBlocks[local] && !work.empty()) {
            const BlockId writer = work.back();
            work.pop_back();
            for (const BlockId join : frontiers[writer]) {
                if (std::exchange(latestPhi[join], local) == local) continue;
                inputs += function.blocks[join].predecessors.size();
                if (inputs > kMostPhiInputs) throw TooComplex{};
                const ValueId phi = function.addPhi(join, function.locals[local]);
                function[phi].immediate = static_cast<std::int64_t>(local);
                work.push_back(join);
            }
        }
    }
}

void rename(Function& function, ValueId firstNewPhi) {
    struct Shadowed {
        BlockId writer;
        std::size_t local;
        ValueId value;
    };
    std::vector<Shadowed> shadowed;
    std::vector<ValueId> current;
    current.reserve(function.locals.size());
    for (const Type type : function.locals) current.push_back(function.constant(type, 0));

    for (const BlockId id : function.treeOrder) {
        for (; !shadowed.empty() && !function.dominates(shadowed.back().writer, id); shadowed.pop_back())
            current[shadowed.back().local] = shadowed.back().value;
        const auto write = [&](std::size_t local, ValueId value) {
            shadowed.push_back({id, local, std::exchange(current[local], value)});
        };
        Block& block = function.blocks[id];
        for (const ValueId phi : block.phis)
            if (phi >= firstNewPhi) write(localOf(function[phi]), phi);
        std::erase_if(block.code, [&](ValueId value) {
            const Instruction instruction = function[value];
            if (instruction.op == Op::GetLocal) function.replace(value, current[localOf(instruction)]);
            if (instruction.op == Op::SetLocal) write(localOf(instruction), function.resolve(instruction.operands[0]));
            return instruction.op == Op::GetLocal || instruction.op == Op::SetLocal;
        });
        for (const BlockId successor : block.successors()) {
            const Block& join = function.blocks[successor];
            if (join.phis.empty()) continue;
            const std::size_t edge = join.indexOfPredecessor(id);
            for (const ValueId phi : join.phis)
                if (phi >= firstNewPhi) function.list(function[phi])[edge] = current[localOf(function[phi])];
        }
    }
}

}  // namespace

void promoteLocals(Function& function) {
    if (function.locals.empty()) return;
    const auto firstNewPhi = static_cast<ValueId>(function.instructions.size());
    placePhis(function);
    rename(function, firstNewPhi);
    function.locals.clear();
    removeDeadCode(function);
}

}  // namespace menagerie::native
