#include "loops/hot_loops.hpp"

#include <algorithm>
#include <chrono>
#include <limits>
#include <utility>

namespace menagerie::loops {
namespace {

constexpr std::uint64_t kNever = std::numeric_limits<std::uint64_t>::max();
/// About a millisecond of the interpreter, so a request to stop is seen in time without any polling in loops.
constexpr std::uint64_t kLongestStretch = std::uint64_t{1} << 20;
/// Compiling a small loop takes about as long as interpreting this many steps.
constexpr std::uint64_t kStepsUntilHot = 50'000;
constexpr std::uint64_t kShortestRetry = 16;
constexpr int kMostSetbacks = 12;

// What compiling costs, roughly, in interpreted steps. Beyond an allowance, it may cost no more than has been
// interpreted.
constexpr std::uint64_t kCostPerInstructionSeen = 300;
constexpr std::uint64_t kCostPerCodeByte = 300;
constexpr std::uint64_t kCostAllowance = 10'000'000;

constexpr std::uint64_t kEntriesPerJudgement = 64;
/// Entering and leaving machine code costs about as much as interpreting this many steps.
constexpr std::uint64_t kStepsWorthAnEntry = 40;
constexpr std::size_t kMostEvents = 1000;

}  // namespace

void HotLoops::reset(Engine engine) {
    if (!loops_.empty()) loops_.clear();
    events_.clear();
    shortestWait_ = wait_ = engine == Engine::Jit ? 0 : kStepsUntilHot;
    sampleAt_ = engine == Engine::Interp ? kNever : wait_;
    interpretedSteps_ = nativeSteps_ = compilingCost_ = 0;
}

std::uint64_t HotLoops::advance(Interpreter& interpreter, std::uint64_t budget) {
    budget = std::min(budget, kLongestStretch);
    const Position start = interpreter.position();
    if (const auto found = loops_.find(start); found != loops_.end()) {
        Loop& loop = found->second;
        const std::uint64_t steps = loop.compiled && budget > 2 * loop.size ? runCode(interpreter, loop, budget) : 0;
        if (steps > 0) return steps;
    }
    const bool sampling = interpretedSteps_ >= sampleAt_;
    const std::uint64_t steps = interpreter.interpret(sampling ? 1 : std::min(budget, sampleAt_ - interpretedSteps_));
    interpretedSteps_ += steps;
    if (sampling && steps > 0 && interpreter.running() && interpreter.position() <= start) sample(interpreter);
    return steps;
}

std::uint64_t HotLoops::runCode(Interpreter& interpreter, Loop& loop, std::uint64_t budget) {
    const Position entry = interpreter.position();
    const bool entered = loop.compiled->enter();
    std::uint64_t steps = 0;
    if (entered) {
        LoopFrame& frame = loop.compiled->frame();
        const auto fuel = static_cast<std::int64_t>(budget - loop.size);
        frame.fuel = fuel;
        loop.compiled->leave(loop.code.entry()(&frame, &frame));
        steps = fuel - frame.fuel - frame.refund;
    }
    nativeSteps_ += steps;
    loop.steps += steps;
    if (++loop.entries < kEntriesPerJudgement) return steps;

    if (loop.steps < kEntriesPerJudgement * kStepsWorthAnEntry) {
        Event event{.entry = entry, .lastExit = entered ? interpreter.position() : -1, .record = {}};
        event.record.reason = entered ? "given up, as it keeps returning to the interpreter"
                                      : "given up, as its variables are no longer what it was compiled for";
        note(std::move(event));
        interpreter.setMark(entry, false);
        postpone(loop);
    }
    loop.entries = loop.steps = 0;
    return steps;
}

void HotLoops::sample(Interpreter& interpreter) {
    Loop& loop = loops_[interpreter.position()];
    const bool compiled = !loop.compiled && interpretedSteps_ >= loop.retryAt && compile(interpreter, loop);
    // An odd wait keeps the samples from falling on the same part of a regular program each time.
    wait_ = compiled ? shortestWait_ : std::min(2 * wait_, kLongestStretch) + 1;
    const std::uint64_t paidAt = compilingCost_ - std::min(compilingCost_, kCostAllowance);
    sampleAt_ = space_.available() ? std::max(interpretedSteps_ + wait_, paidAt) : kNever;
}

bool HotLoops::compile(Interpreter& interpreter, Loop& loop) {
    const auto began = std::chrono::steady_clock::now();
    Event event{.entry = interpreter.position(), .lastExit = -1, .record = {}};
    const LoopShape shape = findLoop(event.entry, [&](Position position) {
        compilingCost_ += kCostPerInstructionSeen;
        return interpreter.flowOf(position);
    });
    if (shape.blocks.empty()) {
        event.record.reason = "no short path is known that leads back to its start";
    } else {
        loop.compiled = interpreter.newLoop();
        loop.size = shape.size * shape.copies;
        native::Builder builder(&loop.compiled->frame());
        loop.compiled->write(shape, builder);
        native::Compilation compilation = space_.compile(std::move(builder));
        loop.code = std::move(compilation.code);
        event.record.reason = std::move(compilation.reason);
    }
    const bool compiled = static_cast<bool>(loop.code);
    if (compiled) {
        interpreter.setMark(event.entry, true);
    } else {
        postpone(loop);
    }
    compilingCost_ += loop.code.size() * kCostPerCodeByte;
    event.record.compiled = compiled;
    event.record.codeBytes = loop.code.size();
    event.record.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
    note(std::move(event));
    return compiled;
}

void HotLoops::postpone(Loop& loop) const {
    loop.compiled.reset();
    loop.code = {};
    loop.retryAt = interpretedSteps_ + (std::max(shortestWait_, kShortestRetry) << (2 * loop.setbacks));
    loop.setbacks = std::min(loop.setbacks + 1, kMostSetbacks);
}

void HotLoops::note(Event event) {
    if (events_.size() < kMostEvents) events_.push_back(std::move(event));
}

void HotLoops::report(Statistics& statistics, const std::function<std::string(Position)>& describe) const {
    statistics.counters.emplace_back("steps in machine code", nativeSteps_);
    for (const Event& event : events_) {
        CompilationRecord& record = statistics.compilations.emplace_back(event.record);
        record.what = "loop at " + describe(event.entry);
        if (event.lastExit >= 0) record.reason += " at " + describe(event.lastExit);
    }
}

}  // namespace menagerie::loops
