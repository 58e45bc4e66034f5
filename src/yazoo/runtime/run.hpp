#pragma once

#include "support/host.hpp"
#include "support/run_options.hpp"
#include "support/statistics.hpp"
#include "support/stop_signal.hpp"
#include "yazoo/bytecode/loaded_script.hpp"
#include "yazoo/library/entry.hpp"

namespace menagerie::yazoo {

/// Runs a script in a runtime of its own, and reports any error to the host.
ExitStatus runScript(LoadedScript script, const RunOptions& options, Host& host, StopSignal& signal,
                     Statistics& statistics, LibraryEntries extensions = {});

}  // namespace menagerie::yazoo
