#include "loops/loop_shape.hpp"

#include <algorithm>
#include <utility>

namespace menagerie::loops {
namespace {

constexpr std::size_t kMostInstructions = 3000;
constexpr std::size_t kMostInstructionsCopied = 32;
constexpr std::size_t kMostBlocksCopied = 4;
constexpr int kCopies = 4;

struct Node {
    Flow flow;
    std::vector<Position> predecessors;
    bool inLoop = false;
};
using Graph = std::map<Position, Node>;

/// Breadth first, so that what is cut off is far from the entry.
Graph explore(Position entry, const std::function<Flow(Position)>& flowOf) {
    Graph graph{{entry, {}}};
    std::vector<Position> queue{entry};
    for (std::size_t next = 0; next < queue.size() && next < kMostInstructions; ++next) {
        const Position position = queue[next];
        Node& node = graph[position];
        node.flow = flowOf(position);
        for (const Position successor : node.flow.successors) {
            const auto [found, isNew] = graph.try_emplace(successor);
            found->second.predecessors.push_back(position);
            if (isNew) queue.push_back(successor);
        }
    }
    return graph;
}

void keepWhatLeadsTo(Position entry, Graph& graph) {
    std::vector<Position> pending = graph.at(entry).predecessors;
    while (!pending.empty()) {
        Node& node = graph.at(pending.back());
        pending.pop_back();
        if (std::exchange(node.inLoop, true)) continue;
        pending.insert(pending.end(), node.predecessors.begin(), node.predecessors.end());
    }
    std::erase_if(graph, [](const auto& item) { return !item.second.inLoop; });
}

}  // namespace

LoopShape findLoop(Position entry, const std::function<Flow(Position)>& flowOf) {
    Graph graph = explore(entry, flowOf);
    keepWhatLeadsTo(entry, graph);
    LoopShape shape{.entry = entry, .blocks = {}, .size = graph.size()};
    for (const auto& [position, node] : graph) {
        const std::vector<Position>& from = node.predecessors;
        if (position == entry || from.size() > 1 || graph.at(from.front()).flow.jumps) shape.blocks[position];
    }
    for (auto& [start, block] : shape.blocks) {
        Position position = start;
        do {
            block.instructions.push_back(position);
            position = graph.at(position).flow.successors.front();
        } while (!graph.at(block.instructions.back()).flow.jumps && !shape.blocks.contains(position));
        block.successors = graph.at(block.instructions.back()).flow.successors;

        const Position latch = std::ranges::max(graph.at(start).predecessors);
        block.isHead = latch >= start;
        if (!block.isHead) continue;
        std::for_each(shape.blocks.find(start), shape.blocks.upper_bound(latch),
                      [](auto& item) { ++item.second.depth; });
    }
    const auto heads = std::ranges::count_if(shape.blocks, [](const auto& item) { return item.second.isHead; });
    if (heads == 1 && shape.size <= kMostInstructionsCopied && shape.blocks.size() <= kMostBlocksCopied)
        shape.copies = kCopies;
    return shape;
}

}  // namespace menagerie::loops
