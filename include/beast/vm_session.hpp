#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "beast/opcodes.hpp"
#include "beast/program.hpp"

namespace beast {

/// One program and all of its state. Copies are independent of each other.
///
/// A pair of `int32_t` and `bool` names a variable and says whether links are followed. A variable that is not
/// declared, or links that form a cycle, throw `std::invalid_argument`.
class VmSession {
public:
    enum class VariableIoBehavior { Store = 0, Input = 1, Output = 2 };

    struct VariableDescriptor {
        Program::VariableType type;
        VariableIoBehavior behavior;
        bool changed_since_last_interaction;
    };

    struct RuntimeStatistics {
        uint32_t steps_executed = 0;  ///< Instructions begun, so one that faults counts.
        bool terminated = false;
        bool abnormal_exit = false;
        int8_t return_code = 0;
        std::map<OpCode, uint32_t> operator_executions{};
        std::set<uint32_t> executed_indices{};  ///< For each instruction begun, its address plus one.
    };

    /// Why an instruction could not be completed.
    enum class Fault : uint8_t {
        None,
        UnknownOperator,
        CutOffInstruction,
        NegativeTextLength,
        UndeclaredVariable,
        LinkCycle,
        VariableOutOfRange,
        UnknownVariableType,
        AlreadyDeclared,
        TooManyVariables,
        NotAnInput,
        ModuloByZero,
        EmptyStack,
        StringOutOfRange,
        StringTooLong,
        PrintOfUnsetString,
        UnpackOfUnsetString,
        PrintBufferFull,
        UnknownSystemCall,
        MemoryLimit,
    };

    enum class RunStatus : uint8_t { Finished, StepLimit, Faulted, Interrupted };

    struct RunResult {
        RunStatus status = RunStatus::Finished;
        uint64_t steps = 0;  ///< Instructions completed, so one that faults does not count.
        Fault fault = Fault::None;
        int32_t fault_address = 0;  ///< Where the instruction that faulted begins.
        int32_t fault_detail = 0;   ///< The index, opcode or length that the message names.

        /// The fault in words; empty if there was none.
        std::string message() const;
    };

    /// Returns the value for the instruction's variable. It may use the session; what it throws leaves `run` or `step`.
    using SystemCall = std::function<int32_t(VmSession&)>;

    /// The limits cost nothing by themselves: memory is taken as variables and strings are created.
    VmSession(Program program, size_t memory, size_t strings, size_t stringLength);
    VmSession(const VmSession& other);
    VmSession(VmSession&& other) noexcept;
    VmSession& operator=(const VmSession& other);
    VmSession& operator=(VmSession&& other) noexcept;
    ~VmSession();

    /// Runs until the program ends or faults, or `maxSteps` instructions are complete; a later call goes on from
    /// there. Hot loops are compiled to machine code. It leaves `operator_executions` and `executed_indices` alone,
    /// so step a program whose statistics are to be evaluated.
    RunResult run(uint64_t maxSteps);
    /// Makes the current or next `run` return `Interrupted`. It may be called from any thread or a signal handler.
    void interrupt() noexcept;
    /// Replaces the program and then does what `reset` does. It reuses the session's memory.
    void load(const std::vector<unsigned char>& program);
    /// Removes all variables, strings, printed text and statistics, and goes back to address 0.
    void reset() noexcept;
    bool isAtEnd() const noexcept;

    /// Adds or replaces a system call; an empty `call` removes the host's own. They outlast `reset` and `load`.
    void registerSystemCall(int8_t major, int8_t minor, SystemCall call);
    /// Makes the random values repeatable from here on.
    void setRandomSeed(uint64_t seed) noexcept;
    /// Variables and strings beyond this many bytes are `Fault::MemoryLimit`, or `std::overflow_error`.
    void setMemoryLimit(size_t bytes) noexcept;
    /// With false, `run` only interprets.
    void setNativeCodeEnabled(bool enabled) noexcept;

