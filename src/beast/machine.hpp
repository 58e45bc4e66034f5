#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "beast/instruction.hpp"
#include "beast/string_table.hpp"
#include "beast/variables.hpp"
#include "beast/word.hpp"
#include "support/memory_budget.hpp"

namespace menagerie::beast {

using Behavior = ::beast::VmSession::VariableIoBehavior;

struct Limits {
    std::size_t memory = 0;  ///< Variables.
    std::size_t strings = 0;
    std::size_t stringLength = 0;
};

/// What a machine asks of its owner.
class Environment {
public:
    virtual ~Environment() = default;

    /// The result of the owner's own system call; nothing if it has none of that number.
    virtual std::optional<std::int32_t> systemCall(std::int8_t /*major*/, std::int8_t /*minor*/) { return {}; }
    /// Called after each print; the owner may take the text out of the buffer.
    virtual void printed(std::string& /*buffer*/) {}
};

/// SplitMix64. Its whole state is one counter, which generated code can advance as well.
struct RandomSource {
    static constexpr std::uint64_t kStride = 0x9E3779B97F4A7C15;

    /// Advances the counter by `kStride`, and scrambles it.
    [[nodiscard]] std::int32_t next() { return static_cast<std::int32_t>(scramble(counter += kStride)); }
    [[nodiscard]] static std::uint64_t scramble(std::uint64_t bits) noexcept {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
    /// One that differs from call to call and from run to run.
    [[nodiscard]] static RandomSource unpredictable();

    std::uint64_t counter = 0;
};

/// The whole state of a BEAST program, and the general way to run one instruction on it. It is the core on which the
/// effects are performed when nothing is known about their operands.
///
/// A fault is no exception here, since most random programs end in one. It is kept in `failure`; until the owner takes
/// it, reads give zero and nothing changes.
struct Machine {
    static constexpr std::size_t kDefaultPrintLimit = 256;

    Machine(std::string program, Limits machineLimits) : code(std::move(program)), limits(machineLimits) {}

    [[nodiscard]] bool atEnd() const { return terminated || !contains(code, pc); }
    /// Decodes and performs the instruction at `pc`, which must lie within the code.
    void step() {
        Instruction instruction;
        if (fetch(instruction)) execute(instruction);
    }
    /// Decodes the instruction at `pc` and moves past it. Returns false after a fault.
    bool fetch(Instruction& instruction) {
        failure = decode(code, pc, instruction);
        pc = instruction.next;
        return !failure;
    }
    /// Performs the effect; `pc` is already past the instruction.
    void execute(const Instruction& instruction);
    [[nodiscard]] Failure takeFailure() { return std::exchange(failure, {}); }
    /// Back to the start, with no variables, strings or printed text.
    void reset();

    // What the host does to variables.
    void setBehavior(std::int32_t index, Behavior behavior);
    void setValue(Reference reference, std::int32_t value);
    [[nodiscard]] std::int32_t collectValue(Reference reference);

    // The core of the effects.
    [[nodiscard]] static Word constant(std::int32_t number) { return {number}; }
    [[nodiscard]] static Reference at(Reference base, Word offset) {
        return {(Word{base.index} + offset).value, base.follow};
    }
    Word read(Reference reference) {
        const Cell cell = access(reference, Access::Read);
        return {cell ? *cell.value : 0};
    }
    void write(Reference reference, Word word) {
        if (const Cell cell = access(reference, Access::Write)) *cell.value = word.value;
    }
    void faultIfZero(Word word, Fault fault) { require(word.value != 0, fault); }
    void jump(Word address) {
        if (!failure) pc = address.value;
    }
    void jumpIf(Word condition, auto address) {
        if (condition.value != 0) jump(address());
    }
    Word random() { return {randomSource().next()}; }

    /// Records the fault unless `condition` holds. Returns whether the effect goes on.
    bool require(bool condition, Fault fault, std::int32_t detail = 0) {
        if (!condition && !failure) failure = {fault, detail};
        return !failure;
    }
    Cell resolve(Reference reference) { return failure ? Cell{} : variables.resolve(reference, failure); }
    RandomSource& randomSource();
    void print(std::string_view text);
    bool requireStringIndex(std::int32_t index) {
        return require(index >= 0 && static_cast<std::size_t>(index) < limits.strings, Fault::StringOutOfRange, index);
    }
    /// Null after a fault, which is `whenUnset` if the string is not set.
    const std::string* findString(std::int32_t index, Fault whenUnset);

    std::string code;
    Limits limits;
    std::int32_t pc = 0;
    bool terminated = false;
    std::int8_t returnCode = 0;
    Failure failure;

    Variables variables;
    StringTable strings;
    std::string printBuffer;
    std::size_t printLimit = kDefaultPrintLimit;
    MemoryBudget budget;
    /// If the owner sets none, one is made when first needed, so that making a machine takes no system call.
    std::optional<RandomSource> seededSource;
    Environment* environment = nullptr;

private:
    Cell access(Reference reference, Access kind) {
        if (!failure && variables.isPlain(reference, kind)) [[likely]] {
            return {reference.index, variables.values() + reference.index, variables.flags() + reference.index};
        }
        const Cell cell = resolve(reference);
        if (cell) *cell.flags &= ~clearedBy(kind);
        return cell;
    }
};

}  // namespace menagerie::beast
