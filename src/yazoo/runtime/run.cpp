#include "yazoo/runtime/run.hpp"

#include <fmt/core.h>

#include <memory>

#include "yazoo/interp/hosting.hpp"
#include "yazoo/interp/report.hpp"
#include "yazoo/jit/jit.hpp"
#include "yazoo/library/library.hpp"

namespace menagerie::yazoo {
namespace {

/// The command line's arguments, as an array of strings.
Value argumentArray(ObjectSpace& space, const std::vector<std::string>& arguments) {
    if (arguments.empty()) return Value::ofVoid();
    const Type* const string = space.types.basic(Kind::String);
    Variable* const column = space.makeVariable(string, static_cast<std::uint32_t>(arguments.size()), nullptr, true);
    for (std::size_t index = 0; index < arguments.size(); ++index)
        column->text(index) = makeText(space.heap, arguments[index]);
    Variable* const array = space.makeVariable(space.types.blank());
    space.addMember(*array, {0, string, Member::kWide, Kind::String}, {column, 0, column->count});
    return Value::ofElement(array);
}

void runInNewWorkspace(Machine& machine, LoadedScript loaded, const RunOptions& options) {
    ObjectSpace& space = machine.space;
    Scope* const library = loaded.names ? makeLibrary(space, *loaded.names) : nullptr;
    Script* const script = space.heap.adopt(std::make_unique<Script>(machine.environment, std::move(loaded)));
    Variable* const workspace = space.makeVariable(script->whole().type(), 1, library);
    machine.roots.push_back(workspace);
    machine.names = script->loaded.names ? &*script->loaded.names : nullptr;
    machine.outerArguments = argumentArray(space, options.arguments);
    runBlock(machine, script->whole(), 0, {workspace}, library);
}

ExitStatus reportError(Machine& machine, const ScriptError& error) {
    if (error.code == ErrorCode::FinishedSignal) return ExitStatus::Success;
    if (machine.top != nullptr) {
        machine.environment.host.report(diagnose(machine, blameFor(machine, error), Severity::Error));
    } else {
        Diagnostic diagnostic = diagnoseHere(machine, fmt::format("{}: {}", errorName(error.code), error.detail));
        diagnostic.code = static_cast<long>(error.code);
        machine.environment.host.report(diagnostic);
    }
    const bool isLimit = error.code == ErrorCode::OutOfMemory && machine.space.heap.limitWasHit();
    return isLimit ? ExitStatus::LimitReached : ExitStatus::RunTimeError;
}

ExitStatus reportStop(const Machine& machine, Stopped::Why why, const RunOptions& options) {
    std::string message = why == Stopped::Why::Timeout ? "the time limit was reached" : "interrupted";
    if (why == Stopped::Why::Steps)
        message = fmt::format("the limit of {} steps was reached", options.maxSteps.value_or(0));
    machine.environment.host.report(diagnoseHere(machine, message));
    return why == Stopped::Why::Interrupt ? ExitStatus::Interrupted : ExitStatus::LimitReached;
}

}  // namespace

ExitStatus runScript(LoadedScript script, const RunOptions& options, Host& host, StopSignal& signal,
                     Statistics& statistics, bool stressCollector) {
    const auto machine = std::make_unique<Machine>(options, host, signal, stressCollector);
    jit::Jit jit(*machine, options.engine, statistics);
    ExitStatus status = ExitStatus::Success;
    try {
        runInNewWorkspace(*machine, std::move(script), options);
    } catch (const ScriptError& error) {
        status = reportError(*machine, error);
    } catch (const Stopped& stopped) {
        status = reportStop(*machine, stopped.why, options);
    }
    statistics.counters.emplace_back("collections", machine->space.collections);
    statistics.counters.emplace_back("peak heap bytes", machine->space.heap.peakBytes());
    statistics.counters.emplace_back("exits from generated code", jit.exitCount);
    return status;
}

}  // namespace menagerie::yazoo
