#pragma once

#include <cstdint>

#include "support/host.hpp"
#include "support/stop_signal.hpp"

namespace menagerie::cli {

/// Makes Ctrl-C end the process with status 130, and a closed pipe or an oversized file fail the write.
void installSignalHandlers();

/// When the process gives up on a program that does not answer Ctrl-C, as one that is stuck in a C routine cannot.
enum class Patience : std::uint8_t {
    Seconds,        ///< After a few seconds.
    UntilRepeated,  ///< At another Ctrl-C after those seconds, since a prompt has a workspace to lose.
};

/// While this lives, Ctrl-C raises `stop` instead, so that the program can end in good order.
class InterruptScope {
public:
    explicit InterruptScope(StopSignal& stop, Patience patience = Patience::Seconds);
    InterruptScope(const InterruptScope&) = delete;
    InterruptScope& operator=(const InterruptScope&) = delete;
    ~InterruptScope();
};

/// While this lives, a program that goes on for a second after its time limit ends with the process. One that is stuck
/// in a C routine, or writing to a pipe that nobody reads, never sees its stop signal.
class OverrunScope {
public:
    /// `host` is flushed from a signal handler.
    OverrunScope(double timeoutSeconds, Host& host);
    OverrunScope(const OverrunScope&) = delete;
    OverrunScope& operator=(const OverrunScope&) = delete;
    ~OverrunScope();
};

}  // namespace menagerie::cli
