#include "yazoo/objects/heap.hpp"

#include <fmt/core.h>
#include <sys/mman.h>

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <cstring>

#include "yazoo/objects/script_error.hpp"

// These tell AddressSanitizer which parts of a page are free, and do nothing without it.
#if __has_include(<sanitizer/asan_interface.h>)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(address, size)
#define ASAN_UNPOISON_MEMORY_REGION(address, size)
#endif

namespace menagerie::yazoo {
namespace {

constexpr std::size_t kChunkBytes = std::size_t{1} << 20;
/// Small enough that short-lived cells are reused while they are still in the processor's cache.
constexpr std::size_t kLeastGrowth = std::size_t{512} * 1024;
constexpr std::size_t kLeastGrace = std::size_t{32} * 1024;
constexpr std::size_t kNoLimit = SIZE_MAX / 2;
/// Under stress, dead cells are handed out again only after this many sweeps, so that a stale pointer is still stale
/// when it is used.
constexpr std::size_t kSweepsBeforeReuse = 64;

[[noreturn]] void failToAllocate(std::size_t bytes) {
    fail(ErrorCode::OutOfMemory, fmt::format("the system refused {} bytes", bytes));
}

}  // namespace

Heap::Heap(StopSignal& signal, std::optional<std::size_t> limit, bool stress)
    : signal_(signal), limit_(std::min(limit.value_or(kNoLimit), kNoLimit)), stress_(stress) {
    setThreshold();
}

Heap::~Heap() {
    for (Cell* owner : bufferOwners_) std::free(blockOf(*owner));
    for (void* chunk : chunks_) {
        ASAN_UNPOISON_MEMORY_REGION(chunk, kChunkBytes);
        munmap(chunk, kChunkBytes);
    }
}

void Heap::setThreshold() {
    const std::size_t growth = std::max(kLeastGrowth, used_ / 3 * 2);
    // Collect well before garbage could push `requireRoom` over its edge.
    threshold_ = stress_ ? used_ + 1 : std::min(used_ + growth, std::max(limit_ + limit_ / 8, tolerated_));
}

void Heap::account(std::size_t bytes) {
    used_ += bytes;
    peak_ = std::max(peak_, used_);
    if (wantsCollection()) signal_.raise(StopSignal::kHousekeeping);
}

void Heap::failAtLimit() {
    limitWasHit_ = true;
    fail(ErrorCode::OutOfMemory, fmt::format("the script needs more than the limit of {} bytes", limit_));
}

std::size_t Heap::workingRoom() const {
    // Less than the heap's own excess, since working memory is only estimated.
    const std::size_t most = limit_ + limit_ / 4;
    return most - std::min(used_, most);
}

void Heap::requireWorkingRoom(std::size_t bytes) {
    if (bytes > workingRoom()) failAtLimit();
}

void Heap::requireRoom(std::size_t bytes) {
    // Part of what is in use may be garbage, so only a collection can hold the script to the limit itself.
    if (bytes > limit_ || used_ + bytes > limit_ + limit_ / 5 * 2) failAtLimit();
}

void Heap::enforceLimit() {
    if (used_ <= limit_) tolerated_ = 0;
    if (used_ <= std::max(limit_, tolerated_)) return;
    // Whoever takes the error must be able to run the little code that lets go of the data.
    tolerated_ = used_ + std::max(kLeastGrace, limit_ / 128);
    setThreshold();
    failAtLimit();
}

Heap::Page* Heap::takePage() {
    if (freePages_.empty()) {
        // Enough for every page, so that a sweep cannot fail.
        const std::size_t chunks = std::bit_ceil(chunks_.size() + 1);
        chunks_.reserve(chunks);
        freePages_.reserve(chunks * (kChunkBytes / kPageBytes));
        void* chunk = mmap(nullptr, kChunkBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (chunk == MAP_FAILED) failToAllocate(kChunkBytes);
        chunks_.push_back(chunk);
        auto* const start = static_cast<std::byte*>(chunk);
        const std::size_t skipped = -reinterpret_cast<std::uintptr_t>(start) % kPageBytes;
        for (std::size_t page = (kChunkBytes - skipped) / kPageBytes; page-- > 0;) {
            freePages_.push_back(reinterpret_cast<Page*>(start + skipped + page * kPageBytes));
        }
    }
    Page* const page = freePages_.back();
    freePages_.pop_back();
    ASAN_POISON_MEMORY_REGION(page + 1, kPageBytes - sizeof(Page));
    return page;
}

Heap::Gap Heap::firstGap(Page& page, std::size_t offset, std::size_t bytes) {
    const std::size_t pageEnd = kPageBytes - (kPageBytes - sizeof(Page)) % bytes;
    auto* const base = reinterpret_cast<std::byte*>(&page);
    while (offset < pageEnd && isMarked(reinterpret_cast<Cell*>(base + offset))) offset += bytes;
    if (offset >= pageEnd) return {};

    std::size_t word = offset / kGranule / 64;
    std::uint64_t marks = page.marks[word] & (~std::uint64_t{0} << (offset / kGranule % 64));
    while (marks == 0 && ++word < page.marks.size()) marks = page.marks[word];
    return {base + offset, base + (marks == 0 ? pageEnd : (word * 64 + std::countr_zero(marks)) * kGranule)};
}

void Heap::findGap(std::size_t bytes) {
    SizeClass& sizeClass = classes_[bytes / kGranule];
    for (;; ++sizeClass.page, sizeClass.offset = sizeof(Page)) {
        if (sizeClass.page == sizeClass.pages.size()) {
            requireRoom(kPageBytes);
            sizeClass.pages.push_back(takePage());
        }
        Page& page = *sizeClass.pages[sizeClass.page];
        Gap gap = firstGap(page, sizeClass.offset, bytes);
        if (gap.cursor == nullptr) continue;

        if (stress_) gap.limit = gap.cursor + bytes;
        // Under stress the next cell is left free, where a write past the end of this one can be seen.
        sizeClass.offset = page.offsetOf(gap.limit) + (stress_ ? bytes : 0);
        sizeClass.gap = gap;
        ASAN_UNPOISON_MEMORY_REGION(gap.cursor, gap.bytes());
        account(gap.bytes());
        return;
    }
}

void Heap::resizeBuffer(Cell& owner, std::size_t bytes, std::size_t keep) {
    const bool hadBuffer = owner.has(Cell::kOwnsBuffer);
    const std::size_t oldBytes = hadBuffer ? bufferBytes(owner) : 0;
    if (bytes > oldBytes) requireRoom(bytes - oldBytes);
    if (!hadBuffer && bufferOwners_.size() == bufferOwners_.capacity()) {
        bufferOwners_.reserve(bufferOwners_.size() * 2 + 16);
    }

    DataPointer& data = dataOf(owner);
    void* block = nullptr;
    if (hadBuffer && keep > 0) {
        block = std::realloc(blockOf(owner), bytes + kBufferHeader);
    } else {
        // Pages that calloc has not touched cost no memory yet.
        block = std::calloc(bytes + kBufferHeader, 1);
        if (block != nullptr && hadBuffer) std::free(blockOf(owner));
        if (block != nullptr && keep > 0) std::memcpy(static_cast<std::byte*>(block) + kBufferHeader, data, keep);
    }
    if (block == nullptr) failToAllocate(bytes);

    std::memcpy(block, &bytes, sizeof bytes);
    data = static_cast<std::byte*>(block) + kBufferHeader;
    owner.flags |= Cell::kOwnsBuffer;
    if (!hadBuffer) bufferOwners_.push_back(&owner);
    used_ -= oldBytes;
    account(bytes);
}

void Heap::clearMarks() {
    for (SizeClass& sizeClass : classes_) {
        for (Page* page : sizeClass.pages) page->marks.fill(0);
    }
    for (const auto& descriptor : descriptors_) descriptor->marked = false;
}

void Heap::markAll() {
    for (SizeClass& sizeClass : classes_) {
        for (Page* page : sizeClass.pages) page->marks.fill(~std::uint64_t{0});
    }
    for (const auto& descriptor : descriptors_) descriptor->marked = true;
}

void Heap::spoilDeadCells(Page& page, std::size_t bytes) {
    for (Gap gap = firstGap(page, sizeof(Page), bytes); gap.cursor != nullptr;
         gap = firstGap(page, page.offsetOf(gap.limit), bytes)) {
        ASAN_UNPOISON_MEMORY_REGION(gap.cursor, gap.bytes());
        std::memset(gap.cursor, 0xDB, gap.bytes());
        ASAN_POISON_MEMORY_REGION(gap.cursor, gap.bytes());
    }
}

std::size_t Heap::sweepPages(SizeClass& sizeClass, std::size_t bytes) {
    const bool reuses = !stress_ || sweeps_ % kSweepsBeforeReuse == 0;
    std::size_t cells = 0;
    std::erase_if(sizeClass.pages, [&](Page* page) {
        const std::size_t before = cells;
        for (const std::uint64_t word : page->marks) cells += word == 0 ? 0 : std::popcount(word);
        if (stress_) spoilDeadCells(*page, bytes);
        if (cells != before || !reuses) return false;
        ASAN_POISON_MEMORY_REGION(page + 1, kPageBytes - sizeof(Page));
        freePages_.push_back(page);
        return true;
    });
    sizeClass.gap = {};
    if (reuses) {
        sizeClass.page = 0;
        sizeClass.offset = sizeof(Page);
    }
    return cells * bytes;
}

void Heap::sweep() {
    ++sweeps_;
    used_ = 0;
    std::erase_if(bufferOwners_, [&](Cell* owner) {
        if (isMarked(owner)) {
            used_ += bufferBytes(*owner);
            return false;
        }
        std::free(blockOf(*owner));
        return true;
    });
    std::erase_if(descriptors_, [](const auto& descriptor) { return !descriptor->marked; });
    for (const auto& descriptor : descriptors_) {
        descriptor->forgetUnmarked();
        used_ += descriptor->footprint();
    }
    for (std::size_t index = 1; index < classes_.size(); ++index)
        used_ += sweepPages(classes_[index], index * kGranule);
    setThreshold();
}

}  // namespace menagerie::yazoo
