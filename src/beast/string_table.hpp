#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_map>

#include "support/memory_budget.hpp"

namespace menagerie::beast {

/// The strings that a program has set, by index.
class StringTable {
public:
    /// Null if the string is not set. It stays valid until `clear`.
    [[nodiscard]] const std::string* find(std::int32_t index) const {
        const auto found = entries_.find(index);
        return found != entries_.end() && found->second.generation == generation_ ? &found->second.text : nullptr;
    }

    /// Returns false, and changes nothing, if the budget does not allow it.
    [[nodiscard]] bool store(std::int32_t index, std::string_view text, MemoryBudget& budget) {
        const auto found = entries_.find(index);
        const std::size_t held = found == entries_.end() ? 0 : found->second.bytes;
        const std::size_t needed = std::max(held, kEntryBytes + text.size());
        if (!budget.take(needed - held)) return false;
        bytes_ += needed - held;
        Entry& entry = found == entries_.end() ? entries_[index] : found->second;
        entry.bytes = needed;
        entry.generation = generation_;
        // Assigning to a string that is too short would double it, beyond what was counted.
        if (text.size() > entry.text.capacity()) {
            entry.text = std::string(text);
        } else {
            entry.text = text;
        }
        return true;
    }

    /// Unsets every string. A modest table keeps its storage, so that the next program need not allocate.
    void clear(MemoryBudget& budget) {
        ++generation_;
        if (bytes_ <= kKeptBytes && bytes_ <= budget.limit() / 16) return;
        entries_.clear();
        budget.giveBack(bytes_);
        bytes_ = 0;
    }

private:
    static constexpr std::size_t kEntryBytes = 112;  // A node of the hash table, and what the allocator adds.
    static constexpr std::size_t kKeptBytes = std::size_t{1} << 20;

    struct Entry {
        std::string text;
        std::uint64_t generation = 0;  ///< The string is set if this is the table's.
        std::size_t bytes = 0;
    };

    std::unordered_map<std::int32_t, Entry> entries_;
    std::uint64_t generation_ = 1;
    std::size_t bytes_ = 0;
};

}  // namespace menagerie::beast
