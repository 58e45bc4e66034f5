#include "native/x64/liveness.hpp"

#include <algorithm>
#include <numeric>

#include "native/passes.hpp"

namespace menagerie::native::x64 {

namespace {

/// Of the number of values alive at the start of a block, summed over the blocks.
constexpr std::size_t kMostCrossings = 8'000'000;

}  // namespace

Liveness::Liveness(const Function& function)
    : function_(function),
      liveIn_(function.blocks.size()),
      intervals_(function.instructions.size()),
      pressures_(function.blocks.size()) {
    numberInstructions();
    gatherSites();
    std::vector<ValueId> marks(function.blocks.size());
    std::vector<BlockId> work;
    for (ValueId value = 1; value < function.instructions.size(); ++value)
        if (isUsed(value)) propagate(value, marks, work);
    std::vector<Position> neededUntil(function.instructions.size());
    for (BlockId id = 0; id < function.blocks.size(); ++id) findLastUses(id, neededUntil);
    findClobbers();
}

void Liveness::addUses(const Instruction& user) {
    for (std::size_t index = 0; index < user.operands.size(); ++index) {
        const ValueId operand = user.operands[index];
        const bool isAddress = isAccess(user.op) && index < 2;
        // A constant base is part of the instruction.
        if (operand == 0 || (isAddress && index == 0 && function_.isConstant(operand))) continue;
        if (user.op == Op::Call && function_[operand].op == Op::Self) continue;
        if (function_[operand].fused) {
            addUses(function_[operand]);
        } else {
            uses_.push_back({operand, isAddress ? Use::Kind::Address : Use::Kind::Operand});
        }
    }
    for (const ValueId element : function_.list(user))
        uses_.push_back({element, user.op == Op::Call ? Use::Kind::Passed : Use::Kind::Exit});
}

void Liveness::numberInstructions() {
    for (BlockId id = 0; id < function_.blocks.size(); ++id) {
        const Block& block = function_.blocks[id];
        blockStarts_.push_back(static_cast<Position>(instructions_.size()));
        forEachInstruction(block, [&](ValueId value) {
            const auto position = static_cast<Position>(instructions_.size());
            intervals_[value] = {std::min(intervals_[value].first, position), position};
            if (function_[value].op == Op::Phi) return;
            instructions_.push_back(value);
            useStarts_.push_back(static_cast<std::uint32_t>(uses_.size()));
            addUses(function_[value]);
        });
        if (block.successors().size() != 1 || function_.blocks[block.targets[0]].phis.empty()) continue;
        const Block& join = function_.blocks[block.targets[0]];
        const std::size_t edge = join.indexOfPredecessor(id);
        const auto jump = static_cast<Position>(instructions_.size() - 1);
        for (const ValueId phi : join.phis) {
            uses_.push_back({function_.list(function_[phi])[edge], Use::Kind::Passed});
            intervals_[phi] = {std::min(intervals_[phi].first, jump), jump};
        }
    }
    blockStarts_.push_back(static_cast<Position>(instructions_.size()));
    useStarts_.push_back(static_cast<std::uint32_t>(uses_.size()));
}

void Liveness::gatherSites() {
    siteStarts_.assign(function_.instructions.size() + 1, 0);
    for (const Use& use : uses_)
        if (!function_.isConstant(use.value)) ++siteStarts_[use.value + 1];
    std::partial_sum(siteStarts_.begin(), siteStarts_.end(), siteStarts_.begin());
    siteBlocks_.resize(siteStarts_.back());
    hotUses_.resize(siteStarts_.back());
    hotUseCounts_.assign(function_.instructions.size(), 0);
    std::vector<std::uint32_t> nextSite = siteStarts_;
    for (BlockId id = 0; id < function_.blocks.size(); ++id) {
        for (Position position = startOf(id); position < startOf(id + 1); ++position) {
            for (const auto& [value, kind, last] : usesAt(position)) {
                if (!isUsed(value)) continue;
                siteBlocks_[nextSite[value]++] = id;
                intervals_[value].last = std::max(intervals_[value].last, position);
                if (kind != Use::Kind::Exit && !function_.blocks[id].cold)
                    hotUses_[siteStarts_[value] + hotUseCounts_[value]++] = position;
            }
        }
    }
}

/// Walks up from each use to the definition.
void Liveness::propagate(ValueId value, std::vector<ValueId>& marks, std::vector<BlockId>& work) {
    const auto reach = [&](BlockId block) {
        if (marks[block] == value) return;
        marks[block] = value;
        work.push_back(block);
    };
    marks[function_[value].block] = value;
    for (std::uint32_t site = siteStarts_[value]; site < siteStarts_[value + 1]; ++site) reach(siteBlocks_[site]);
    while (!work.empty()) {
        const BlockId block = work.back();
        work.pop_back();
        liveIn_[block].push_back(value);
        if (++crossings_ > kMostCrossings) throw TooComplex{};
        for (const BlockId predecessor : function_.blocks[block].predecessors) {
            intervals_[value].last = std::max(intervals_[value].last, startOf(predecessor + 1) - 1);
            reach(predecessor);
        }
    }
}

void Liveness::findLastUses(BlockId id, std::vector<Position>& neededUntil) {
    const Block& block = function_.blocks[id];
    const Position start = startOf(id);
    const Position end = startOf(id + 1);
    // `neededUntil` counts half positions, so that what earlier blocks left in it is at most twice `start`.
    Pressure alive{};
    const auto keep = [&](ValueId value, Position until) {
        if (neededUntil[value] > 2 * start) return;
        neededUntil[value] = until;
        if (!function_.isConstant(value)) ++alive[classOf(function_[value].type)];
    };
    for (const BlockId successor : block.successors())
        for (const ValueId value : liveIn_[successor]) keep(value, 2 * end);
    Pressure most = alive;
    for (Position position = end; position-- > start;) {
        const ValueId defined = instructions_[position];
        if (isUsed(defined)) --alive[classOf(function_[defined].type)];
        for (std::uint32_t index = useStarts_[position]; index < useStarts_[position + 1]; ++index) {
            keep(uses_[index].value, 2 * position + 1);
            uses_[index].last = neededUntil[uses_[index].value] == 2 * position + 1;
        }
        most = {std::max(most[0], alive[0]), std::max(most[1], alive[1])};
    }
    if (block.loop != kNoLoop && !block.cold) pressures_[id] = most;
}

void Liveness::findClobbers() {
    nextCalls_.assign(instructions_.size() + 1, kNever);
    nextDivisions_ = nextCalls_;
    for (auto position = static_cast<Position>(instructions_.size()); position-- > 0;) {
        const Instruction& instruction = function_[instructions_[position]];
        const RegisterSet clobbers = function_.blocks[instruction.block].cold ? 0 : clobbersOf(instruction);
        nextCalls_[position] = clobbers == kCallerSaved ? position : nextCalls_[position + 1];
        nextDivisions_[position] = clobbers == kDivisionRegisters ? position : nextDivisions_[position + 1];
    }
}

RegisterSet Liveness::clobbersBetween(Position first, Position end) const {
    if (nextCalls_[first] < end) return kCallerSaved;
    return nextDivisions_[first] < end ? kDivisionRegisters : 0;
}

}  // namespace menagerie::native::x64
