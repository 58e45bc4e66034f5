#include "common/time_limit.hpp"

#include <sys/time.h>

#include <atomic>
#include <csignal>

#include "common/target.hpp"

namespace menagerie::fuzz {
namespace {

constexpr timeval kTick{0, 100'000};
constexpr int kTicksToStop = 3;
/// The sanitizers and the coverage counters make the code about twenty times slower.
constexpr int kTicksToFinding = 100;

// NOLINTNEXTLINE(cppcoreguidelines-avoid-non-const-global-variables): a signal handler can reach nothing else.
std::atomic<TimeLimit*> newest = nullptr;

}  // namespace

TimeLimit::TimeLimit() : outer_(newest) {
    [[maybe_unused]] static const int started = [] {
        std::signal(SIGPROF, tick);
        const itimerval timer{kTick, kTick};
        return ::setitimer(ITIMER_PROF, &timer, nullptr);
    }();
    newest = this;
}

TimeLimit::~TimeLimit() { newest = outer_; }

void TimeLimit::tick(int /*signal*/) {
    TimeLimit* const limit = newest;
    if (limit == nullptr) return;
    if (++limit->ticks_ == kTicksToStop) limit->stop.raise(StopSignal::kTimeout);
    if (limit->ticks_ == kTicksToFinding) found("the work goes on long after its time limit");
}

}  // namespace menagerie::fuzz
