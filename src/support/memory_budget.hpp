#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <vector>

namespace menagerie {

/// Counts the bytes that a program holds against its limit.
class MemoryBudget {
public:
    static constexpr std::size_t kUnlimited = std::numeric_limits<std::ptrdiff_t>::max();

    explicit MemoryBudget(std::size_t limit = kUnlimited) { setLimit(limit); }

    void setLimit(std::size_t limit) { limit_ = std::min(limit, kUnlimited); }
    [[nodiscard]] std::size_t limit() const { return limit_; }
    [[nodiscard]] std::size_t used() const { return used_; }
    [[nodiscard]] std::size_t left() const { return limit_ - std::min(limit_, used_); }

    /// Returns false, and counts nothing, if that many bytes are not left.
    [[nodiscard]] bool take(std::size_t bytes) {
        if (bytes > left()) return false;
        used_ += bytes;
        return true;
    }
    void giveBack(std::size_t bytes) { used_ -= bytes; }

    /// Lengthens `items` to `count` and takes the new items' bytes. Returns false, and changes nothing, if they are
    /// not left.
    template <typename Item>
    [[nodiscard]] bool grow(std::vector<Item>& items, std::size_t count) {
        if (count <= items.size()) return true;
        if (count - items.size() > left() / sizeof(Item)) return false;
        if (count > items.capacity()) {
            // Moving a vector holds it twice for a moment, so the last move comes at half of the limit. Pages that
            // are reserved and not yet used cost nothing.
            const std::size_t most = items.size() + left() / sizeof(Item);
            const std::size_t doubled = std::max(count, 2 * items.capacity());
            items.reserve(doubled > most / 2 ? most : doubled);
        }
        used_ += (count - items.size()) * sizeof(Item);
        items.resize(count);
        return true;
    }

private:
    std::size_t limit_ = kUnlimited;
    std::size_t used_ = 0;
};

}  // namespace menagerie
