#include "exporter/flow.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace menagerie::exporter {
namespace {

constexpr std::size_t kLargestCondition = 40;

std::vector<std::size_t> countPredecessors(const Flow& flow) {
    std::vector<std::size_t> counts(flow.blocks.size());
    counts[0] = 1;
    for (const std::size_t block : forwardOrder(flow)) {
        for (const std::size_t next : flow.blocks[block].successors) ++counts[next];
    }
    return counts;
}

void appendSettled(Statements& settled, Statements statements) {
    for (Statement& statement : statements) {
        if (leaves(settled)) return;
        if (statement.kind != Kind::If || !constantOf(statement.value)) {
            settled.push_back(std::move(statement));
        } else {
            appendSettled(settled, std::move(statement.value->number != 0 ? statement.body : statement.otherwise));
        }
    }
}

void settleTests(Block& block) {
    appendSettled(block.statements, std::exchange(block.statements, {}));
    if (leaves(block.statements)) {
        block.successors.clear();
    } else if (block.condition && constantOf(block.condition)) {
        block.successors = {block.successors[block.condition->number != 0 ? 0 : 1]};
    } else if (block.condition && block.successors[0] == block.successors[1]) {
        if (!block.condition->isPure) block.statements.push_back(when(block.condition, {}));
        block.successors.pop_back();
    }
    if (block.successors.size() < 2) block.condition = nullptr;
}

void skipEmptyBlocks(Flow& flow) {
    const std::vector<std::size_t> order = forwardOrder(flow);
    // Going backward finds a later block already settled, and leaves a loop of empty ones as a loop.
    std::vector<std::size_t> standsFor(flow.blocks.size());
    std::iota(standsFor.begin(), standsFor.end(), 0);
    for (auto number = order.rbegin(); number != order.rend(); ++number) {
        Block& block = flow.blocks[*number];
        for (std::size_t& next : block.successors) next = standsFor[next];
        settleTests(block);
        if (block.statements.empty() && block.successors.size() == 1) standsFor[*number] = block.successors[0];
    }
}

/// Yazoo works out both sides of `and`, so the second must be harmless when the first has decided.
bool isHarmless(const Expression& condition) {
    return condition->isPure && !anyNode(condition, [](const Node& node) {
               return node.op == Op::Item || node.op == Op::Remainder || node.op == Op::Divide;
           });
}

/// Returns whether `first` has taken over the test of one of its successors.
bool takeOverTest(Block& first, const Flow& flow, std::vector<std::size_t>& predecessors) {
    for (std::size_t side = 0; side < 2 && first.condition; ++side) {
        const Block& second = flow.blocks[first.successors[side]];
        const std::size_t common = first.successors[1 - side];
        if (predecessors[first.successors[side]] != 1 || !second.statements.empty() || !second.condition ||
            std::ranges::count(second.successors, common) != 1 || !first.condition->isPure ||
            !isHarmless(second.condition) || first.condition->size + second.condition->size > kLargestCondition) {
            continue;
        }
        const bool sharesTrue = second.successors[0] == common;
        first.condition = make(Op::Both, {side == 0 ? first.condition : opposite(first.condition),
                                          sharesTrue ? opposite(second.condition) : second.condition});
        first.successors = {second.successors[sharesTrue ? 1 : 0], common};
        --predecessors[common];
        return true;
    }
    return false;
}

}  // namespace

void straighten(Flow& flow) {
    if (flow.isOpen) return static_cast<void>(std::ranges::for_each(flow.blocks, settleTests));
    skipEmptyBlocks(flow);
    const std::vector<std::size_t> predecessors = countPredecessors(flow);
    for (const std::size_t number : forwardOrder(flow)) {
        Block& block = flow.blocks[number];
        while (block.successors.size() == 1 && predecessors[block.successors[0]] == 1) {
            Block next = std::exchange(flow.blocks[block.successors[0]], {});
            append(block.statements, std::move(next.statements));
            block.condition = next.condition;
            block.successors = std::move(next.successors);
        }
    }
}

void joinConditions(Flow& flow) {
    if (flow.isOpen) return;
    std::vector<std::size_t> predecessors = countPredecessors(flow);
    const std::vector<std::size_t> order = forwardOrder(flow);
    for (auto number = order.rbegin(); number != order.rend(); ++number) {
        while (takeOverTest(flow.blocks[*number], flow, predecessors)) {
        }
    }
}

std::vector<std::size_t> forwardOrder(const Flow& flow) {
    std::vector<std::size_t> order;
    std::vector<bool> seen(flow.blocks.size());
    std::vector<std::pair<std::size_t, std::size_t>> path{{0, 0}};
    seen[0] = true;
    while (!path.empty()) {
        const auto [block, done] = path.back();
        const std::vector<std::size_t>& successors = flow.blocks[block].successors;
        if (done == successors.size()) {
            order.push_back(block);
            path.pop_back();
            continue;
        }
        ++path.back().second;
        // The later code is visited first, which keeps the program's own order where that is possible.
        const bool reversed = flow.blocks[successors.front()].address < flow.blocks[successors.back()].address;
        const std::size_t next = successors[reversed ? successors.size() - 1 - done : done];
        if (seen[next]) continue;
        seen[next] = true;
        path.emplace_back(next, 0);
    }
    std::ranges::reverse(order);
    return order;
}

}  // namespace menagerie::exporter
