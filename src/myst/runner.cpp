#include "myst/runner.hpp"

#include "myst/loop_compiler.hpp"

namespace menagerie::myst {

void Runner::run(std::uint64_t maxSteps) {
    while (machine_.running() && steps_ < maxSteps) {
        if (stop_.raised()) {
            machine_.trouble = Trouble{Status::Interrupted};
        } else {
            steps_ += loops_.advance(*this, maxSteps - steps_);
        }
    }
}

Status Runner::status() const {
    if (!machine_.trouble) return machine_.running() ? Status::StepLimit : Status::Finished;
    const bool timedOut = machine_.trouble->status == Status::Interrupted && !stop_.raised(StopSignal::kInterrupt);
    return timedOut ? Status::TimeLimit : machine_.trouble->status;
}

std::optional<Halt> Runner::halt() const {
    if (!machine_.trouble) return machine_.running() ? std::optional(Halt::atStepLimit(steps_)) : std::nullopt;
    if (machine_.trouble->status == Status::Interrupted) return Halt::bySignal(stop_);
    if (machine_.trouble->status == Status::MemoryLimit) return Halt::atMemoryLimit(machine_.maxMemory());
    return Halt{ExitStatus::RunTimeError, machine_.trouble->message};
}

loops::Flow Runner::flowOf(loops::Position position) {
    const Instruction& instruction = machine_.code[position];
    loops::Flow flow{.successors = {}, .jumps = isJump(findOpcode(instruction.opcode)->operand)};
    const auto add = [&](std::size_t successor) {
        if (successor < machine_.code.size()) flow.successors.push_back(static_cast<loops::Position>(successor));
    };
    if (flow.jumps) add(instruction.operand);
    if (fallsThrough(instruction.opcode)) add(position + 1);
    return flow;
}

std::unique_ptr<loops::CompiledLoop> Runner::newLoop() { return makeLoop(machine_); }

}  // namespace menagerie::myst
