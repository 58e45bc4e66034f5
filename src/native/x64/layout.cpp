#include "native/x64/layout.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace menagerie::native::x64 {
namespace {

/// Whether the header can leave the loop, and the last hot block would otherwise have to jump back to it.
bool shouldRotate(const Function& function, const Layout& layout, const Loop& loop) {
    const auto leaves = [&](BlockId successor) { return !loop.contains(successor); };
    if (std::ranges::none_of(function.blocks[loop.header].successors(), leaves)) return false;
    BlockId last = loop.end - 1;
    while (last > loop.header && (function.blocks[last].cold || layout.destinations[last] != last)) --last;
    const Block& latch = function.blocks[last];
    return latch.successors().size() == 1 && layout.destinations[latch.targets[0]] == loop.header;
}

}  // namespace

Layout layOut(const Function& function, const Allocation& allocation) {
    const auto count = static_cast<BlockId>(function.blocks.size());
    Layout layout{{}, std::vector<BlockId>(count)};
    std::iota(layout.destinations.begin(), layout.destinations.end(), 0);
    for (BlockId id = count; id-- > 1;) {
        const Block& block = function.blocks[id];
        // Every cycle holds a header or an irreducible block, so an empty one is not lost.
        if (block.code.empty() && block.successors().size() == 1 && allocation.edgeMoves[id].empty() &&
            !function.isLoopHeader(id) && !block.irreducible)
            layout.destinations[id] = block.targets[0] > id ? layout.destinations[block.targets[0]] : block.targets[0];
    }
    std::vector<std::tuple<bool, BlockId, std::uint32_t, BlockId>> places;
    for (BlockId id = 0; id < count; ++id) {
        const Block& block = function.blocks[id];
        if (layout.destinations[id] != id) continue;
        if (function.isLoopHeader(id) && shouldRotate(function, layout, function.loops[block.loop])) {
            places.emplace_back(block.cold, function.loops[block.loop].end - 1, function.loops[block.loop].height + 1,
                                id);
        } else {
            places.emplace_back(block.cold && id != 0, id, 0, id);
        }
    }
    std::ranges::sort(places);
    for (const auto& place : places) layout.order.push_back(std::get<3>(place));
    return layout;
}

}  // namespace menagerie::native::x64
