#include "signals.hpp"

#include <sys/time.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <ctime>
#include <tuple>

#include "support/files.hpp"
#include "support/run_options.hpp"

namespace menagerie::cli {
namespace {

/// A program that is stuck in a system call never sees its stop signal; it gets this long.
constexpr unsigned kGraceSeconds = 2;

// NOLINTBEGIN(cppcoreguidelines-avoid-non-const-global-variables): a signal handler can reach nothing else.
std::atomic<StopSignal*> running = nullptr;
std::atomic<Patience> waits = Patience::Seconds;
std::atomic<std::time_t> firstAskedAt = 0;
std::atomic<Host*> overrunning = nullptr;
std::atomic<bool> hasGivenUp = false;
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

/// The timer keeps going, in case these writes are stuck too.
void giveUp(int /*signal*/) {
    constexpr std::string_view kMessage =
        "menagerie: error: the time limit was reached, and the program did not stop\n";
    if (Host* const host = overrunning.exchange(nullptr)) host->flush();
    if (!hasGivenUp.exchange(true)) std::ignore = writeAll(STDERR_FILENO, kMessage);
    ::_exit(static_cast<int>(ExitStatus::LimitReached));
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

OverrunScope::OverrunScope(double timeoutSeconds, Host& host) {
    constexpr double kLongestTimeout = 1e8;
    constexpr long kMillion = 1'000'000;
    overrunning = &host;
    struct sigaction action {};
    action.sa_handler = giveUp;
    action.sa_flags = SA_NODEFER;
    ::sigaction(SIGALRM, &action, nullptr);
    const auto microseconds = static_cast<long>((std::min(timeoutSeconds, kLongestTimeout) + 1) * kMillion);
    const itimerval timer{{0, kMillion / 4}, {microseconds / kMillion, microseconds % kMillion}};
    ::setitimer(ITIMER_REAL, &timer, nullptr);
}

OverrunScope::~OverrunScope() {
    const itimerval off{};
    ::setitimer(ITIMER_REAL, &off, nullptr);
}

}  // namespace menagerie::cli
