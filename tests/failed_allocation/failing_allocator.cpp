#include "failed_allocation/failing_allocator.hpp"

#include <sys/mman.h>

#include <cstdlib>
#include <new>

namespace menagerie::testing {
namespace {

// NOLINTNEXTLINE(cppcoreguidelines-avoid-non-const-global-variables): `operator new` can reach nothing else.
thread_local FailingAllocator* active = nullptr;

bool refuses() { return active != nullptr && active->refuses(); }

}  // namespace

FailingAllocator::FailingAllocator(std::size_t before, std::size_t count) : before_(before), count_(count) {
    active = this;
}

FailingAllocator::~FailingAllocator() { active = nullptr; }

// NOLINTBEGIN(readability-identifier-naming): the linker's --wrap chooses these names.
extern "C" {

void* __real_malloc(std::size_t bytes);
void* __real_calloc(std::size_t count, std::size_t bytes);
void* __real_realloc(void* old, std::size_t bytes);
void* __real_mmap(void* address, std::size_t bytes, int protection, int flags, int file, off_t offset);

void* __wrap_malloc(std::size_t bytes) { return refuses() ? nullptr : __real_malloc(bytes); }
void* __wrap_calloc(std::size_t count, std::size_t bytes) { return refuses() ? nullptr : __real_calloc(count, bytes); }
void* __wrap_realloc(void* old, std::size_t bytes) { return refuses() ? nullptr : __real_realloc(old, bytes); }
void* __wrap_mmap(void* address, std::size_t bytes, int protection, int flags, int file, off_t offset) {
    return refuses() ? MAP_FAILED : __real_mmap(address, bytes, protection, flags, file, offset);
}

}  // extern "C"
// NOLINTEND(readability-identifier-naming)

}  // namespace menagerie::testing

void* operator new(std::size_t bytes, const std::nothrow_t& /*tag*/) noexcept {
    return menagerie::testing::__wrap_malloc(bytes);
}

void* operator new(std::size_t bytes) {
    if (void* const memory = operator new(bytes, std::nothrow)) return memory;
    throw std::bad_alloc();
}

void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*bytes*/) noexcept { std::free(memory); }
