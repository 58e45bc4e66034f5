#pragma once

#include "native/x64/target.hpp"

namespace menagerie::native::x64 {

/// The number of an instruction in block order. Phis have none; their inputs are used by the jumps to their block.
using Position = std::uint32_t;
inline constexpr Position kNever = UINT32_MAX;

struct Use {
    enum class Kind : std::uint8_t {
        Address,  ///< Must be in a register.
        Operand,  ///< Anywhere will do, but a register is best.
        Passed,   ///< An argument or a phi's input, which is moved in any case.
        Exit,     ///< Read only if a guard fails. These come last, in the order of the exit's operands.
    };
    ValueId value;
    Kind kind;
    bool last = false;  ///< The value is dead after this instruction.
};

/// Where each value is used and alive, with fused instructions counted as part of their users.
class Liveness {
public:
    /// The most values alive at once, of integers and of doubles.
    using Pressure = std::array<int, 2>;
    struct Interval {
        Position first = kNever;
        Position last = 0;
    };

    explicit Liveness(const Function& function);

    [[nodiscard]] Position startOf(BlockId block) const { return blockStarts_[block]; }
    [[nodiscard]] ValueId instructionAt(Position position) const { return instructions_[position]; }
    [[nodiscard]] const std::vector<Use>& uses() const { return uses_; }
    [[nodiscard]] std::uint32_t firstUseAt(Position position) const { return useStarts_[position]; }
    [[nodiscard]] std::span<const Use> usesAt(Position position) const {
        return {uses_.data() + useStarts_[position], uses_.data() + useStarts_[position + 1]};
    }
    /// Not counting the block's own phis.
    [[nodiscard]] const std::vector<ValueId>& liveIn(BlockId block) const { return liveIn_[block]; }
    [[nodiscard]] bool isUsed(ValueId value) const { return siteStarts_[value] != siteStarts_[value + 1]; }
    /// Covers every position at which the value is alive or, for a phi, is set.
    [[nodiscard]] Interval intervalOf(ValueId value) const { return intervals_[value]; }
    /// The positions, in order, at which hot code wants the value.
    [[nodiscard]] std::span<const Position> hotUsesOf(ValueId value) const {
        return {hotUses_.data() + siteStarts_[value], hotUseCounts_[value]};
    }
    /// Zero for cold blocks, and outside loops.
    [[nodiscard]] Pressure pressureIn(BlockId block) const { return pressures_[block]; }
    /// The first hot call at or after `position`.
    [[nodiscard]] Position nextCall(Position position) const { return nextCalls_[position]; }
    /// The registers that hot instructions destroy, from `first` up to but not including `end`.
    [[nodiscard]] RegisterSet clobbersBetween(Position first, Position end) const;

    static std::size_t classOf(Type type) { return type == Type::Double ? 1 : 0; }

private:
    void numberInstructions();
    void addUses(const Instruction& user);
    void gatherSites();
    void propagate(ValueId value, std::vector<ValueId>& marks, std::vector<BlockId>& work);
    void findLastUses(BlockId block, std::vector<Position>& neededUntil);
    void findClobbers();

    const Function& function_;
    std::vector<ValueId> instructions_;
    std::vector<Position> blockStarts_;
    std::vector<Use> uses_;
    std::vector<std::uint32_t> useStarts_;
    std::vector<std::uint32_t> siteStarts_;  ///< For each value, its run of `siteBlocks_` and of `hotUses_`.
    std::vector<BlockId> siteBlocks_;
    std::vector<Position> hotUses_;
    std::vector<std::uint32_t> hotUseCounts_;
    std::vector<std::vector<ValueId>> liveIn_;
    std::size_t crossings_ = 0;
    std::vector<Interval> intervals_;
    std::vector<Pressure> pressures_;
    std::vector<Position> nextCalls_;
    std::vector<Position> nextDivisions_;
};

}  // namespace menagerie::native::x64
