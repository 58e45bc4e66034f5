#include "beast/loop_compiler.hpp"

#include <algorithm>
#include <vector>

#include "beast/footprint.hpp"
#include "beast/loop_writer.hpp"

namespace menagerie::beast {
namespace {

class Loop final : public loops::CompiledLoop {
public:
    Loop(Machine& machine, AliasedVariables& aliased)
        : machine_(machine), variables_(machine.variables), aliased_(aliased) {}

    loops::LoopFrame& frame() override { return frame_.loop; }

    void write(const loops::LoopShape& shape, native::Builder& builder) override {
        const LoopPlan plan = planLoop(shape, machine_, aliased_);
        writeLoop(shape, plan, variables_, builder);
        usesRandom_ = plan.usesRandom;
        for (const auto& [index, variable] : plan.variables) {
            assumptions_.push_back({index, variable.assumed, variable.flags});
            if (!variable.heldAt) continue;
            held_.resize(std::max(held_.size(), *variable.heldAt + 1));
            held_[*variable.heldAt] = index;
        }
    }

    bool enter() override {
        std::uint8_t* const flags = variables_.flags();
        const auto holds = [flags](Assumption it) { return ((flags[it.index] ^ it.flags) & it.mask) == 0; };
        if (!std::ranges::all_of(assumptions_, holds)) return false;
        frame_.values = variables_.values();
        frame_.flags = flags;
        frame_.flatSize = variables_.flatSize();
        if (usesRandom_) frame_.randomCounter = machine_.randomSource().counter;
        for (std::size_t place = 0; place < held_.size(); ++place) {
            frame_.held[place] = frame_.values[held_[place]];
            flags[held_[place]] |= kHeld;
        }
        return true;
    }

    void leave(std::int64_t exitCode) override {
        for (std::size_t place = 0; place < held_.size(); ++place) {
            frame_.values[held_[place]] = frame_.held[place];
            frame_.flags[held_[place]] &= ~kHeld;
        }
        if (usesRandom_) machine_.randomSource().counter = frame_.randomCounter;
        machine_.pc = static_cast<std::int32_t>(frame_.loop.position);
        if (static_cast<LoopExit>(exitCode) == LoopExit::IndirectAccess) noteAliases();
    }

private:
    struct Assumption {
        std::int32_t index;
        std::uint8_t mask;
        std::uint8_t flags;
    };

    /// Finds the held variables that the next instruction reaches without naming them.
    void noteAliases() {
        Instruction instruction;
        if (decode(machine_.code, machine_.pc, instruction)) return;
        const Footprint footprint = footprintOf(instruction);
        for (const Footprint::Use use : footprint.uses()) {
            Cell cell = variables_.find(use.variable.index);
            for (int hops = 0; hops < kLongestChain && cell && use.variable.follow && cell.has(kLink); ++hops) {
                noteAlias(*cell.value);
                cell = variables_.find(*cell.value);
            }
        }
        Failure ignored;
        if (const Cell size = variables_.resolve(instruction.a, ignored); size && footprint.usesStack) {
            const Reference top = Machine::at(instruction.a, {*size.value});
            noteAlias(top.index);
            noteAlias(Machine::at(top, {1}).index);
        }
    }

    void noteAlias(std::int32_t index) {
        if (std::ranges::find(held_, index) != held_.end()) aliased_.insert(index);
    }

    Machine& machine_;
    Variables& variables_;
    AliasedVariables& aliased_;
    Frame frame_;
    std::vector<Assumption> assumptions_;
    std::vector<std::int32_t> held_;  ///< The index of each variable in `Frame::held`.
    bool usesRandom_ = false;
};

}  // namespace

std::unique_ptr<loops::CompiledLoop> makeLoop(Machine& machine, AliasedVariables& aliased) {
    return std::make_unique<Loop>(machine, aliased);
}

}  // namespace menagerie::beast
