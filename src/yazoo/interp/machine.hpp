#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <unordered_map>
#include <vector>

#include "support/host.hpp"
#include "support/run_options.hpp"
#include "yazoo/builtins/environment.hpp"
#include "yazoo/interp/deep_frames.hpp"
#include "yazoo/interp/frame.hpp"

namespace menagerie::yazoo {

/// Frames count up to this whatever the host's limit is; the first one starts that far below it.
inline constexpr std::uint32_t kMostNestedCalls = kLargestMaxDepth;
/// A little more, so that the deepest call can still make its own variables.
inline constexpr std::uint32_t kMostNestedConstructors = kMostNestedCalls + 100;

/// Whatever can run hot code faster than the interpreter.
class Accelerator {
public:
    virtual ~Accelerator() = default;

    /// `entry` has grown hot in the top frame. It is given code, or a new countdown.
    virtual void compile(EntryPoint& entry) = 0;
    /// Runs the top frame from `entry` on. Returns true if it has returned; if not, the top frame and its instruction
    /// say where the interpreter is to go on.
    /// An error is thrown unless a trap in `base` or above it takes it.
    virtual bool run(EntryPoint& entry, const Frame& base) = 0;

    virtual void watchedChanged(Variable& variable, std::optional<Word> id) = 0;
    virtual void forgetUnmarked() = 0;
};

/// An error or a warning, as `trap` reports it.
struct Incident {
    ErrorCode code = ErrorCode::None;
    Word index = 0;
    Script* script = nullptr;
};

struct Trap {
    Frame* frame;
    Instruction* end;
    std::uint64_t creationCount;
    Incident error{};
    Incident warning{};

    [[nodiscard]] bool isQuiet() const { return error.code == ErrorCode::None && warning.code == ErrorCode::None; }
};

/// All the state of one Yazoo runtime. It is allocated in one mapping with its stack of frames, near the heap's pages,
/// so that generated code reaches them all from one register.
class Machine final : public Observer {
public:
    Machine(const RunOptions& options, Host& host, StopSignal& stopSignal);
    static void* operator new(std::size_t bytes);
    static void operator delete(void* memory);

    [[nodiscard]] Frame* firstFrame();
    /// No frame that is called starts beyond this. Generated code may write one header past a frame that fits.
    [[nodiscard]] const std::byte* stackEnd() const { return stackEnd_; }

    /// A safe point: stops if the host asks for it, and collects if the heap does.
    void poll();
    void collect();
    /// Counts a call or a backward jump.
    void countStep() {
        if (--stepsLeft < 0) throw Stopped{Stopped::Why::Steps};
    }

    /// Calls `visit(frame, operand)` for each temporary in use, from the top frame down to `lowest` or the first.
    template <typename Visit>
    void forEachTemporary(Visit visit, const void* lowest = nullptr) {
        for (Frame* frame = top; frame != nullptr; frame = frame->parent) {
            const std::uint32_t live = frame == top ? frame->ip->live : frame->ip->liveDuringCall();
            for (std::uint32_t index = 0; index < live; ++index) visit(*frame, temporary(index));
            if (frame <= lowest) break;
        }
    }
    /// Says that a temporary has been changed behind the back of its frame.
    void disturb(Frame& frame, Operand operand) const;

    void warn(const ScriptError& warning) override;
    void elementsMoved(Variable& owner, std::uint32_t position, const Edit& edit,
                       std::span<const ColumnEdit> columns) override;
    void memberRemoved(Variable& owner, std::uint32_t position) override;
    void beginRemovals() noexcept override;
    void endRemovals() noexcept override { heldPlaces_.reset(); }
    void watchedChanged(Variable& variable, std::optional<Word> id) override;
    void markRoots(Tracer& tracer) override;
    void forgetUnmarked() override;

    Frame* top = nullptr;
    std::int64_t stepsLeft;
    const bool countsSteps;
    StopSignal& signal;
    ObjectSpace space;
    Environment environment;
    Accelerator* accelerator = nullptr;

    /// `args` outside any call.
    Value outerArguments = Value::ofVoid();
    /// Where a frame that C++ has started returns to.
    Value hostResult;
    std::uint32_t nestedRuns = 0;
    std::uint32_t maxDepth = kUsualMaxDepth;
    /// The frame that C++ started last.
    const Frame* runBase = nullptr;
    /// The frame whose return ends the innermost dispatch loop.
    const Frame* dispatchBase = nullptr;
    /// The scripts through which C++ calls a function, by the number of arguments.
    std::vector<Script*> callers;
    /// What the host holds on to.
    std::vector<Cell*> roots;
    /// The table that names members in messages when their own script has none.
    const NameTable* names = nullptr;
    std::vector<Trap> traps;
    DeepFrames deepFrames;
    /// The scope that braces got last, which the next ones in the same object can share.
    Scope* lastScope = nullptr;
    /// The instruction that has got as far as storing its result, so that an error is the `=`'s.
    const Instruction* assigning = nullptr;
    std::vector<Value> builtinArguments;
    /// For arguments that are gathered for a moment, in which nothing is collected.
    std::array<Value, 24> spareValues;

private:
    const std::byte* stackEnd_;
    /// During a run of removals, the temporaries that are places, by their owners.
    std::optional<std::unordered_multimap<const Variable*, Value*>> heldPlaces_;
};

}  // namespace menagerie::yazoo
