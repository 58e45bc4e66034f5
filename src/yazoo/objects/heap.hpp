#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "support/stop_signal.hpp"
#include "yazoo/objects/cell.hpp"

namespace menagerie::yazoo {

/// Memory for cells, their buffers and descriptors.
///
/// Cells lie in pages of one size each, and are handed out by bumping a cursor through the gaps that the last marking
/// left, so dead cells are never visited. Allocating never collects: it raises the housekeeping signal, and the machine
/// collects when it next knows all its roots. No caller has to protect a pointer.
class Heap {
public:
    static constexpr std::size_t kGranule = 16;
    static constexpr std::size_t kLargestCell = 256;
    /// Holds a buffer's size, and keeps its data aligned as `malloc` would.
    static constexpr std::size_t kBufferHeader = 16;

    /// The gap that cells of one size are being taken from.
    struct Gap {
        std::byte* cursor = nullptr;
        std::byte* limit = nullptr;

        [[nodiscard]] std::size_t bytes() const { return limit - cursor; }
    };

    /// With `stress`, every allocation asks for a collection and dead cells are overwritten.
    Heap(StopSignal& signal, std::optional<std::size_t> limit, bool stress);
    Heap(const Heap&) = delete;
    Heap& operator=(const Heap&) = delete;
    ~Heap();

    static constexpr std::size_t cellBytes(std::size_t bytes) { return (bytes + kGranule - 1) & ~(kGranule - 1); }
    Gap& gapFor(std::size_t bytes) { return classes_[cellBytes(bytes) / kGranule].gap; }

    /// A cell with its header set and nothing else.
    template <typename T>
    T* allocate(Kind kind, std::uint32_t count, std::size_t bytes = sizeof(T)) {
        Gap& gap = gapFor(bytes);
        if (gap.cursor == gap.limit) findGap(cellBytes(bytes));
        auto* cell = reinterpret_cast<T*>(gap.cursor);
        gap.cursor += cellBytes(bytes);
        static_cast<Cell&>(*cell) = {kind, 0, false, 0, count};
        return cell;
    }

    /// Gives `owner` a buffer of `bytes`, or grows or shrinks the one it has. The first `keep` bytes of its data are
    /// carried over; the rest are zero if `keep` is. The data pointer must be the field after the header.
    void resizeBuffer(Cell& owner, std::size_t bytes, std::size_t keep);
    [[nodiscard]] static std::size_t bufferBytes(const Cell& owner) {
        return *reinterpret_cast<const std::size_t*>(blockOf(owner));
    }
    /// Fails as a buffer of this size would. For working memory whose size a script chooses.
    void requireRoom(std::size_t bytes);
    /// What a built-in may hold outside the heap for a while.
    [[nodiscard]] std::size_t workingRoom() const;
    void requireWorkingRoom(std::size_t bytes);

    template <typename T>
    T* adopt(std::unique_ptr<T> descriptor) {
        T* const adopted = descriptor.get();
        descriptors_.push_back(std::move(descriptor));
        account(adopted->footprint());
        return adopted;
    }
    void account(std::size_t bytes);

    void clearMarks();
    /// Keeps everything until the next collection.
    void markAll();
    /// Returns false if the cell was marked already.
    static bool mark(const Cell* cell) {
        auto [word, bit] = markOf(cell);
        if ((word & bit) != 0) return false;
        word |= bit;
        return true;
    }
    [[nodiscard]] static bool isMarked(const Cell* cell) {
        const auto [word, bit] = markOf(cell);
        return (word & bit) != 0;
    }
    /// Frees what is not marked.
    void sweep();

    [[nodiscard]] bool wantsCollection() const { return used_ >= threshold_; }
    /// Fails if what the last sweep left is more than the host allows.
    void enforceLimit();
    [[nodiscard]] std::size_t limit() const { return limit_; }
    [[nodiscard]] bool limitWasHit() const { return limitWasHit_; }
    [[nodiscard]] std::size_t peakBytes() const { return peak_; }

private:
    static constexpr std::size_t kPageBytes = std::size_t{16} * 1024;

    /// The field after the header, whatever type its cell gives it.
    using DataPointer [[gnu::may_alias]] = std::byte*;
    static DataPointer& dataOf(const Cell& owner) {
        return *reinterpret_cast<DataPointer*>(const_cast<Cell*>(&owner) + 1);
    }
    static std::byte* blockOf(const Cell& owner) { return dataOf(owner) - kBufferHeader; }

    struct Page {
        std::array<std::uint64_t, kPageBytes / kGranule / 64> marks;

        [[nodiscard]] std::size_t offsetOf(const std::byte* place) const {
            return place - reinterpret_cast<const std::byte*>(this);
        }
    };

    struct SizeClass {
        Gap gap;
        std::vector<Page*> pages;
        std::size_t page = 0;               ///< The one being searched for gaps.
        std::size_t offset = sizeof(Page);  ///< How far the search has come in it.
    };

    static std::pair<std::uint64_t&, std::uint64_t> markOf(const void* cell) {
        const auto offset = reinterpret_cast<std::uintptr_t>(cell) % kPageBytes;
        auto* page = reinterpret_cast<Page*>(const_cast<std::byte*>(static_cast<const std::byte*>(cell)) - offset);
        return {page->marks[offset / kGranule / 64], std::uint64_t{1} << (offset / kGranule % 64)};
    }

    /// The first unmarked cells of `bytes` each from `offset` on; null if there are none.
    static Gap firstGap(Page& page, std::size_t offset, std::size_t bytes);
    static void spoilDeadCells(Page& page, std::size_t bytes);
    void findGap(std::size_t bytes);
    Page* takePage();
    std::size_t sweepPages(SizeClass& sizeClass, std::size_t bytes);
    [[noreturn]] void failAtLimit();

    std::array<SizeClass, kLargestCell / kGranule + 1> classes_;
    std::vector<Page*> freePages_;
    std::vector<void*> chunks_;
    std::vector<Cell*> bufferOwners_;
    std::vector<std::unique_ptr<Descriptor>> descriptors_;
    StopSignal& signal_;
    std::size_t limit_;
    std::size_t used_ = 0;
    std::size_t peak_ = 0;
    std::size_t threshold_ = 0;
    std::size_t sweeps_ = 0;
    std::size_t tolerated_ = 0;  ///< Above the limit, after a failure that has said so.
    bool stress_;
    bool limitWasHit_ = false;

    void setThreshold();
};

}  // namespace menagerie::yazoo
