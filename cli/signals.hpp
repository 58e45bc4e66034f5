#pragma once

#include "support/stop_signal.hpp"

namespace menagerie::cli {

/// Makes Ctrl-C end the process with status 130, and a closed pipe or an oversized file fail the write.
void installSignalHandlers();

/// While this lives, Ctrl-C raises `stop` instead, so that the program can end in good order.
class InterruptScope {
public:
    explicit InterruptScope(StopSignal& stop);
    InterruptScope(const InterruptScope&) = delete;
    InterruptScope& operator=(const InterruptScope&) = delete;
    ~InterruptScope();
};

}  // namespace menagerie::cli
