#include "beast/threaded_code.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <optional>
#include <type_traits>

#include "beast/effects.hpp"
#include "beast/footprint.hpp"
#include "beast/unchecked_cores.hpp"

namespace menagerie::beast {
namespace {

constexpr std::size_t kLongestRun = 128;
/// Bounds the depth of the handlers' calls where the compiler leaves them as calls.
constexpr std::uint64_t kMostFuel = 1024;
constexpr std::size_t kMostSlots = std::size_t{1} << 16;
constexpr std::size_t kLeastIndexSize = 256;
constexpr std::size_t kLargestIndexSize = std::size_t{1} << 20;

/// `Direct` or `Linked`, if the instruction can do without checks.
std::optional<Reach> reachOf(const Footprint& footprint, Variables& variables) {
    if (!footprint.computes || footprint.usesStack) return std::nullopt;
    bool followsLink = false;
    bool aimsLink = false;
    for (const auto [variable, access] : footprint.uses()) {
        if (!variables.isPlain({variable.index, false}, access)) return std::nullopt;
        if (!variables.find(variable.index).has(kLink)) continue;
        followsLink = followsLink || variable.follow;
        aimsLink = aimsLink || (!variable.follow && access == Access::Write);
    }
    if (!followsLink) return Reach::Direct;
    // These two could give up after they had changed something.
    return aimsLink || footprint.usesRandom ? std::nullopt : std::optional(Reach::Linked);
}

}  // namespace

/// Each handler ends by calling the next, which an optimising compiler turns into a jump.
struct ThreadedCode::Handlers {
    template <OpCode kOpcode, Reach kReach>
    static UncheckedCore performUnchecked(const Slot& slot, UncheckedCore start) {
        std::conditional_t<kReach == Reach::Linked, LinkedCore, UncheckedCore> core{start};
        Instruction in = slot.instruction;
        if constexpr (kReach != Reach::Linked) {
            in.a.follow = kReach == Reach::ChainedA;
            in.b.follow = kReach == Reach::ChainedB;
            in.c.follow = false;
        }
        if constexpr (kOpcode == OpCode::ModuloVariableByConstant) {
            core.write(in.a, remainderBy(slot.reciprocal, in.k, core.read(in.a)));
        } else {
            performAs(Effects(core), in, OperatorTag<kOpcode>{});
        }
        return core;
    }

    template <OpCode kOpcode, Reach kReach>
    [[gnu::flatten]] static std::int64_t unchecked(Slot* slot, std::int32_t* values, std::int64_t fuel, Word last,
                                                   ThreadedCode& code) {
        const UncheckedCore done = performUnchecked<kOpcode, kReach>(*slot, {code.machine_, values, last});
        if (done.gaveUp) [[unlikely]] {
            return general(slot, values, fuel, last, code);
        }
        if (done.jumped) return jump(slot, values, fuel, {done.target}, code);
        return slot[1].chained(slot + 1, values, fuel, done.last, code);
    }

    [[gnu::noinline]] static std::int64_t general(Slot* slot, std::int32_t* /*values*/, std::int64_t fuel,
                                                  Word /*last*/, ThreadedCode& code) {
        Machine& machine = code.machine_;
        machine.pc = slot->instruction.next;
        machine.execute(slot->instruction);
        if (machine.failure) {
            code.faultAddress_ = slot->address;
            return fuel + slot->stepsToEnd;
        }
        // One such instruction may take long, by a chain of links or a text.
        if (machine.terminated || code.stop_.raised()) return leaveAfter(slot, fuel, machine.pc, code);
        code.restoreChecks();
        std::int32_t* const values = machine.variables.values();
        if (machine.pc == slot->instruction.next) return slot[1].handler(slot + 1, values, fuel, {}, code);
        return jump(slot, values, fuel, {machine.pc}, code);
    }

    /// As `general`, but it looks whether the checks can go.
    static std::int64_t untried(Slot* slot, std::int32_t* values, std::int64_t fuel, Word last, ThreadedCode& code) {
        code.tryWithoutChecks(*slot);
        return general(slot, values, fuel, last, code);
    }

