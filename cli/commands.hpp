#pragma once

#include "invocation.hpp"
#include "support/host.hpp"
#include "support/stop_signal.hpp"

namespace menagerie::cli {

/// Does what `invocation` asks. Faults in a program are reported to `host`; others are thrown as a `Failure`.
[[nodiscard]] ExitStatus execute(const Invocation& invocation, Host& host, StopSignal& stop);

/// Reports `failure` and returns its status.
ExitStatus report(const Failure& failure, Host& host);

}  // namespace menagerie::cli
