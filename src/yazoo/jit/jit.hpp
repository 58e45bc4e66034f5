#pragma once

#include <array>
#include <cstddef>
#include <exception>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <thread>
#include <unordered_map>
#include <vector>

#include "support/statistics.hpp"
#include "yazoo/interp/machine.hpp"
#include "yazoo/jit/region.hpp"

namespace menagerie::yazoo::jit {

/// Decides what is compiled, runs it, and gives it up again when what it assumes stops being true.
class Jit final : public Accelerator {
public:
    /// Attaches itself to `machine`, unless the engine is the interpreter.
    Jit(Machine& ownMachine, Engine engine, Statistics& statistics);
    Jit(const Jit&) = delete;
    Jit& operator=(const Jit&) = delete;
    ~Jit() override;

    void compile(EntryPoint& entry) override;
    bool run(EntryPoint& entry, const Frame& base) override;
    void watchedChanged(Variable& variable, std::optional<Word> id) override;
    void forgetUnmarked() override;

    /// Makes the frames from `root` up fit for the interpreter, after generated code has returned `status` for them.
    void land(Frame& root, std::int64_t status, bool rootHasNames);
    /// Whether there is room on the C stack for generated code.
    [[nodiscard]] bool hasStack() const { return __builtin_frame_address(0) > stackLimit_; }
    [[nodiscard]] const void* const* stackLimit() const { return &stackLimit_; }

    /// The types of the functions that a call has met, as far as compiling and failed guards have shown.
    std::vector<const Type*>& calleesOf(const Instruction& call) { return callees_[&call]; }
    /// Where generated code counts its uses of the general routine for an instruction.
    std::uint64_t& generalUsesAt(const Instruction& instruction);
    /// Leaves a region to the interpreter for good if it falls back so often that it is the slower of the two.
    void noteFallback(Region& region);
    void recordCounters();

    Machine& machine;
    /// What a helper has caught, since no exception can pass through generated code.
    std::exception_ptr failure;
    /// The same if it is a script's error, which need not be thrown again to reach a trap.
    std::optional<ScriptError> error;
    /// The strings of one byte that generated code has needed, which it shares.
    std::array<Text*, 256> letters{};
    /// The frame and the exit that started the unwinding that is under way.
    std::pair<Frame*, ExitRecord*> unwinding{};

private:
    struct Watchers {
        std::vector<std::pair<std::optional<Word>, Region*>> regions;
        unsigned changes = 0;
    };

    /// Works out the stack limit again if another thread has taken the runtime over.
    void adoptThread();
    /// Whether compiling has taken more than a small part of the time so far.
    [[nodiscard]] bool hasHadItsShare();
    void install(std::unique_ptr<Region> region);
    void count(ExitRecord& exit);
    void noteCallee(const Instruction& call);
    void discard(Region& region, std::string_view reason);

    Statistics& statistics_;
    bool eager_;
    bool showsListings_;
    native::CodeSpace codeSpace_;
    std::unordered_map<Region*, std::unique_ptr<Region>> regions_;
    /// Discarded, but perhaps still on the C stack.
    std::vector<std::unique_ptr<Region>> retired_;
    std::unordered_map<Variable*, Watchers> watchers_;
    std::unordered_map<const Instruction*, std::vector<const Type*>> callees_;
    std::map<std::string, std::uint64_t> generalUses_;  ///< By the place in the source.
    std::uint64_t exitCount_ = 0;
    std::size_t peakCodeBytes_ = 0;
    double startSeconds_ = 0;
    double compilingSeconds_ = 0;
    double shareIsDueAt_ = 0;
    std::size_t running_ = 0;
    std::thread::id thread_;
    const void* stackLimit_ = nullptr;
};

}  // namespace menagerie::yazoo::jit
