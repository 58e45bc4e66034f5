#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <span>

namespace menagerie::native {

/// A reserved run of addresses whose pages are given out whole, so that writing one function never unprotects another.
class CodePages {
public:
    /// Tries for addresses within a 32-bit displacement of `near`. Returns nothing if there are none to be had at all.
    static std::shared_ptr<CodePages> reserve(std::size_t capacity, const void* near);

    CodePages(std::byte* start, std::size_t capacity);
    CodePages(const CodePages&) = delete;
    CodePages& operator=(const CodePages&) = delete;
    ~CodePages();

    [[nodiscard]] std::span<const std::byte> range() const { return {start_, capacity_}; }
    [[nodiscard]] std::size_t bytesInUse() const;

    /// A place with room for `size` bytes, or null. It is not taken until `claim`.
    [[nodiscard]] std::byte* find(std::size_t size) const;
    /// Takes the pages at a place that `find` has just given, if they are enough.
    [[nodiscard]] bool claim(std::byte* place, std::size_t size);
    /// Fills claimed pages and makes them executable. Returns false if the system refuses.
    [[nodiscard]] bool install(std::byte* place, std::span<const std::uint8_t> code) const;
    void release(std::byte* place, std::size_t size);

private:
    /// The whole pages that cover some bytes.
    [[nodiscard]] std::span<std::byte> pagesOf(std::byte* place, std::size_t size) const;

    std::byte* start_;
    std::size_t capacity_;
    std::size_t pageSize_;
    mutable std::mutex mutex_;  ///< Code may be dropped on any thread.
    std::map<std::byte*, std::size_t> free_;
    std::size_t inUse_ = 0;
};

}  // namespace menagerie::native
