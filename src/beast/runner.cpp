#include "beast/runner.hpp"

#include <algorithm>

#include "beast/footprint.hpp"

namespace menagerie::beast {
namespace {

/// Most random programs end within this many steps, and decoding ahead would be wasted on them.
constexpr std::uint64_t kColdSteps = 48;
/// A stretch of this many steps shows that a program is worth more memory.
constexpr std::uint64_t kLongStretch = 10'000;

}  // namespace

RunResult Runner::run(std::uint64_t maxSteps) {
    RunResult result;
    while (!machine_.atEnd()) {
        if (result.steps == maxSteps) return {.status = RunStatus::StepLimit, .steps = result.steps};
        if (stop_.raised()) return {.status = RunStatus::Interrupted, .steps = result.steps};
        if (coldSteps_ < kColdSteps && engine_ != Engine::Jit) {
            ++coldSteps_;
            result.steps += stepOnce();
        } else {
            result.steps += loops_.advance(*this, maxSteps - result.steps);
        }
        if (const Failure failure = machine_.takeFailure()) {
            return {RunStatus::Faulted, result.steps, failure.fault, faultAddress_, failure.detail};
        }
    }
    return result;
}

void Runner::forgetProgram() {
    coldSteps_ = 0;
    threaded_.reset();
    if (!aliased_.empty()) aliased_.clear();
    loops_.reset(engine_);
}

void Runner::setEngine(Engine engine) {
    engine_ = engine;
    forgetProgram();
}

std::uint64_t Runner::stepOnce() {
    const std::int32_t address = machine_.pc;
    machine_.step();
    faultAddress_ = address;
    return machine_.failure ? 0 : 1;
}

std::uint64_t Runner::interpret(std::uint64_t budget) {
    const std::uint64_t steps = budget > 1 ? threaded_.run(budget) : 0;
    faultAddress_ = threaded_.faultAddress();
    if (steps >= kLongStretch) machine_.variables.flatten(machine_.budget);
    return steps > 0 || machine_.failure ? steps : stepOnce();
}

void Runner::setMark(loops::Position position, bool marked) {
    threaded_.setMark(static_cast<std::int32_t>(position), marked);
}

loops::Flow Runner::flowOf(loops::Position position) {
    const auto address = static_cast<std::int32_t>(position);
    Instruction instruction;
    if (decode(machine_.code, address, instruction)) return {};
    const Footprint footprint = footprintOf(instruction);
    std::vector<std::int32_t> targets;
    if (footprint.target) {
        targets = {*footprint.target};
    } else if (footprint.jumps) {
        targets = threaded_.targetsOf(address);
        Failure ignored;
        // The variable's present value is the best guess for a jump that has not been watched.
        if (const Cell cell = machine_.variables.resolve(footprint.uses().back().variable, ignored)) {
            targets.push_back((Word{footprint.origin} + Word{*cell.value}).value);
        }
    }
    if (footprint.fallsThrough) targets.push_back(instruction.next);

    loops::Flow flow{.successors = {}, .jumps = footprint.jumps};
    for (const std::int32_t target : targets) {
        const bool isNew = std::ranges::find(flow.successors, target) == flow.successors.end();
        if (isNew && contains(machine_.code, target)) flow.successors.push_back(target);
    }
    return flow;
}

std::unique_ptr<loops::CompiledLoop> Runner::newLoop() { return makeLoop(machine_, aliased_); }

}  // namespace menagerie::beast
