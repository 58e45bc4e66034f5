#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "support/diagnostic.hpp"
#include "support/host.hpp"
#include "support/run_options.hpp"
#include "support/stop_signal.hpp"

namespace menagerie {

/// What a BEAST or Myst program may hold when its host sets no limit.
inline constexpr std::size_t kDefaultMaxMemory = std::size_t{1} << 30;

/// A diagnostic without a code or a chain of calls.
[[nodiscard]] Diagnostic diagnose(Severity severity, Location location, std::string message, std::string hint = {});

/// As `describe`, without the column.
[[nodiscard]] std::string describeLine(Location location);

/// Why a program was stopped before its end, as the command line tells it.
struct Halt {
    ExitStatus status = ExitStatus::RunTimeError;
    std::string message;
    std::string hint{};

    [[nodiscard]] static Halt atStepLimit(std::uint64_t steps);
    [[nodiscard]] static Halt atMemoryLimit(std::size_t bytes, std::string_view how = {});
    /// For a signal that is raised.
    [[nodiscard]] static Halt bySignal(const StopSignal& stop);

    /// Gives it to the host, and returns `status`.
    ExitStatus report(Host& host, Location location) const;
};

/// Throws a `Halt` if a line of input has grown too long for the limit. It is held several times on its way in.
void checkLineSize(std::size_t bytes, std::optional<std::size_t> maxMemory);

}  // namespace menagerie
