#pragma once

#include "support/stop_signal.hpp"

namespace menagerie::myst {

/// Thrown out of an instruction that was asked to stop. A few dozen instructions can build a value whose parts are
/// shared so often that printing or comparing it would take years.
struct Stopped {};

inline void throwIfStopped(const StopSignal& stop) {
    if (stop.raised()) throw Stopped{};
}

}  // namespace menagerie::myst