    /// Ends a run; its slot is no instruction.
    static std::int64_t continued(Slot* slot, std::int32_t* values, std::int64_t fuel, Word /*last*/,
                                  ThreadedCode& code) {
        return jump(slot, values, fuel, {slot->address}, code);
    }

    /// Ends a run before an instruction that is for `Machine::step`.
    static std::int64_t leave(Slot* slot, std::int32_t* /*values*/, std::int64_t fuel, Word /*last*/,
                              ThreadedCode& code) {
        return leaveAfter(slot, fuel, slot->address, code);
    }

    static std::int64_t jump(Slot* slot, std::int32_t* values, std::int64_t fuel, Word address, ThreadedCode& code) {
        if (slot->targetAddress != address.value || fuel < slot->targetCharge) [[unlikely]] {
            return jumpSlowly(slot, values, fuel, address, code);
        }
        return slot->target->handler(slot->target, values, fuel - slot->targetCharge, address, code);
    }

    [[gnu::noinline]] static std::int64_t jumpSlowly(Slot* slot, std::int32_t* values, std::int64_t fuel, Word address,
                                                     ThreadedCode& code) {
        if (code.link(*slot, address.value)) {
            if (fuel >= slot->targetCharge) return jump(slot, values, fuel, address, code);
            code.outOfFuel_ = true;
        }
        return leaveAfter(slot, fuel, address.value, code);
    }

    static std::int64_t leaveAfter(const Slot* slot, std::int64_t fuel, std::int32_t address, ThreadedCode& code) {
        code.machine_.pc = address;
        return fuel + std::max(slot->stepsToEnd - 1, 0);
    }

