#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <unordered_map>
#include <vector>

#include "beast/instruction.hpp"
#include "support/memory_budget.hpp"

namespace menagerie::beast {

// The bits that describe a variable. They are arranged so that one test tells whether an access is a plain load or
// store: see `obstaclesTo`.
inline constexpr std::uint8_t kUndeclared = 1;
inline constexpr std::uint8_t kLink = 2;
inline constexpr std::uint8_t kInput = 4;
inline constexpr std::uint8_t kOutput = 8;
inline constexpr std::uint8_t kUnread = 16;     ///< An input that the host has set since the program last read it.
inline constexpr std::uint8_t kUnwritten = 32;  ///< An output that the program has not written since the host read it.
inline constexpr std::uint8_t kHeld = 64;       ///< Running machine code has the value in a register.

enum class Access : std::uint8_t { Read, Write };

/// The bit that an access by the program clears.
[[nodiscard]] constexpr std::uint8_t clearedBy(Access access) { return access == Access::Read ? kUnread : kUnwritten; }

/// The bits that make an access more than a plain load or store.
[[nodiscard]] constexpr std::uint8_t obstaclesTo(Access access, bool follow) {
    return kUndeclared | clearedBy(access) | (follow ? kLink : 0);
}

/// A declared variable, or none. It is valid until the next one is created or removed.
struct Cell {
    std::int32_t index = 0;
    std::int32_t* value = nullptr;
    std::uint8_t* flags = nullptr;

    explicit operator bool() const { return value != nullptr; }
    [[nodiscard]] bool has(std::uint8_t flag) const { return (*flags & flag) != 0; }
};

/// The variables of one machine. Low indices lie in flat arrays, which grow with the number of variables; the rest go
/// to a hash table, so that a far-off index costs no more than a near one.
class Variables {
public:
    [[nodiscard]] Cell find(std::int32_t index) {
        if (!isFlat(index)) return findFar(index);
        return (flags_[index] & kUndeclared) != 0 ? Cell{} : Cell{index, &values_[index], &flags_[index]};
    }
    /// Follows links if the reference says so. If that leads to no variable, `failure` says why.
    [[nodiscard]] Cell resolve(Reference reference, Failure& failure);

    /// Creates or replaces a variable, with the value 0. Returns false if the budget does not allow it.
    [[nodiscard]] bool create(std::int32_t index, std::uint8_t flags, MemoryBudget& budget);
    void remove(Cell cell, MemoryBudget& budget);
    /// Removes all variables and keeps the arrays. It takes no longer than creating them did.
    void clear(MemoryBudget& budget);
    /// Sets a bit that the host's own access raises.
    void raise(Cell cell, std::uint8_t flag) {
        if (!cell.has(flag)) ++epoch_;
        *cell.flags |= flag;
    }
    /// Extends the flat arrays further than `create` would, which pays for a program that runs long.
    void flatten(MemoryBudget& budget);

    [[nodiscard]] std::size_t count() const { return count_; }
    [[nodiscard]] std::size_t inputCount() const { return inputCount_; }
    [[nodiscard]] std::size_t outputCount() const { return outputCount_; }
    /// Visits each variable, in the order of the indices.
    void forEach(const std::function<void(std::int32_t index, std::int32_t value)>& visit) const;

    [[nodiscard]] bool isFlat(std::int32_t index) const { return static_cast<std::uint32_t>(index) < flags_.size(); }
    [[nodiscard]] bool isPlain(Reference reference, Access access) const {
        return isFlat(reference.index) && (flags_[reference.index] & obstaclesTo(access, reference.follow)) == 0;
    }
    /// An access that is plain stays so while this number stays the same.
    [[nodiscard]] std::uint64_t epoch() const { return epoch_; }
    /// The flat arrays, which move when a variable is created.
    [[nodiscard]] std::size_t flatSize() const { return flags_.size(); }
    [[nodiscard]] std::int32_t* values() { return values_.data(); }
    [[nodiscard]] std::uint8_t* flags() { return flags_.data(); }

private:
    struct FarVariable {
        std::int32_t value = 0;
        std::uint8_t flags = 0;
    };

    Cell findFar(std::int32_t index);
    void growFlat(std::size_t size, MemoryBudget& budget);
    void tally(std::uint8_t flags, int change);

    std::vector<std::int32_t> values_;
    std::vector<std::uint8_t> flags_;
    std::unordered_map<std::int32_t, FarVariable> far_;
    std::size_t flattenTo_ = 0;  ///< The size that `flatten` is to give the flat arrays.

    /// The first indices created since `clear`, which spare it a sweep of the flat arrays.
    std::array<std::int32_t, 32> firstCreated_{};
    std::size_t created_ = 0;
    std::size_t flatEnd_ = 0;  ///< No flat variable lies at or past this index.

    std::size_t count_ = 0;
    std::size_t inputCount_ = 0;
    std::size_t outputCount_ = 0;
    std::uint64_t epoch_ = 1;
};

}  // namespace menagerie::beast
