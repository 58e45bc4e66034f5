#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <unordered_set>
#include <vector>

#include "beast/machine.hpp"
#include "support/stop_signal.hpp"

namespace menagerie::beast {

/// The fast interpreter. A jump may land on any byte, so it decodes lazily, in straight runs from the addresses that
/// are reached. An instruction whose variables turn out to be plain is switched to a handler without any checks, until
/// the variables' epoch changes. Steps are paid for a run at a time.
class ThreadedCode {
public:
    ThreadedCode(Machine& machine, const StopSignal& stop) : machine_(machine), stop_(stop) {}

    /// Takes at most `budget` steps and returns how many. It takes none if the next instruction is one for
    /// `Machine::step`, or if the budget is nearly spent.
    std::uint64_t run(std::uint64_t budget);

    /// `run` returns when a jump lands on a marked address.
    void setMark(std::int32_t address, bool marked);
    /// Forgets the program, and keeps the storage.
    void reset();

    /// The last few places that the instruction at `address` was seen to jump to.
    [[nodiscard]] std::vector<std::int32_t> targetsOf(std::int32_t address);
    /// After a fault in `run`, where its instruction begins.
    [[nodiscard]] std::int32_t faultAddress() const { return faultAddress_; }

private:
    /// A charge that no fuel pays.
    static constexpr std::int64_t kUnlinked = INT64_MAX;

    struct Slot;
    struct Handlers;
    /// Runs from `slot`, whose run is paid for, and returns the fuel that is left.
    using Handler = std::int64_t (*)(Slot* slot, std::int32_t* values, std::int64_t fuel, Word last,
                                     ThreadedCode& code);

    struct Slot {
        Handler handler = nullptr;
        /// For coming from an unchecked instruction just before. It may take that one's result from `last`, which is
        /// quicker than waiting for it to pass through memory.
        Handler chained = nullptr;
        bool marked = false;
        std::int32_t address = 0;
        std::int32_t stepsToEnd = 0;  ///< Of its run, with this instruction.
        // The last jump from here: where it went, and what that cost beyond the steps already paid for.
        std::int32_t targetAddress = 0;
        std::int64_t targetCharge = kUnlinked;
        Slot* target = nullptr;
        std::array<std::int32_t, 4> recentTargets{-1, -1, -1, -1};
        std::uint64_t reciprocal = 0;  ///< Of a constant modulus.
        std::uint64_t triedInEpoch = 0;
        Instruction instruction;
    };

    /// Null if there is no room left.
    Slot* slotAt(std::int32_t address);
    Slot* find(std::int32_t address);
    void decodeRun(std::int32_t address);
    /// Returns false if the jump from `slot` to `address` must end `run`.
    bool link(Slot& slot, std::int32_t address);
    void tryWithoutChecks(Slot& slot);
    void restoreChecks();
    void dropSlots();

    Machine& machine_;
    const StopSignal& stop_;
    std::vector<Slot> slots_;           ///< Never grows past its capacity, as slots point at each other.
    std::vector<std::uint32_t> index_;  ///< By the low bits of an address, a guess at its slot.
    std::vector<Slot*> tried_;
    std::uint64_t epoch_ = 0;
    std::unordered_set<std::int32_t> marks_;
    std::int32_t faultAddress_ = 0;
    bool outOfFuel_ = false;  ///< Whether the handlers last returned for that reason.
};

}  // namespace menagerie::beast
