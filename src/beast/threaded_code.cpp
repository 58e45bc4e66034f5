#include "beast/threaded_code.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "beast/effects.hpp"
#include "beast/footprint.hpp"

namespace menagerie::beast {
namespace {

constexpr std::size_t kLongestRun = 128;
/// Bounds the depth of the handlers' calls where the compiler leaves them as calls.
constexpr std::uint64_t kMostFuel = 1024;
constexpr std::size_t kMostSlots = std::size_t{1} << 16;
constexpr std::size_t kLeastIndexSize = 256;
constexpr std::size_t kLargestIndexSize = std::size_t{1} << 20;

/// Which operand is the variable that the instruction before has just written.
enum class Chained : std::uint8_t { None, A, B };

/// The core for instructions whose variables are all plain. It gives up rather than fault, before any write.
/// There are no links to follow here, so the flag of a reference marks the chained operand instead.
struct UncheckedCore {
    Machine& machine;
    std::int32_t* values;
    Word last;
    bool gaveUp = false;
    bool jumped = false;
    std::int32_t target = 0;

    static Word constant(std::int32_t number) { return {number}; }
    [[nodiscard]] Word read(Reference variable) const {
        return {variable.follow ? last.value : values[variable.index]};
    }
    void write(Reference variable, Word word) {
        last = word;
        if (!gaveUp) values[variable.index] = word.value;
    }
    Reference at(Reference base, Word /*offset*/) {
        gaveUp = true;
        return base;
    }
    void faultIfZero(Word word, Fault /*fault*/) { gaveUp = gaveUp || word.value == 0; }
    void jump(Word address) {
        jumped = true;
        target = address.value;
    }
    void jumpIf(Word condition, auto address) {
        if (condition.value != 0) jump(address());
    }
    [[nodiscard]] Word random() const { return machine.random(); }
};

__extension__ using Wide = unsigned __int128;

/// Lemire's remainder by two multiplications, for a modulus above 1.
constexpr std::uint64_t reciprocalOf(std::uint32_t modulus) {
    return UINT64_MAX / modulus + (std::has_single_bit(modulus) ? 2 : 1);
}

Word remainderBy(std::uint64_t reciprocal, std::int32_t modulus, Word dividend) {
    const std::uint64_t fraction = reciprocal * static_cast<std::uint64_t>(dividend.value);
    return {static_cast<std::int32_t>(Wide{fraction} * static_cast<std::uint32_t>(modulus) >> 64) -
            ((modulus - 1) & (dividend.value >> 31))};
}

}  // namespace

/// Each handler ends by calling the next, which an optimising compiler turns into a jump.
struct ThreadedCode::Handlers {
    template <OpCode kOpcode, Chained kChained>
    [[gnu::flatten]] static std::int64_t unchecked(Slot* slot, std::int32_t* values, std::int64_t fuel, Word last,
                                                   ThreadedCode& code) {
        const UncheckedCore done = [&] {
            const Instruction& in = slot->instruction;
            const Reference a{in.a.index, kChained == Chained::A};
            const Reference b{in.b.index, kChained == Chained::B};
            UncheckedCore core{code.machine_, values, last};
            if constexpr (kOpcode == OpCode::ModuloVariableByConstant) {
                core.write(a, remainderBy(slot->reciprocal, in.k, core.read(a)));
            } else {
                performAs(Effects(core), {kOpcode, a, b, {in.c.index}, in.k, in.n, in.m, in.next},
                          OperatorTag<kOpcode>{});
            }
            return core;
        }();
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

    template <Chained kChained>
    static constexpr std::array<Handler, kOperators.size()> kUnchecked{
#define BEAST_OPERATOR(opcode, name, ...) unchecked<OpCode::name, kChained>,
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
    const auto isPlain = [&](Footprint::Use use) { return machine_.variables.isPlain(use.variable, use.access); };
    if (!footprint.computes || footprint.usesStack || !std::ranges::all_of(footprint.uses(), isPlain)) return;
    if (instruction.opcode == OpCode::ModuloVariableByConstant) {
        if (instruction.k < 2) return;
        slot.reciprocal = reciprocalOf(instruction.k);
    }

    const std::size_t opcode = indexOf(instruction.opcode);
    slot.handler = slot.chained = Handlers::kUnchecked<Chained::None>[opcode];
    const Footprint before = &slot == slots_.data() ? Footprint{} : footprintOf((&slot - 1)->instruction);
    if (before.uses().empty() || before.uses().back().access != Access::Write) return;
    const std::int32_t written = before.uses().back().variable.index;
    if (written == instruction.b.index) slot.chained = Handlers::kUnchecked<Chained::B>[opcode];
    if (written == instruction.a.index) slot.chained = Handlers::kUnchecked<Chained::A>[opcode];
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
