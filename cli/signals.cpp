#include "signals.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <ctime>

#include "support/run_options.hpp"

namespace menagerie::cli {
namespace {

/// A program that is stuck in a system call never sees its stop signal; it gets this long.
constexpr unsigned kGraceSeconds = 2;

// NOLINTBEGIN(cppcoreguidelines-avoid-non-const-global-variables): a signal handler can reach nothing else.
std::atomic<StopSignal*> running = nullptr;
std::atomic<Patience> waits = Patience::Seconds;
std::atomic<std::time_t> firstAskedAt = 0;
// NOLINTEND(cppcoreguidelines-avoid-non-const-global-variables)

[[noreturn]] void quit(int /*signal*/) { ::_exit(static_cast<int>(ExitStatus::Interrupted)); }

void interrupt(int signal) {
    StopSignal* const stop = running.load();
    if (!stop) quit(signal);
    if (stop->raised(StopSignal::kInterrupt)) {
        if (std::time(nullptr) > firstAskedAt + kGraceSeconds) quit(signal);
        return;
    }
    firstAskedAt = std::time(nullptr);
    if (waits == Patience::Seconds) {
        std::signal(SIGALRM, quit);
        ::alarm(kGraceSeconds);
    }
    stop->raise(StopSignal::kInterrupt);
}

}  // namespace

void installSignalHandlers() {
    std::signal(SIGINT, interrupt);
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
}

InterruptScope::InterruptScope(StopSignal& stop, Patience patience) {
    waits = patience;
    running = &stop;
}

InterruptScope::~InterruptScope() { running = nullptr; }

}  // namespace menagerie::cli
