#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "loops/hot_loops.hpp"
#include "myst/machine.hpp"
#include "support/halt.hpp"
#include "support/run_options.hpp"
#include "support/stop_signal.hpp"

namespace menagerie::myst {

/// Runs a machine as fast as its engine allows.
class Runner final : private loops::Interpreter {
public:
    Runner(Machine& machine, Engine engine, const StopSignal& stop) : machine_(machine), stop_(stop), loops_(engine) {}

    /// Goes on until the program ends or is in trouble, or `steps` has reached `maxSteps`.
    void run(std::uint64_t maxSteps);

    [[nodiscard]] std::uint64_t steps() const { return steps_; }
    /// How it stands after `run`.
    [[nodiscard]] Status status() const;
    /// The same in words; nothing if the program has finished.
    [[nodiscard]] std::optional<Halt> halt() const;
    [[nodiscard]] const loops::HotLoops& loops() const { return loops_; }

private:
    [[nodiscard]] loops::Position position() const override { return static_cast<loops::Position>(machine_.position); }
    [[nodiscard]] bool running() const override { return machine_.running(); }
    std::uint64_t interpret(std::uint64_t budget) override { return machine_.interpret(budget); }
    void setMark(loops::Position position, bool marked) override { machine_.code[position].marked = marked; }
    [[nodiscard]] loops::Flow flowOf(loops::Position position) override;
    [[nodiscard]] std::unique_ptr<loops::CompiledLoop> newLoop() override;

    Machine& machine_;
    const StopSignal& stop_;
    loops::HotLoops loops_;
    std::uint64_t steps_ = 0;
};

}  // namespace menagerie::myst
