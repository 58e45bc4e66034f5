#include "beast/loop_plan.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "beast/footprint.hpp"

namespace menagerie::beast {
namespace {

constexpr double kPassesPerLoop = 8;
/// The offset of a variable's value must fit an instruction's 32 bits.
constexpr std::int32_t kHighestPlannedIndex = (1 << 29) - 1;

bool canCompile(const Footprint& footprint, Variables& variables) {
    return footprint.computes && std::ranges::all_of(footprint.uses(), [&](Footprint::Use use) {
               const std::int32_t index = use.variable.index;
               return index <= kHighestPlannedIndex && variables.isFlat(index) && variables.find(index);
           });
}

void addUse(LoopPlan& plan, Footprint::Use use, std::uint8_t flags, int depth) {
    LoopPlan::Variable& variable = plan.variables[use.variable.index];
    variable.flags = flags;
    variable.weight += std::pow(kPassesPerLoop, depth);
    variable.assumed |= kUndeclared | kLink;
    if (use.variable.follow && (flags & kLink) != 0) return;
    variable.written = variable.written || use.access == Access::Write;
    // If the bit is set now, the code clears it at each access. Otherwise it counts on the bit being clear.
    variable.assumed |= clearedBy(use.access) & ~flags;
}

void chooseHeld(LoopPlan& plan, const AliasedVariables& aliased) {
    std::vector<LoopPlan::Variable*> candidates;
    for (auto& [index, variable] : plan.variables) {
        if (!aliased.contains(index)) candidates.push_back(&variable);
    }
    std::ranges::stable_sort(candidates, std::greater{}, &LoopPlan::Variable::weight);
    for (std::size_t place = 0; place < std::min(candidates.size(), Frame::kMostHeld); ++place) {
        candidates[place]->heldAt = place;
    }
}

}  // namespace

LoopPlan planLoop(const loops::LoopShape& shape, Machine& machine, const AliasedVariables& aliased) {
    LoopPlan plan;
    AliasedVariables inMemory = aliased;
    for (const auto& [start, block] : shape.blocks) {
        for (const loops::Position address : block.instructions) {
            Instruction instruction;
            const Failure failure = decode(machine.code, static_cast<std::int32_t>(address), instruction);
            const Footprint footprint = footprintOf(instruction);
            if (failure || !canCompile(footprint, machine.variables)) break;
            plan.instructions[address] = instruction;
            plan.usesRandom = plan.usesRandom || footprint.usesRandom;
            for (const Footprint::Use use : footprint.uses()) {
                addUse(plan, use, *machine.variables.find(use.variable.index).flags, block.depth);
                Failure ignored;
                const Cell target = machine.variables.resolve(use.variable, ignored);
                if (target && target.index != use.variable.index) inMemory.insert(target.index);
            }
        }
    }
    chooseHeld(plan, inMemory);
    return plan;
}

}  // namespace menagerie::beast
