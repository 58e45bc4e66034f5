#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "loops/loop_shape.hpp"
#include "loops/step_meter.hpp"
#include "native/compiler.hpp"
#include "support/run_options.hpp"
#include "support/statistics.hpp"

namespace menagerie::loops {

/// A machine's side of one compiled loop: it moves state between the interpreter and the frame.
class CompiledLoop {
public:
    virtual ~CompiledLoop() = default;

    /// The state argument of the code; it stays in one place.
    [[nodiscard]] virtual LoopFrame& frame() = 0;
    /// Writes the IR, for the machine's state as it is now.
    virtual void write(const LoopShape& shape, native::Builder& builder) = 0;
    /// Fills the frame. Returns false, and changes nothing, if the state is not what the code was written for.
    [[nodiscard]] virtual bool enter() = 0;
    /// Takes the state back after the code has returned `exitCode`.
    virtual void leave(std::int64_t exitCode) = 0;
};

/// What `HotLoops` needs of a machine.
class Interpreter {
public:
    virtual ~Interpreter() = default;

    [[nodiscard]] virtual Position position() const = 0;
    /// False once the program has ended or failed.
    [[nodiscard]] virtual bool running() const = 0;
    /// Takes between one step and `budget`, unless the first fails, and returns how many were completed. It returns
    /// early when a jump lands on a marked position, or when the program is asked to stop.
    virtual std::uint64_t interpret(std::uint64_t budget) = 0;
    virtual void setMark(Position position, bool marked) = 0;

    [[nodiscard]] virtual Flow flowOf(Position position) = 0;
    [[nodiscard]] virtual std::unique_ptr<CompiledLoop> newLoop() = 0;
};

/// Decides when a program runs in the interpreter and when in machine code, and owns that code.
///
/// The interpreter keeps no counters. Every so many steps it is stepped singly until it jumps backward, and the loop at
/// that place is compiled: a loop is found about as often as it is hot. Code that keeps leaving after a few steps is
/// thrown away, and compiled afresh only after a wait that grows each time.
class HotLoops {
public:
    /// One decision, for `--stats`.
    struct Event {
        Position entry = 0;
        Position lastExit = -1;  ///< Where discarded code last left, if it could be entered at all.
        CompilationRecord record;
    };

    explicit HotLoops(Engine engine) { reset(engine); }

    /// Runs the next stretch of a running program: at most `budget` steps, and for no more than a moment.
    /// Returns the number of steps completed.
    std::uint64_t advance(Interpreter& interpreter, std::uint64_t budget);
    /// Forgets all loops. The interpreter must drop its marks.
    void reset(Engine engine);

    /// Adds the counters and decisions; `describe` gives a position in the user's terms.
    void report(Statistics& statistics, const std::function<std::string(Position)>& describe) const;
    [[nodiscard]] std::uint64_t nativeSteps() const { return nativeSteps_; }

private:
    struct Loop {
        std::unique_ptr<CompiledLoop> compiled;  ///< Null while the loop waits for another attempt.
        native::Code code;
        std::uint64_t size = 0;
        std::uint64_t entries = 0;  ///< Since the code was last judged.
        std::uint64_t steps = 0;
        int setbacks = 0;
        std::uint64_t retryAt = 0;  ///< In interpreted steps.
    };

    std::uint64_t runCode(Interpreter& interpreter, Loop& loop, std::uint64_t budget);
    void sample(Interpreter& interpreter);
    bool compile(Interpreter& interpreter, Loop& loop);
    void postpone(Loop& loop) const;
    void note(Event event);

    std::unordered_map<Position, Loop> loops_;
    native::CodeSpace space_;
    std::vector<Event> events_;
    std::uint64_t shortestWait_ = 0;
    std::uint64_t wait_ = 0;
    std::uint64_t sampleAt_ = 0;  ///< In interpreted steps.
    std::uint64_t interpretedSteps_ = 0;
    std::uint64_t nativeSteps_ = 0;
    std::uint64_t compilingCost_ = 0;  ///< So far, in interpreted steps.
};

}  // namespace menagerie::loops
