#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <utility>

#include "support/stop_signal.hpp"

namespace menagerie {

/// Holds work that no machine does, such as compiling or reading a table, to the limits of a run. The work says what it
/// allocates, and is ended by whatever the review throws. A copy goes on from the same count, so memory that is soon
/// freed again is spent from a copy.
class Allowance {
public:
    using Review = std::function<void(std::size_t spentBytes)>;

    /// One without limits.
    Allowance() = default;
    explicit Allowance(Review review) : review_(std::move(review)) {}
    /// For loading a program that is about to run. It throws a `Halt`. `stop` must outlive it.
    [[nodiscard]] static Allowance forLoading(std::optional<std::size_t> maxMemory, const StopSignal& stop);

    /// Work that keeps nothing spends 0 now and then, so that it can be stopped.
    void spend(std::size_t bytes) {
        spent_ += bytes;
        if ((sinceReview_ += bytes + kLeastEffort) < kEffortBetweenReviews) return;
        sinceReview_ = 0;
        if (review_) review_(spent_);
    }

private:
    static constexpr std::size_t kLeastEffort = 64;
    static constexpr std::size_t kEffortBetweenReviews = std::size_t{64} << 10;

    Review review_;
    std::size_t spent_ = 0;
    std::size_t sinceReview_ = 0;
};

/// What loading a program may take under a memory limit. Even the smallest limit leaves room for an ordinary program.
[[nodiscard]] std::size_t loadingRoom(std::size_t maxMemory);

}  // namespace menagerie
