#include "progress_line.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <tuple>
#include <utility>

#include "support/files.hpp"

namespace menagerie::cli {

ProgressLine::ProgressLine(std::size_t cases) : cases_(cases), isOnTerminal_(::isatty(STDERR_FILENO) == 1) {}

void ProgressLine::show(const evolve::Progress& progress) {
    constexpr double kSecondsBetween = 0.1;
    if (!isOnTerminal_ || (isShown_ && progress.seconds < shownAt_ + kSecondsBetween)) return;
    isShown_ = true;
    shownAt_ = progress.seconds;
    std::string line = fmt::format("{:.1f} s, {:.1f} million executions: ", progress.seconds,
                                   static_cast<double>(progress.executions) / 1e6);
    line +=
        progress.errors == 0 ? "all right; simplifying" : fmt::format("{} of {} cases wrong", progress.errors, cases_);
    // A line that wraps cannot be rewritten.
    winsize window{};
    if (::ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0)
        line = line.substr(0, window.ws_col - 1U);
    std::ignore = writeAll(STDERR_FILENO, "\r" + line + "\x1B[K");
}

void ProgressLine::wipe() {
    if (std::exchange(isShown_, false)) std::ignore = writeAll(STDERR_FILENO, "\r\x1B[K");
}

}  // namespace menagerie::cli
