#pragma once

#include <cstddef>

namespace menagerie {

/// The bytes of the running thread's stack below `address`. For a stack that the system does not know, such as a
/// coroutine's, this is more than anything needs.
[[nodiscard]] std::size_t stackBelow(const void* address);

/// Says whether the passes that recurse over a program have enough stack, if they start where this was made.
class NestingRoom {
public:
    [[gnu::always_inline]] NestingRoom() : start_(__builtin_frame_address(0)) {}

    [[nodiscard]] bool holds(std::size_t levels) const { return levels <= kAlwaysHeld || fits(levels); }
    /// Whether a program may be started from here at all.
    [[nodiscard]] bool holdsAnotherRun() const { return fits(0); }

private:
    /// Asking the system is slow, and most programs nest no deeper than this.
    static constexpr std::size_t kAlwaysHeld = 40;

    [[nodiscard]] bool fits(std::size_t levels) const;

    const void* start_;
};

}  // namespace menagerie
