#include "support/watchdog.hpp"

#include <algorithm>
#include <condition_variable>
#include <mutex>

namespace menagerie {
namespace {

/// Keeps the deadline within what the clock can count.
constexpr std::chrono::duration<double> kLongestWait = std::chrono::years(100);

}  // namespace

Watchdog::Watchdog(StopSignal& stop, std::chrono::duration<double> timeout) {
    using Clock = std::chrono::steady_clock;
    const auto deadline = Clock::now() + std::chrono::ceil<Clock::duration>(std::min(timeout, kLongestWait));
    thread_ = std::jthread([&stop, deadline](const std::stop_token& cancelled) {
        std::mutex mutex;
        std::unique_lock lock(mutex);
        std::condition_variable_any().wait_until(lock, cancelled, deadline, [] { return false; });
        if (!cancelled.stop_requested()) stop.raise(StopSignal::kTimeout);
    });
}

}  // namespace menagerie
