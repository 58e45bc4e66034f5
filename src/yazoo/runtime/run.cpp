#include "yazoo/runtime/run.hpp"

#include <utility>

#include "yazoo/runtime/runtime.hpp"

namespace menagerie::yazoo {

ExitStatus runScript(LoadedScript script, const RunOptions& options, Host& host, StopSignal& signal,
                     Statistics& statistics, LibraryEntries extensions) {
    Runtime runtime(options, host, signal, statistics);
    runtime.extendLibrary(extensions);
    const Outcome outcome = runtime.protect([&] { runtime.runMain(std::move(script)); }, AfterStop::Stay);
    if (!outcome.succeeded()) runtime.machine().environment.host.report(outcome.diagnostic);
    runtime.recordCounters();
    return runtime.exitStatus(outcome);
}

}  // namespace menagerie::yazoo
