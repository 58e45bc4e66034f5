#pragma once

#include "support/stop_signal.hpp"

namespace menagerie::fuzz {

/// Raises its signal after a moment, and makes a finding of work that goes on long after that. It counts processor
/// time, so a busy machine finds nothing false. While several exist, the newest counts.
class TimeLimit {
public:
    TimeLimit();
    TimeLimit(const TimeLimit&) = delete;
    TimeLimit& operator=(const TimeLimit&) = delete;
    ~TimeLimit();

    StopSignal stop;

private:
    static void tick(int signal);

    TimeLimit* outer_;
    int ticks_ = 0;
};

}  // namespace menagerie::fuzz
