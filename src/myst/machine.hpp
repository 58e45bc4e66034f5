#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "myst/bytecode.hpp"
#include "myst/value.hpp"
#include "support/memory_budget.hpp"
#include "support/stop_signal.hpp"

namespace menagerie::myst {

/// A statement with its names resolved.
struct Instruction {
    Opcode opcode = Opcode::Nop;
    bool marked = false;  ///< `Machine::interpret` returns when a jump lands here.
    std::uint8_t pops = 0;
    std::size_t operand = 0;  ///< The number of a local, the index of an instruction, or a count.
    Value constant{};
};

/// Why a run ended before the program did.
struct Trouble {
    Status status = Status::Failed;  ///< `Interrupted` stands for any stop signal.
    std::string message{};
};

/// The state of one run, and the interpreter. A run that is in trouble cannot go on.
class Machine {
public:
    /// Takes printed text, and returns false if it could not be written.
    using Output = std::function<bool(std::string_view)>;

    /// This many places above the stack are ready for use, except just after generated code has taken some.
    static constexpr std::size_t kSpareStack = 32;

    /// `program` and `stop` must outlive the machine.
    Machine(const Program& program, std::size_t maxMemory, Output output, const StopSignal& stop);
    Machine(const Machine&) = delete;
    Machine& operator=(const Machine&) = delete;
    ~Machine() = default;

    [[nodiscard]] bool running() const { return position < code.size() && !trouble; }
    [[nodiscard]] std::size_t maxMemory() const { return budget_.limit(); }
    /// Takes at most `budget` steps, and returns how many were completed.
    std::uint64_t interpret(std::uint64_t budget);
    /// Prints the top of the stack as `write` would, if there is one.
    void writeTop();
    /// The text of the top of the stack, if there is one and it fits the budget.
    [[nodiscard]] std::optional<Value> textOfTop();

private:
    // Values point at these two, so they are destroyed last.
    MemoryBudget budget_;
    std::set<std::string, std::less<>> symbols_;

public:
    std::vector<Instruction> code;
    std::vector<Value> locals;
    std::vector<Value> stack;  ///< Unset from `depth` on.
    std::size_t depth = 0;
    std::size_t position = 0;
    std::optional<Trouble> trouble;

private:
    /// Calls `work`, and turns what it throws into `trouble`.
    void guarded(auto work);
    Value valueOf(const Literal& literal);
    /// Fails if the stack has too few values for the instruction, and makes room for one more.
    void prepare(const Instruction& instruction);
    /// Performs an instruction for which the stack is prepared, and which ends at `top`. Returns whether it jumps.
    bool execute(const Instruction& instruction, Value*& top);
    /// For the instructions whose work grows with their operands; they work on `depth`.
    void executeLong(const Instruction& instruction);

    void push(Value value);
    std::span<Value> topValues(std::size_t count);
    void makeRoom(std::size_t count);
    void replaceTop(std::size_t count, Value value);
    void join(const Instruction& instruction, Value& left, const Value& right);
    void write(const Value& value);
    [[noreturn]] void failOnUnsetLocal(const Instruction& instruction) const;

    const Program& program_;
    Output output_;
    const StopSignal& stop_;
};

}  // namespace menagerie::myst
