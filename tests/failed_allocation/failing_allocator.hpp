#pragma once

#include <cstddef>

namespace menagerie::testing {

/// While this lives, `new`, `malloc`, `calloc`, `realloc` and `mmap` are counted together, and some of them fail.
class FailingAllocator {
public:
    /// `count` allocations fail, after `before` have succeeded.
    FailingAllocator(std::size_t before, std::size_t count);
    FailingAllocator(const FailingAllocator&) = delete;
    FailingAllocator& operator=(const FailingAllocator&) = delete;
    ~FailingAllocator();

    [[nodiscard]] std::size_t requests() const { return requests_; }
    /// Counts a request.
    [[nodiscard]] bool refuses() { return requests_++ >= before_ && requests_ - before_ <= count_; }

private:
    std::size_t before_;
    std::size_t count_;
    std::size_t requests_ = 0;
};

}  // namespace menagerie::testing