    /// Creates or replaces the variable as an Int32 with the value 0. Any index is allowed.
    void setVariableBehavior(int32_t index, VariableIoBehavior behavior);
    VariableIoBehavior getVariableBehavior(int32_t index, bool follow) const;
    /// Marks an output as collected.
    int32_t getVariableValue(int32_t index, bool follow);
    /// Marks an input as set.
    void setVariableValue(int32_t index, bool follow, int32_t value);
    /// Whether the output was written since it was last collected. Any other variable is `std::invalid_argument`.
    bool hasOutputDataAvailable(int32_t index, bool follow) const;
    int32_t getRealVariableIndex(int32_t index, bool follow) const;

    const RuntimeStatistics& getRuntimeStatistics() const noexcept;
    void resetRuntimeStatistics() noexcept;
    /// Counts one instruction in the statistics, at the current address.
    void informAboutStep(OpCode opcode) noexcept;
    void setExitedAbnormally();

    const std::string& getPrintBuffer() const;
    void clearPrintBuffer();
    /// Printing beyond this many bytes, 256 at first, is `std::overflow_error`.
    void setMaximumPrintBufferLength(size_t length);
    void appendToPrintBuffer(std::string_view text);
    void appendVariableToPrintBuffer(int32_t index, bool follow, bool asCharacter);
    /// Throws `std::out_of_range` unless the string is set.
    const std::string& getStringTableEntry(int32_t index) const;

    /// Reads a number at the current address and moves past it, or throws `std::underflow_error`.
    int32_t getData4();
    int16_t getData2();
    int8_t getData1();

    // Each operator can be performed at once, without being counted. Most have the name and the parameters of their
    // builder in Program; the others follow.
#define BEAST_OPERATOR(opcode, name, builder, shape, method, ...) \
    BEAST_IF_METHOD_##method(void builder(BEAST_PARAMETERS_##shape(std::string_view));)
#include "beast/operators.def"
#undef BEAST_OPERATOR

    void registerVariable(int32_t v, Program::VariableType t);
    void unregisterVariable(int32_t v);
    void addVariableToVariable(int32_t a, int32_t b, bool followA, bool followB);
    void subtractVariableFromVariable(int32_t a, int32_t b, bool followA, bool followB);
    /// A positive count goes left, a negative one right.
    void bitShiftVariable(int32_t a, bool followA, int8_t n);
    void rotateVariable(int32_t a, bool followA, int8_t n);
    void relativeJumpToVariableAddressIfVariableGt0(int32_t a, bool followA, int32_t b, bool followB);
    void relativeJumpToVariableAddressIfVariableLt0(int32_t a, bool followA, int32_t b, bool followB);
    void relativeJumpToVariableAddressIfVariableEq0(int32_t a, bool followA, int32_t b, bool followB);
    void absoluteJumpToVariableAddressIfVariableGt0(int32_t a, bool followA, int32_t b, bool followB);
    void absoluteJumpToVariableAddressIfVariableLt0(int32_t a, bool followA, int32_t b, bool followB);
    void absoluteJumpToVariableAddressIfVariableEq0(int32_t a, bool followA, int32_t b, bool followB);
    void relativeJumpToAddressIfVariableGt0(int32_t a, bool followA, int32_t r);
    void relativeJumpToAddressIfVariableLt0(int32_t a, bool followA, int32_t r);
    void relativeJumpToAddressIfVariableEq0(int32_t a, bool followA, int32_t r);
    void absoluteJumpToAddressIfVariableGt0(int32_t a, bool followA, int32_t j);
    void absoluteJumpToAddressIfVariableLt0(int32_t a, bool followA, int32_t j);
    void absoluteJumpToAddressIfVariableEq0(int32_t a, bool followA, int32_t j);

private:
    friend class CpuVirtualMachine;
    struct State;

    /// The state, told which session now owns it.
    State& state();

    std::unique_ptr<State> state_;
};

}  // namespace beast
