#include <algorithm>
#include <numeric>
#include <utility>

#include "native/passes.hpp"

namespace menagerie::native {
namespace {

/// The reachable blocks. Where there is a choice, a branch's first target comes before its second.
std::vector<BlockId> reversePostorder(const Function& function) {
    std::vector<BlockId> order;
    std::vector<bool> seen(function.blocks.size());
    std::vector<std::pair<BlockId, std::size_t>> stack{{0, function.blocks[0].successors().size()}};
    seen[0] = true;
    while (!stack.empty()) {
        auto& [block, remaining] = stack.back();
        if (remaining == 0) {
            order.push_back(block);
            stack.pop_back();
            continue;
        }
        const BlockId next = function.blocks[block].targets[--remaining];
        if (seen[next]) continue;
        seen[next] = true;
        stack.emplace_back(next, function.blocks[next].successors().size());
    }
    std::ranges::reverse(order);
    return order;
}

/// Keeps only the blocks in `order`, and numbers them by their places in it.
void renumber(Function& function, const std::vector<BlockId>& order) {
    std::vector<BlockId> number(function.blocks.size(), kNoBlock);
    for (BlockId index = 0; index < order.size(); ++index) number[order[index]] = index;
    std::vector<Block> blocks;
    blocks.reserve(order.size());
    for (const BlockId old : order) {
        Block& block = blocks.emplace_back(std::move(function.blocks[old]));
        for (BlockId& target : block.targets)
            if (target != kNoBlock) target = number[target];
        for (BlockId& predecessor : block.predecessors) predecessor = number[predecessor];
        if (block.dominator != kNoBlock) block.dominator = number[block.dominator];
    }
    function.blocks = std::move(blocks);
}

void dropDeadEdges(Function& function, const std::vector<BlockId>& reachable) {
    std::vector<bool> live(function.blocks.size());
    for (const BlockId id : reachable) live[id] = true;
    for (const BlockId id : reachable) {
        Block& block = function.blocks[id];
        std::uint32_t kept = 0;
        for (std::uint32_t index = 0; index < block.predecessors.size(); ++index) {
            const BlockId predecessor = block.predecessors[index];
            const auto& targets = function.blocks[predecessor].targets;
            if (!live[predecessor] || (targets[0] != id && targets[1] != id)) continue;
            for (const ValueId phi : block.phis)
                if (const auto inputs = function.list(function[phi]); !inputs.empty()) inputs[kept] = inputs[index];
            block.predecessors[kept++] = predecessor;
        }
        block.predecessors.resize(kept);
        std::erase_if(block.phis, [&](ValueId phi) {
            if (function[phi].op != Op::Phi) return true;
            function[phi].listSize = kept;
            if (kept == 1) function.replace(phi, function.list(function[phi])[0]);
            return kept == 1;
        });
    }
}

void joinChains(Function& function, const std::vector<BlockId>& reachable) {
    for (const BlockId id : reachable) {
        Block& block = function.blocks[id];
        while (block.successors().size() == 1) {
            const BlockId nextId = block.targets[0];
            Block& next = function.blocks[nextId];
            if (next.predecessors.size() != 1) break;
            block.code.insert(block.code.end(), next.code.begin(), next.code.end());
            block.terminator = next.terminator;
            block.targets = next.targets;
            block.cold = block.cold || (next.cold && block.predecessors.size() == 1);
            for (const BlockId successor : block.successors())
                std::ranges::replace(function.blocks[successor].predecessors, nextId, id);
            next = {};
        }
    }
}

void splitCriticalEdges(Function& function, const std::vector<BlockId>& reachable) {
    for (const BlockId id : reachable) {
        const std::size_t count = function.blocks[id].predecessors.size();
        for (std::size_t index = 0; count > 1 && index < count; ++index) {
            const BlockId from = function.blocks[id].predecessors[index];
            if (function.blocks[from].successors().size() < 2) continue;
            const BlockId edge = function.addBlock(function.blocks[id].cold);
            Block& block = function.blocks[edge];
            block.terminator = function.add({.op = Op::Jump});
            block.targets[0] = id;
            block.predecessors.push_back(from);
            std::ranges::replace(function.blocks[from].targets, id, edge);
            function.blocks[id].predecessors[index] = edge;
        }
    }
}

/// One round of Cooper, Harvey and Kennedy's iteration, on blocks numbered in reverse postorder.
/// Returns whether it changed anything.
bool refineDominators(std::vector<Block>& blocks) {
    // The blocks that lie below the candidate; stopping at them keeps a join of many edges linear.
    std::vector<BlockId> passed(blocks.size());
    bool changed = false;
    for (BlockId id = 1; id < blocks.size(); ++id) {
        BlockId common = kNoBlock;
        for (BlockId other : blocks[id].predecessors) {
            if (other != 0 && blocks[other].dominator == kNoBlock) continue;
            if (common == kNoBlock) common = other;
            while (other != common && passed[other] != id) {
                BlockId& deeper = other > common ? other : common;
                passed[deeper] = id;
                deeper = blocks[deeper].dominator;
            }
        }
        changed = changed || blocks[id].dominator != common;
        blocks[id].dominator = common;
    }
    return changed;
}

void numberDominatorTree(Function& function) {
    std::vector<Block>& blocks = function.blocks;
    std::vector<std::uint32_t> size(blocks.size(), 1);
    for (std::size_t id = blocks.size() - 1; id > 0; --id) size[blocks[id].dominator] += size[id];
    function.treeOrder.resize(blocks.size());
    // While its children are being placed, a block's `treeEnd` is the next free place.
    for (BlockId id = 0; id < blocks.size(); ++id) {
        Block& block = blocks[id];
        block.treeStart = id == 0 ? 0 : blocks[block.dominator].treeEnd;
        block.treeEnd = block.treeStart + 1;
        if (id != 0) blocks[block.dominator].treeEnd += size[id];
        function.treeOrder[block.treeStart] = id;
    }
}

void findDominators(Function& function) {
    for (Block& block : function.blocks) block.dominator = kNoBlock;
    refineDominators(function.blocks);
    numberDominatorTree(function);
    // One round is enough unless a cycle can be entered at two places.
    bool reducible = true;
    for (BlockId id = 0; id < function.blocks.size(); ++id)
        for (const BlockId successor : function.blocks[id].successors())
            reducible = reducible && (successor > id || function.dominates(successor, id));
    if (reducible) return;
    for (bool changed = true; changed;) changed = refineDominators(function.blocks);
    numberDominatorTree(function);
}

/// For each block, the header of the innermost loop around it; for a header, that of the next loop out.
struct Nesting {
    std::vector<BlockId> enclosing;
    std::vector<bool> isHeader;
};

Nesting findNesting(const Function& function) {
    const std::size_t count = function.blocks.size();
    Nesting nesting{std::vector<BlockId>(count, kNoBlock), std::vector<bool>(count)};
    std::vector<BlockId> outermost(count);
    std::iota(outermost.begin(), outermost.end(), 0);
    std::vector<BlockId> work;
    for (auto header = static_cast<BlockId>(count); header-- > 0;) {
        for (const BlockId latch : function.blocks[header].predecessors)
            if (function.dominates(header, latch)) work.push_back(latch);
        nesting.isHeader[header] = !work.empty();
        while (!work.empty()) {
            BlockId member = work.back();
            work.pop_back();
            while (outermost[member] != member) member = outermost[member] = outermost[outermost[member]];
            if (member == header) continue;
            nesting.enclosing[member] = outermost[member] = header;
            const std::vector<BlockId>& predecessors = function.blocks[member].predecessors;
            work.insert(work.end(), predecessors.begin(), predecessors.end());
        }
    }
    return nesting;
}

/// Fills in the loops, and reorders the blocks so that each loop is one run.
void gatherLoops(Function& function) {
    const Nesting nesting = findNesting(function);
    const auto count = static_cast<BlockId>(function.blocks.size());
    std::vector<BlockId> size(count, 1);
    for (BlockId id = count; id-- > 0;)
        if (nesting.enclosing[id] != kNoBlock) size[nesting.enclosing[id]] += size[id];

    function.loops.clear();
    std::vector<BlockId> order(count);
    std::vector<BlockId> nextInside(count);
    BlockId nextOutside = 0;
    for (BlockId id = 0; id < count; ++id) {
        const BlockId header = nesting.enclosing[id];
        BlockId& next = header == kNoBlock ? nextOutside : nextInside[header];
        Block& block = function.blocks[id];
        block.loop = header == kNoBlock ? kNoLoop : function.blocks[header].loop;
        if (nesting.isHeader[id]) {
            function.loops.push_back({.header = next, .end = next + size[id], .parent = block.loop});
            block.loop = static_cast<LoopId>(function.loops.size() - 1);
            nextInside[id] = next + 1;
        }
        order[next] = id;
        next += size[id];
    }
    for (auto loop = function.loops.rbegin(); loop != function.loops.rend(); ++loop)
        if (loop->parent != kNoLoop)
            function.loops[loop->parent].height = std::max(function.loops[loop->parent].height, loop->height + 1);
    if (std::ranges::is_sorted(order)) return;
    renumber(function, order);
    numberDominatorTree(function);
}

void describeBlocks(Function& function) {
    for (BlockId id = 0; id < function.blocks.size(); ++id) {
        Block& block = function.blocks[id];
        bool hotEntry = id == 0;
        block.irreducible = false;
        for (const BlockId predecessor : block.predecessors) {
            if (predecessor >= id && function.dominates(id, predecessor)) continue;
            block.irreducible = block.irreducible || predecessor >= id;
            hotEntry = hotEntry || !function.blocks[predecessor].cold;
        }
        block.cold = block.cold || !hotEntry;
        forEachInstruction(block, [&](ValueId value) { function[value].block = id; });
    }
}

}  // namespace

void tidyControlFlow(Function& function) {
    const std::vector<BlockId> reachable = reversePostorder(function);
    dropDeadEdges(function, reachable);
    joinChains(function, reachable);
    splitCriticalEdges(function, reachable);
    renumber(function, reversePostorder(function));
    findDominators(function);
    gatherLoops(function);
    describeBlocks(function);
}

}  // namespace menagerie::native
