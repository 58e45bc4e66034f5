#pragma once

#include <cstdint>

#include "yazoo/objects/object_space.hpp"

/// Changing the number of a member's indices, with all that hangs on them.
namespace menagerie::yazoo {

/// The product, or error 1 if no variable can have that many instances.
[[nodiscard]] std::uint32_t instanceCount(std::uint64_t rows, std::uint64_t indices);

/// A column that needs fewer of its `capacity` bytes than this should give the rest back.
[[nodiscard]] constexpr std::size_t leastBytesIn(std::size_t capacity) noexcept {
    return capacity > std::size_t{256} * 1024 ? capacity / 4 : 0;
}
[[nodiscard]] constexpr bool isMostlyEmpty(std::size_t capacity, std::size_t needed) {
    return needed < leastBytesIn(capacity);
}

/// Takes `removed` indices from a member at `first`, or puts `inserted` zeroed ones there, in every instance of its
/// owner. Aliases follow their elements. If it fails, no index has changed.
void editIndices(ObjectSpace& space, const Span& owner, std::uint32_t position, std::uint64_t first,
                 std::uint64_t removed, std::uint64_t inserted);

void resizeMember(ObjectSpace& space, const Span& owner, std::uint32_t position, std::uint64_t indices);

/// Makes a member a proxy whose indices point where they did.
void convertToProxy(ObjectSpace& space, Variable& owner, std::uint32_t position);

}  // namespace menagerie::yazoo
