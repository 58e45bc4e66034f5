#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace menagerie::native {

[[nodiscard]] constexpr std::uint64_t mixHash(std::uint64_t hash, std::uint64_t word) {
    hash = (hash ^ word) * 0x9E3779B97F4A7C15;
    return hash ^ (hash >> 29);
}

/// A hash set of non-zero ids whose keys live elsewhere.
class IdTable {
public:
    IdTable() : IdTable(0) {}
    explicit IdTable(std::size_t expected) : slots_(std::bit_ceil(std::max<std::size_t>(2 * expected, 128))) {}

    /// The slot of the id that `matches`, or else an empty slot (zero) for the caller to fill before the next call.
    template <typename Matches>
    std::uint32_t& slot(std::uint64_t fullHash, Matches matches) {
        if (claimed_ * 2 >= slots_.size()) grow();
        const auto hash = static_cast<std::uint32_t>(fullHash);
        for (std::size_t at = hash;; ++at) {
            Slot& candidate = slots_[at & (slots_.size() - 1)];
            if (candidate.id == 0) {
                ++claimed_;
                candidate.hash = hash;
                return candidate.id;
            }
            if (candidate.hash == hash && matches(candidate.id)) return candidate.id;
        }
    }

private:
    struct Slot {
        std::uint32_t id = 0;
        std::uint32_t hash = 0;
    };

    void grow() {
        std::vector<Slot> old(slots_.size() * 2);
        old.swap(slots_);
        claimed_ = 0;
        for (const Slot& entry : old) {
            if (entry.id == 0) continue;
            std::size_t at = entry.hash;
            while (slots_[at & (slots_.size() - 1)].id != 0) ++at;
            slots_[at & (slots_.size() - 1)] = entry;
            ++claimed_;
        }
    }

    std::vector<Slot> slots_;
    std::size_t claimed_ = 0;
};

}  // namespace menagerie::native
