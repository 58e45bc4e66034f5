#include "native/code_pages.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <cstring>

namespace menagerie::native {
namespace {

constexpr std::size_t kLargestCapacity = std::size_t{1} << 30;
constexpr std::uintptr_t kNearby = std::uintptr_t{3} << 29;

std::size_t systemPageSize() { return static_cast<std::size_t>(sysconf(_SC_PAGESIZE)); }

std::byte* mapNothing(std::uintptr_t hint, std::size_t size) {
    void* const start =
        mmap(std::bit_cast<void*>(hint), size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return start == MAP_FAILED ? nullptr : static_cast<std::byte*>(start);
}

}  // namespace

std::shared_ptr<CodePages> CodePages::reserve(std::size_t capacity, const void* near) {
    const std::size_t pageSize = systemPageSize();
    capacity = std::max(std::min(capacity, kLargestCapacity) / pageSize, std::size_t{1}) * pageSize;
    const std::uintptr_t centre = reinterpret_cast<std::uintptr_t>(near) / pageSize * pageSize;
    // Below the context is best: above it, the heap or the stack may want to grow.
    const std::uintptr_t stride = std::max<std::uintptr_t>(capacity, kNearby / 24);
    for (std::uintptr_t distance = stride; distance <= kNearby && distance < centre; distance += stride) {
        std::byte* const start = mapNothing(centre - distance, capacity);
        if (start == nullptr) return nullptr;
        if (centre - reinterpret_cast<std::uintptr_t>(start) <= kNearby)
            return std::make_shared<CodePages>(start, capacity);
        munmap(start, capacity);
    }
    std::byte* const start = mapNothing(centre + kNearby - capacity, capacity);
    return start != nullptr ? std::make_shared<CodePages>(start, capacity) : nullptr;
}

CodePages::CodePages(std::byte* start, std::size_t capacity)
    : start_(start), capacity_(capacity), pageSize_(systemPageSize()), free_{{start, capacity}} {}

CodePages::~CodePages() { munmap(start_, capacity_); }

std::size_t CodePages::bytesInUse() const {
    const std::lock_guard lock(mutex_);
    return inUse_;
}

std::span<std::byte> CodePages::pagesOf(std::byte* place, std::size_t size) const {
    const std::size_t before = static_cast<std::size_t>(place - start_) % pageSize_;
    return {place - before, (before + size + pageSize_ - 1) / pageSize_ * pageSize_};
}

std::byte* CodePages::find(std::size_t size) const {
    const std::lock_guard lock(mutex_);
    for (const auto& [start, length] : free_) {
        if (length < size) continue;
        // Small functions that all began their pages would compete for the same few sets of the instruction cache.
        const std::size_t stagger = static_cast<std::size_t>(start - start_) / pageSize_ * 7 % 32 * 64;
        return size + stagger <= pageSize_ ? start + stagger : start;
    }
    return nullptr;
}

bool CodePages::claim(std::byte* place, std::size_t size) {
    const std::lock_guard lock(mutex_);
    const std::span pages = pagesOf(place, size);
    const auto run = std::prev(free_.upper_bound(pages.data()));
    const auto before = static_cast<std::size_t>(pages.data() - run->first);
    if (before + pages.size() > run->second) return false;
    if (const std::size_t after = run->second - before - pages.size(); after != 0)
        free_[pages.data() + pages.size()] = after;
    run->second = before;
    if (before == 0) free_.erase(run);
    inUse_ += pages.size();
    return true;
}

bool CodePages::install(std::byte* place, std::span<const std::uint8_t> code) const {
    const std::span pages = pagesOf(place, code.size());
    if (mprotect(pages.data(), pages.size(), PROT_READ | PROT_WRITE) != 0) return false;
    std::memcpy(place, code.data(), code.size());
    return mprotect(pages.data(), pages.size(), PROT_READ | PROT_EXEC) == 0;
}

void CodePages::release(std::byte* place, std::size_t size) try {
    const std::span pages = pagesOf(place, size);
    mprotect(pages.data(), pages.size(), PROT_NONE);
    madvise(pages.data(), pages.size(), MADV_DONTNEED);
    const std::lock_guard lock(mutex_);
    inUse_ -= pages.size();
    const auto run = free_.emplace(pages.data(), pages.size()).first;
    const auto joinNext = [&](auto first) {
        const auto second = std::next(first);
        if (second == free_.end() || first->first + first->second != second->first) return;
        first->second += second->second;
        free_.erase(second);
    };
    joinNext(run);
    if (run != free_.begin()) joinNext(std::prev(run));
} catch (const std::bad_alloc&) {  // This runs in a destructor, and all that is lost is address space.
}

}  // namespace menagerie::native
