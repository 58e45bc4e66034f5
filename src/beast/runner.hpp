#pragma once

#include <cstdint>
#include <memory>

#include "beast/loop_compiler.hpp"
#include "beast/machine.hpp"
#include "beast/threaded_code.hpp"
#include "loops/hot_loops.hpp"
#include "support/run_options.hpp"
#include "support/stop_signal.hpp"

namespace menagerie::beast {

using RunResult = ::beast::VmSession::RunResult;
using RunStatus = ::beast::VmSession::RunStatus;

/// Runs a machine as fast as its engine allows. A program starts on `Machine::step`, which needs no preparation, moves
/// on to threaded code, and has its hot loops compiled. All that is learnt survives `Machine::reset`.
class Runner final : private loops::Interpreter {
public:
    Runner(Machine& machine, Engine engine, const StopSignal& stop)
        : machine_(machine), engine_(engine), stop_(stop), threaded_(machine, stop), loops_(engine) {}
    Runner(const Runner&) = delete;
    Runner& operator=(const Runner&) = delete;
    ~Runner() override = default;

    /// Goes on until the program ends or faults, `maxSteps` steps are complete, or the stop signal is raised.
    RunResult run(std::uint64_t maxSteps);
    /// Must be called when the machine's code has changed.
    void forgetProgram();
    void setEngine(Engine engine);

    [[nodiscard]] Engine engine() const { return engine_; }
    [[nodiscard]] const loops::HotLoops& loops() const { return loops_; }

private:
    [[nodiscard]] loops::Position position() const override { return machine_.pc; }
    [[nodiscard]] bool running() const override { return !machine_.atEnd() && !machine_.failure; }
    std::uint64_t interpret(std::uint64_t budget) override;
    void setMark(loops::Position position, bool marked) override;
    [[nodiscard]] loops::Flow flowOf(loops::Position position) override;
    [[nodiscard]] std::unique_ptr<loops::CompiledLoop> newLoop() override;

    std::uint64_t stepOnce();

    Machine& machine_;
    Engine engine_;
    const StopSignal& stop_;
    std::uint64_t coldSteps_ = 0;
    std::int32_t faultAddress_ = 0;
    ThreadedCode threaded_;
    AliasedVariables aliased_;
    loops::HotLoops loops_;
};

}  // namespace menagerie::beast
