#include "commands.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <utility>

#include "evolve_command.hpp"
#include "export_command.hpp"
#include "machines.hpp"
#include "program_file.hpp"
#include "prompt.hpp"
#include "score_command.hpp"
#include "script_for_beast.hpp"
#include "signals.hpp"
#include "statistics_report.hpp"
#include "support/halt.hpp"
#include "support/watchdog.hpp"

namespace menagerie::cli {
namespace {

ExitStatus run(const Invocation& invocation, Host& host, StopSignal& stop) {
    Program program = openProgram(invocation);
    const auto start = std::chrono::steady_clock::now();
    const InterruptScope interrupts(stop);
    std::optional<Watchdog> watchdog;
    std::optional<OverrunScope> overrun;
    if (invocation.timeout) {
        watchdog.emplace(stop, std::chrono::duration<double>(*invocation.timeout));
        overrun.emplace(*invocation.timeout, host);
    }

    Statistics statistics;
    ExitStatus status = ExitStatus::Success;
    const Location wholeFile{program.file.name, 0, 0, "", ""};
    try {
        status = program.toolchain->run(std::move(program.file), invocation.run, host, stop, statistics);
    } catch (const Halt& halt) {
        status = halt.report(host, wholeFile);
    }
    if (invocation.statistics) {
        const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
        for (const std::string& line : describeRun(statistics, elapsed.count())) host.trace(line);
    }
    return stop.raised(StopSignal::kInterrupt) ? ExitStatus::Interrupted : status;
}

/// Refuses to write bytecode under a name that says it is something else, or over its own source.
void checkOutputName(const Invocation& invocation, const Program& program) {
    const std::string hint = fmt::format("give the output the ending .{}", program.machine->bytecodeEnding);
    const FileKind* kind = findKindOfPath(invocation.output);
    const bool isOwnBytecode = kind && kind->machine == program.machine && kind->form == ProgramForm::Bytecode;
    if (kind && !isOwnBytecode && !isScriptForBeast(program, kind)) {
        throw Failure{ExitStatus::Usage,
                      fmt::format("cannot compile a {} program to a .{} file", program.machine->name, kind->ending),
                      hint};
    }
    if (program.file.form == ProgramForm::Source && isSameFile(program.file.name, invocation.output)) {
        throw Failure{ExitStatus::Usage, fmt::format("'{}' is the source itself", invocation.output), hint};
    }
}

ExitStatus compile(const Invocation& invocation, Host& host) {
    Program program = openProgram(invocation);
    checkOutputName(invocation, program);
    const FileKind* kind = findKindOfPath(invocation.output);
    const auto bytes = isScriptForBeast(program, kind)
                           ? compileScriptForBeast(std::move(program.file), kind->form, host)
                           : program.toolchain->compile(std::move(program.file), invocation.compile, host);
    if (!bytes) return ExitStatus::BadProgram;
    writeResult(invocation.output, *bytes, host);
    return ExitStatus::Success;
}

ExitStatus disassemble(const Invocation& invocation, Host& host) {
    Program program = openProgram(invocation);
    const auto listing = program.toolchain->disassemble(std::move(program.file), host);
    if (!listing) return ExitStatus::BadProgram;
    host.write(*listing);
    return ExitStatus::Success;
}

ExitStatus check(const Invocation& invocation, Host& host) {
    ExitStatus worst = ExitStatus::Success;
    for (std::size_t index = 0; index < std::max<std::size_t>(invocation.files.size(), 1); ++index) {
        try {
            Program program = openProgram(invocation, index);
            if (!program.toolchain->check(std::move(program.file), host))
                worst = std::max(worst, ExitStatus::BadProgram);
        } catch (const Failure& failure) {
            worst = std::max(worst, report(failure, host));
        }
    }
    return worst;
}

}  // namespace

ExitStatus execute(const Invocation& invocation, Host& host, StopSignal& stop) {
    switch (invocation.command) {
        case Command::Run: return run(invocation, host, stop);
        case Command::Compile: return compile(invocation, host);
        case Command::Disassemble: return disassemble(invocation, host);
        case Command::Check: return check(invocation, host);
        case Command::Export: return exportProgram(invocation, host);
        case Command::Evolve: return evolveProgram(invocation, host, stop);
        case Command::Score: return scoreProgram(invocation, host);
        case Command::Prompt: return runPrompt(invocation, host, stop);
        case Command::ShowText: break;
    }
    host.write(invocation.text);
    return ExitStatus::Success;
}

ExitStatus report(const Failure& failure, Host& host) {
    host.report(
        {Severity::Error, std::nullopt, failure.message, {failure.file, failure.line, 0, "", ""}, failure.hint, {}});
    return failure.status;
}

}  // namespace menagerie::cli
