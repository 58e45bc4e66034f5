#pragma once

#include <chrono>
#include <thread>

#include "support/stop_signal.hpp"

namespace menagerie {

/// Raises `StopSignal::kTimeout` after a while, unless it is destroyed first.
class Watchdog {
public:
    Watchdog(StopSignal& stop, std::chrono::duration<double> timeout);

private:
    std::jthread thread_;
};

}  // namespace menagerie
