#include "support/halt.hpp"

#include <fmt/core.h>

#include <utility>

#include "support/allowance.hpp"

namespace menagerie {

Diagnostic diagnose(Severity severity, Location location, std::string message, std::string hint) {
    return {severity, std::nullopt, std::move(message), std::move(location), std::move(hint), {}};
}

std::string describeLine(Location location) {
    location.column = 0;
    return describe(location);
}

Halt Halt::atStepLimit(std::uint64_t steps) {
    return {ExitStatus::LimitReached, fmt::format("the step limit of {} was reached", steps)};
}

Halt Halt::atMemoryLimit(std::size_t bytes, std::string_view how) {
    return {ExitStatus::LimitReached,
            fmt::format("the memory limit of {} bytes was reached{}{}", bytes, how.empty() ? "" : " ", how),
            "--max-memory sets it"};
}

Halt Halt::bySignal(const StopSignal& stop) {
    if (stop.raised(StopSignal::kInterrupt)) return {ExitStatus::Interrupted, "interrupted"};
    return {ExitStatus::LimitReached, "the time limit was reached"};
}

ExitStatus Halt::report(Host& host, Location location) const {
    host.report(diagnose(Severity::Error, std::move(location), message, hint));
    return status;
}

void checkLineSize(std::size_t bytes, std::optional<std::size_t> maxMemory) {
    if (maxMemory && bytes > loadingRoom(*maxMemory) / 3) throw Halt::atMemoryLimit(*maxMemory, "by a line of input");
}

}  // namespace menagerie
