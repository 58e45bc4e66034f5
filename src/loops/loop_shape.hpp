#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <vector>

/// What BEAST and Myst share to find hot loops, compile them and count their steps exactly.
namespace menagerie::loops {

/// Names an instruction: a byte address in BEAST, an index in Myst.
using Position = std::int64_t;

/// Where one instruction can lead.
struct Flow {
    std::vector<Position> successors;
    bool jumps = false;
};

/// Instructions that are entered only at the first and left by a jump only at the last.
struct Block {
    std::vector<Position> instructions;
    std::vector<Position> successors;  ///< Of the last instruction, within the loop or not.
    /// Whether a backward jump leads here. Every cycle passes through such a block.
    bool isHead = false;
    /// How many of the loop's cycles surround it, roughly.
    int depth = 0;
};

/// All instructions that lie on some path from `entry` back to it: a loop, with those inside and around it.
struct LoopShape {
    Position entry = 0;
    std::map<Position, Block> blocks;  ///< By their first instruction. Empty if no path leads back.
    std::size_t size = 0;              ///< In instructions.
    /// A short, simple loop is written this many times over, so that only one pass in so many checks its steps.
    int copies = 1;

    /// The copy that a jump leads into. Only heads of copy 0 check.
    [[nodiscard]] int copyAfterJump(int copy, Position from, Position to) const {
        return to <= from ? (copy + 1) % copies : copy;
    }
};

/// Looks no further than a few thousand instructions from `entry`.
[[nodiscard]] LoopShape findLoop(Position entry, const std::function<Flow(Position)>& flowOf);

}  // namespace menagerie::loops
