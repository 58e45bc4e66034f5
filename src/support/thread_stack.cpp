#include "support/thread_stack.hpp"

#include <pthread.h>

#include <cstdint>

namespace menagerie {
namespace {

#if defined(__SANITIZE_ADDRESS__) || !defined(__OPTIMIZE__) || !defined(NDEBUG)
constexpr std::size_t kFrameGrowth = 8;
#else
constexpr std::size_t kFrameGrowth = 1;
#endif

/// For one level of the hungriest pass.
constexpr std::size_t kStackBytesPerLevel = 640 * kFrameGrowth;
/// For all that does not recurse, and the levels that are always held.
constexpr std::size_t kStackReserve = (std::size_t{48} << 10) * kFrameGrowth;

struct StackBounds {
    std::uintptr_t lowest = 0;
    std::size_t size = 0;
};

StackBounds findStackBounds() {
    pthread_attr_t attributes;
    if (pthread_getattr_np(pthread_self(), &attributes) != 0) return {};
    void* lowest = nullptr;
    std::size_t size = 0;
    pthread_attr_getstack(&attributes, &lowest, &size);
    pthread_attr_destroy(&attributes);
    return {reinterpret_cast<std::uintptr_t>(lowest), size};
}

}  // namespace

std::size_t stackBelow(const void* address) {
    thread_local const StackBounds bounds = findStackBounds();
    const std::size_t bytes = reinterpret_cast<std::uintptr_t>(address) - bounds.lowest;
    return bytes <= bounds.size ? bytes : SIZE_MAX;
}

bool NestingRoom::fits(std::size_t levels) const {
    return stackBelow(start_) >= kStackReserve + levels * kStackBytesPerLevel;
}

}  // namespace menagerie
