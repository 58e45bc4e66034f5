#pragma once

#include <atomic>
#include <cstdint>

namespace menagerie {

/// Lets another thread or a signal handler stop a running program. Interpreters and generated code poll its one byte.
class StopSignal {
public:
    enum Reason : std::uint8_t {
        kInterrupt = 1,
        kTimeout = 2,
        kHousekeeping = 4,  ///< Raised by a machine on itself, to get to a safe point.
    };

    void raise(Reason reason) { reasons_.fetch_or(reason, std::memory_order_relaxed); }
    void clear(Reason reason) { reasons_.fetch_and(static_cast<std::uint8_t>(~reason), std::memory_order_relaxed); }
    [[nodiscard]] bool raised() const { return reasons_.load(std::memory_order_relaxed) != 0; }
    [[nodiscard]] bool raised(Reason reason) const { return (reasons_.load(std::memory_order_relaxed) & reason) != 0; }
    /// Whether the program has to end, as opposed to pause for housekeeping.
    [[nodiscard]] bool mustStop() const { return raised(kInterrupt) || raised(kTimeout); }
    /// The byte that generated code compares with zero.
    [[nodiscard]] const void* address() const { return &reasons_; }

private:
    std::atomic<std::uint8_t> reasons_{0};
};

}  // namespace menagerie
