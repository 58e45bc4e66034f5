#include "common/programs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "common/target.hpp"
#include "common/time_limit.hpp"
#include "support/encoding.hpp"
#include "support/halt.hpp"

namespace menagerie::fuzz {
namespace {

constexpr std::size_t kLongestTranscript = std::size_t{1} << 18;
constexpr std::size_t kMemoryLimit = std::size_t{4} << 20;
constexpr std::uint64_t kFewSteps = 300;
/// Enough for `auto` to compile a loop.
constexpr std::uint64_t kManySteps = 12'000;

struct Run {
    ExitStatus status;
    std::string transcript;
    /// How far a program gets before it runs out of time or memory depends on the engine.
    bool isComparable = true;
};

RunOptions limitedTo(std::uint64_t steps) {
    RunOptions options;
    options.maxSteps = steps;
    options.maxMemory = kMemoryLimit;
    options.seed = 1;
    options.sandbox = true;
    return options;
}

Run runOn(Engine engine, const Toolchain& toolchain, const ProgramFile& file, RunOptions options) {
    options.engine = engine;
    Transcript host;
    Statistics statistics;
    TimeLimit limit;
    ExitStatus status = ExitStatus::Success;
    try {
        status = toolchain.run(file, options, host, limit.stop, statistics);
    } catch (const Halt& halt) {
        status = halt.report(host, {});
    }

    Run run{status, fmt::format("{}\nstatus {}", host.text, static_cast<int>(status))};
    run.isComparable = !limit.stop.mustStop() && host.text.find("memory limit") == std::string::npos;
    for (const auto& [name, count] : statistics.counters) {
        if (name == "steps") run.transcript += fmt::format(" after {} steps", count);
        if (name == "peak heap bytes" && count > kMemoryLimit / 4) run.isComparable = false;
    }
    return run;
}

/// Yazoo collects at every safe point, and the sanitizer sees each use of a dead cell. Other machines take no notice.
Run runCollectingOn(Engine engine, const Toolchain& toolchain, const ProgramFile& file, RunOptions options) {
    ::setenv("MENAGERIE_STRESS_COLLECTOR", "1", 1);
    Run run = runOn(engine, toolchain, file, std::move(options));
    ::unsetenv("MENAGERIE_STRESS_COLLECTOR");
    return run;
}

void compareEngines(const Toolchain& toolchain, const ProgramFile& file) {
    // Most inputs get the cheap run. Their size chooses, so that a finding can be repeated.
    const std::size_t choice = file.contents.size() % 16;
    const bool isLong = choice == 0;
    RunOptions options = limitedTo(isLong ? kManySteps : kFewSteps);
    const auto runInterpreted = choice % 4 == 2 ? runCollectingOn : runOn;
    const auto runCompiled = choice % 4 == 3 ? runCollectingOn : runOn;
    const Run expected = runInterpreted(Engine::Interp, toolchain, file, options);
    const Run actual = runCompiled(isLong ? Engine::Auto : Engine::Jit, toolchain, file, options);
    const bool differ = expected.isComparable && actual.isComparable && expected.transcript != actual.transcript;
    // A program that reads the clock does not even agree with itself.
    if (differ && runInterpreted(Engine::Interp, toolchain, file, options).transcript == expected.transcript) {
        requireSame("the engines disagree", expected.transcript, actual.transcript);
    }
    if (choice == 1) {
        options.trace = true;
        runOn(Engine::Auto, toolchain, file, options);
    }
}

}  // namespace

bool Transcript::write(std::string_view bytes) {
    if (text.size() + bytes.size() > kLongestTranscript) return false;
    text += bytes;
    return true;
}

std::optional<std::string> Transcript::readLine() {
    if (++linesRead_ > 2) return std::nullopt;
    return linesRead_ == 1 ? "12 -3.5 word" : "";
}

ProgramFile programFile(ProgramForm form, std::string_view bytes) {
    return {"input", form, form == ProgramForm::Source ? decodeText(std::string(bytes)) : std::string(bytes)};
}

std::optional<std::string> exercise(const Toolchain& toolchain, const ProgramFile& file) {
    Transcript host;
    if (!toolchain.check(file, host)) {
        if (host.text.empty()) found("a file is refused without a message");
        return std::nullopt;
    }
    std::optional<std::string> bytecode = toolchain.compile(file, {}, host);
    if (!bytecode || !toolchain.disassemble(file, host)) found("a file passes the check and is refused: " + host.text);
    compareEngines(toolchain, file);
    return bytecode;
}

std::optional<std::string> findRefusal(const Toolchain& toolchain, const ProgramFile& file) {
    const Run run = runOn(Engine::Interp, toolchain, file, limitedTo(0));
    return run.status == ExitStatus::BadProgram ? std::optional(run.transcript) : std::nullopt;
}

void requireRoundTrip(const Toolchain& toolchain, const std::string& bytecode) {
    Transcript host;
    const auto listing = toolchain.disassemble(programFile(ProgramForm::Bytecode, bytecode), host);
    if (!listing) found("compiled bytecode is refused: " + host.text);
    const auto again = toolchain.compile(programFile(ProgramForm::Source, *listing), {}, host);
    if (!again) found("a listing does not assemble: " + host.text);
    requireSame("a listing assembles to other bytes", bytecode, *again);
}

}  // namespace menagerie::fuzz
