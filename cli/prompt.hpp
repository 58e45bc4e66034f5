#pragma once

#include "invocation.hpp"
#include "support/host.hpp"
#include "support/stop_signal.hpp"

namespace menagerie::cli {

/// Runs the user's `user.zoo`, and then the prompt or the file that `--start` names.
[[nodiscard]] ExitStatus runPrompt(const Invocation& invocation, Host& host, StopSignal& stop);

}  // namespace menagerie::cli
