#include "myst/toolchain.hpp"

#include <fmt/core.h>

#include <limits>
#include <utility>

#include "myst/assembler.hpp"
#include "myst/lint.hpp"
#include "myst/listing.hpp"
#include "myst/runner.hpp"

namespace menagerie::myst {
namespace {

/// A user's `.masm` or `.mtc` file, ready to run and to be pointed at in messages.
struct LoadedFile {
    SourceText source;  ///< For bytecode, only a name.
    Assembly assembly;  ///< For bytecode, without offsets.
    Program program;

    [[nodiscard]] Location locate(std::size_t index) const {
        if (index < assembly.offsets.size()) return source.locate(assembly.offsets[index]);
        Location location;
        location.file = source.name();
        if (index < program.size()) {
            location.within = fmt::format("instruction {}", index);
            location.lineText = format(program, index);
        }
        return location;
    }
    [[nodiscard]] std::string placeOf(std::size_t index) const { return describeLine(locate(index)); }
};

/// Nothing if the file is bad, which the host is told.
std::optional<LoadedFile> open(ProgramFile file, Host& host, Allowance allowance = {}) {
    const bool isSource = file.form == ProgramForm::Source;
    LoadedFile loaded{SourceText(std::move(file.name), isSource ? std::move(file.contents) : std::string()), {}, {}};
    allowance.spend(loaded.source.text().size());
    if (isSource) {
        auto assembled = assemble(loaded.source, allowance);
        if (const auto* errors = std::get_if<std::vector<Diagnostic>>(&assembled)) {
            for (const Diagnostic& error : *errors) host.report(error);
            return std::nullopt;
        }
        loaded.assembly = std::get<Assembly>(std::move(assembled));
    } else {
        loaded.assembly.bytecode = std::move(file.contents);
    }
    auto program = load(loaded.assembly.bytecode, allowance);
    if (const auto* refusal = std::get_if<Refusal>(&program)) {
        Location location = loaded.locate(0);
        location.within = fmt::format("byte {}", refusal->offset);
        host.report(diagnose(Severity::CompileError, location, refusal->message, refusal->hint));
        return std::nullopt;
    }
    loaded.program = std::get<Program>(std::move(program));
    return loaded;
}

/// The next instruction, and the top of the stack before it.
std::string traceLine(const LoadedFile& file, const Machine& machine) {
    constexpr std::size_t kValuesShown = 4;
    const std::size_t first = machine.depth - std::min(machine.depth, kValuesShown);
    std::string stack = first > 0 ? " ..." : "";
    for (std::size_t place = first; place < machine.depth; ++place) stack += ' ' + summaryOf(machine.stack[place]);
    return fmt::format("{}: {:<{}}{}{}", file.placeOf(machine.position), format(file.program, machine.position),
                       stack.empty() ? 0 : 24, stack.empty() ? "" : " #", stack);
}

}  // namespace

ExitStatus Toolchain::run(ProgramFile file, const RunOptions& options, Host& host, StopSignal& stop,
                          Statistics& statistics) const {
    const std::optional<LoadedFile> loaded =
        open(std::move(file), host, Allowance::forLoading(options.maxMemory, stop));
    if (!loaded) return ExitStatus::BadProgram;
    bool outputFailed = false;
    const auto output = [&](std::string_view text) {
        outputFailed = !host.write(text);
        return !outputFailed;
    };
    Machine machine(loaded->program, options.maxMemory.value_or(kDefaultMaxMemory), output, stop);
    Runner runner(machine, options.trace ? Engine::Interp : options.engine, stop);
    const std::uint64_t maxSteps = options.maxSteps.value_or(std::numeric_limits<std::uint64_t>::max());
    while (options.trace && machine.running() && runner.steps() < maxSteps) {
        host.trace(traceLine(*loaded, machine));
        runner.run(runner.steps() + 1);
    }
    runner.run(maxSteps);
    if (runner.status() == Status::Finished) machine.writeTop();

    statistics.counters.emplace_back("steps", runner.steps());
    runner.loops().report(statistics, [&](loops::Position index) { return loaded->placeOf(index); });
    if (outputFailed) return ExitStatus::RunTimeError;
    const std::optional<Halt> halt = runner.halt();
    return halt ? halt->report(host, loaded->locate(machine.position)) : ExitStatus::Success;
}

std::optional<std::string> Toolchain::compile(ProgramFile file, const CompileOptions& /*options*/, Host& host) const {
    std::optional<LoadedFile> loaded = open(std::move(file), host);
    if (!loaded) return std::nullopt;
    return std::move(loaded->assembly.bytecode);
}

std::optional<std::string> Toolchain::disassemble(ProgramFile file, Host& host) const {
    const std::optional<LoadedFile> loaded = open(std::move(file), host);
    if (!loaded) return std::nullopt;
    return listingOf(loaded->program);
}

bool Toolchain::check(ProgramFile file, Host& host) const {
    const std::optional<LoadedFile> loaded = open(std::move(file), host);
    if (!loaded) return false;
    for (const Finding& finding : lint(loaded->program)) {
        host.report(diagnose(Severity::Warning, loaded->locate(finding.index), finding.message, finding.hint));
    }
    return true;
}

}  // namespace menagerie::myst
