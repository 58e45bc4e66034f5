#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "yazoo/objects/object_space.hpp"

namespace menagerie::yazoo {

/// The storage of one hash map, which is a composite of plain columns. So the collector, the memory limit and `new`
/// deal with it as with any other. Entries lie in the order in which they were added; an open-addressed index of twice
/// their number leads to them.
///
/// A script can reach the columns, so nothing that is read from them is trusted.
class HashTable {
public:
    /// A key that has been checked: a string, or a number in the one form that all equal numbers have.
    struct Key {
        /// `operand` is for the message.
        Key(const Value& given, std::size_t operand);

        Value value;
        std::uint64_t hash;
    };

    /// Fails if `storage` is not what `make` made.
    HashTable(ObjectSpace& space, Variable& storage);
    [[nodiscard]] static Variable* make(ObjectSpace& space, std::uint32_t capacity);

    [[nodiscard]] std::int64_t count() const { return counts_[kLive]; }
    [[nodiscard]] bool isFull() const { return used() == capacity_; }
    /// A new storage with the same entries, and room for as many again.
    [[nodiscard]] Variable* rebuilt() const;

    [[nodiscard]] std::optional<std::uint32_t> find(const Key& key) const;
    /// The key must be new, and the table not full. Returns the entry.
    std::uint32_t add(const Key& key);
    void erase(std::uint32_t entry);
    /// A number or a string is copied; anything else is pointed at.
    void setValue(std::uint32_t entry, const Value& value);

    /// Entries count from 0 up to here, and include those that have been erased.
    [[nodiscard]] std::uint32_t used() const { return static_cast<std::uint32_t>(counts_[kUsed]); }
    [[nodiscard]] bool isLive(std::uint32_t entry) const;
    [[nodiscard]] Value keyOf(std::uint32_t entry) const { return load(2 * std::size_t{entry}); }
    [[nodiscard]] Value valueOf(std::uint32_t entry) const { return load(2 * std::size_t{entry} + 1); }

private:
    enum Count : std::uint8_t { kUsed, kLive };

    [[nodiscard]] Value load(std::size_t cell) const;
    void store(std::size_t cell, const Value& value);
    std::uint32_t claimEntry(std::uint64_t hash);

    ObjectSpace& space_;
    std::uint32_t capacity_;
    std::int64_t* counts_;
    std::uint64_t* index_;  ///< The entry from 1 in the low half, and the hash's high half above it.
    // Each entry has two cells in each of these: the key, then the value.
    Kind* kinds_;
    std::int64_t* bits_;  ///< For a string that is a key, its hash.
    Text** texts_;
    Variable* links_;  ///< One for each entry.
};

}  // namespace menagerie::yazoo
