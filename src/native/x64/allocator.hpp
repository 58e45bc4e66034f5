#pragma once

#include "native/x64/liveness.hpp"

namespace menagerie::native::x64 {

/// Where every value is, and the moves that put it there.
struct Allocation {
    std::vector<Location> uses;                ///< In step with `Liveness::uses`.
    std::vector<Register> results;             ///< For each position.
    std::vector<Move> moves;                   ///< Made one by one before an instruction.
    std::vector<std::uint32_t> moveStarts;     ///< For each position and the end, its first move.
    std::vector<std::vector<Move>> edgeMoves;  ///< For each block, made all at once before its jump.
    std::vector<std::uint32_t> slots;  ///< For each value that is ever on the stack, the number of its word there.
    std::uint32_t slotCount = 0;
    RegisterSet usedRegisters = 0;

    [[nodiscard]] std::span<const Move> movesAt(Position position) const {
        return {moves.data() + moveStarts[position], moves.data() + moveStarts[position + 1]};
    }
};

[[nodiscard]] Allocation allocateRegisters(const Function& function, const Liveness& liveness);

}  // namespace menagerie::native::x64