    template <Reach kReach>
    static constexpr std::array<Handler, kOperators.size()> kUnchecked{
#define BEAST_OPERATOR(opcode, name, ...) unchecked<OpCode::name, kReach>,
#include "beast/operators.def"
#undef BEAST_OPERATOR
    };
};

std::uint64_t ThreadedCode::run(std::uint64_t budget) {
    if (slots_.empty()) {
        const std::size_t size = std::bit_ceil(std::clamp(machine_.code.size(), kLeastIndexSize, kLargestIndexSize));
        if (index_.size() < size) index_.resize(size);
        slots_.reserve(std::min(2 * size + kLongestRun, kMostSlots));
        tried_.reserve(slots_.capacity());
    }
    restoreChecks();
    std::uint64_t steps = 0;
    do {
        Slot* const slot = slotAt(machine_.pc);
        if (slot == nullptr) dropSlots();
        const auto fuel = static_cast<std::int64_t>(std::min(budget - steps, kMostFuel));
        if (slot == nullptr || fuel < slot->stepsToEnd) break;
        outOfFuel_ = false;
        steps += fuel - slot->handler(slot, machine_.variables.values(), fuel - slot->stepsToEnd, {}, *this);
    } while (outOfFuel_);
    return steps;
}

bool ThreadedCode::link(Slot& slot, std::int32_t address) {
    if (auto& recent = slot.recentTargets; std::ranges::find(recent, address) == recent.end()) {
        std::shift_right(recent.begin(), recent.end(), 1);
        recent.front() = address;
    }
    Slot* const target = contains(machine_.code, address) ? slotAt(address) : nullptr;
    if (target == nullptr || target->marked) return false;
    slot.target = target;
    slot.targetAddress = address;
    slot.targetCharge = target->stepsToEnd - std::max(slot.stepsToEnd - 1, 0);
    return true;
}

ThreadedCode::Slot* ThreadedCode::find(std::int32_t address) {
    const std::uint32_t guess = index_[address & (index_.size() - 1)];
    if (guess >= slots_.size()) return nullptr;
    Slot& slot = slots_[guess];
    return slot.address == address && slot.handler != Handlers::continued ? &slot : nullptr;
}

ThreadedCode::Slot* ThreadedCode::slotAt(std::int32_t address) {
    if (Slot* const slot = find(address)) return slot;
    if (slots_.capacity() - slots_.size() <= kLongestRun) return nullptr;
    const std::size_t first = slots_.size();
    decodeRun(address);
    return &slots_[first];
}

void ThreadedCode::decodeRun(std::int32_t address) {
    const std::size_t first = slots_.size();
    for (bool goesOn = true;;) {
        Slot slot;
        slot.address = address;
        if (!goesOn || !contains(machine_.code, address) || slots_.size() - first == kLongestRun ||
            find(address) != nullptr) {
            slot.handler = slot.chained = Handlers::continued;
            slots_.push_back(slot);
            break;
        }
        // A system call may run the host's code, which is free to do anything to the session.
        const bool leaves =
            decode(machine_.code, address, slot.instruction) || slot.instruction.opcode == OpCode::PerformSystemCall;
        slot.handler = slot.chained = leaves ? Handlers::leave : Handlers::untried;
        slot.marked = marks_.contains(address);
        index_[address & (index_.size() - 1)] = static_cast<std::uint32_t>(slots_.size());
        slots_.push_back(slot);
        if (leaves) break;
        goesOn = footprintOf(slot.instruction).fallsThrough;
        address = slot.instruction.next;
    }
    for (std::size_t index = first; index < slots_.size(); ++index) {
        slots_[index].stepsToEnd = static_cast<std::int32_t>(slots_.size() - 1 - index);
    }
}

void ThreadedCode::tryWithoutChecks(Slot& slot) {
    // The first pass settles inputs and outputs. Waiting for the second also spares a loop that keeps changing the
    // epoch.
    if (std::exchange(slot.triedInEpoch, epoch_) != epoch_) return;
    tried_.push_back(&slot);
    slot.handler = slot.chained = Handlers::general;
    const Instruction& instruction = slot.instruction;
    const Footprint footprint = footprintOf(instruction);
    const std::optional<Reach> reach = reachOf(footprint, machine_.variables);
    if (!reach) return;
    if (instruction.opcode == OpCode::ModuloVariableByConstant) {
        if (instruction.k < 2) return;
        slot.reciprocal = reciprocalOf(instruction.k);
    }

    const std::size_t opcode = indexOf(instruction.opcode);
    if (reach == Reach::Linked) {
        slot.handler = slot.chained = Handlers::kUnchecked<Reach::Linked>[opcode];
        return;
    }
    slot.handler = slot.chained = Handlers::kUnchecked<Reach::Direct>[opcode];
    const Footprint before = &slot == slots_.data() ? Footprint{} : footprintOf((&slot - 1)->instruction);
    if (before.uses().empty() || before.uses().back().access != Access::Write) return;
    const Footprint::Use write = before.uses().back();
    if (!machine_.variables.isPlain(write.variable, Access::Write)) return;
    const std::int32_t written = write.variable.index;
    if (written == instruction.b.index) slot.chained = Handlers::kUnchecked<Reach::ChainedB>[opcode];
    if (written == instruction.a.index) slot.chained = Handlers::kUnchecked<Reach::ChainedA>[opcode];
}

void ThreadedCode::restoreChecks() {
    const std::uint64_t epoch = machine_.variables.epoch();
    if (epoch == epoch_) [[likely]] {
        return;
    }
    epoch_ = epoch;
    for (Slot* const slot : tried_) slot->handler = slot->chained = Handlers::untried;
    tried_.clear();
}

void ThreadedCode::setMark(std::int32_t address, bool marked) {
    if (marked) {
        marks_.insert(address);
    } else {
        marks_.erase(address);
    }
    for (Slot& slot : slots_) {
        if (slot.address == address) slot.marked = marked;
        if (slot.targetAddress == address) slot.targetCharge = kUnlinked;
    }
}

std::vector<std::int32_t> ThreadedCode::targetsOf(std::int32_t address) {
    const Slot* const slot = slots_.empty() ? nullptr : find(address);
    if (slot == nullptr) return {};
    return {slot->recentTargets.begin(), slot->recentTargets.end()};
}

void ThreadedCode::dropSlots() {
    slots_.clear();
    tried_.clear();
}

void ThreadedCode::reset() {
    dropSlots();
    if (!marks_.empty()) marks_.clear();
}

}  // namespace menagerie::beast
