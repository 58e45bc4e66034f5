#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <string>

namespace menagerie {

/// The number whose lowest byte is at `bytes`.
template <typename Number>
[[nodiscard]] Number readLittleEndian(const char* bytes) {
    std::array<char, sizeof(Number)> copy{};
    std::copy_n(bytes, copy.size(), copy.begin());
    if constexpr (std::endian::native == std::endian::big) std::reverse(copy.begin(), copy.end());
    return std::bit_cast<Number>(copy);
}

/// Appends the lowest `size` bytes of `value`, the lowest first.
inline void appendLittleEndian(std::string& bytes, std::int64_t value, std::size_t size) {
    for (std::size_t index = 0; index < size; ++index) bytes += static_cast<char>(value >> (8 * index));
}

}  // namespace menagerie
