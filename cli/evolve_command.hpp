#pragma once

#include "invocation.hpp"
#include "support/host.hpp"
#include "support/stop_signal.hpp"

namespace menagerie::cli {

/// The command `evolve`.
[[nodiscard]] ExitStatus evolveProgram(const Invocation& invocation, Host& host, StopSignal& stop);

}  // namespace menagerie::cli
