#include "support/input_limit.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "support/allowance.hpp"

namespace menagerie {
namespace {

/// Far above any real program; it ends the reading of an endless pipe.
constexpr std::size_t kUsualMaxInput = std::size_t{256} << 20;

}  // namespace

std::size_t InputLimit::bytes() const {
    // Reading and decoding a file hold it twice.
    return std::min(maxInput.value_or(kUsualMaxInput), loadingRoom(maxMemory.value_or(SIZE_MAX)) / 2);
}

std::string InputLimit::complaint(std::string_view name) const {
    if (maxMemory && bytes() < maxInput.value_or(kUsualMaxInput))
        return fmt::format("'{}' is too large for the memory limit of {} bytes", name, *maxMemory);
    return fmt::format("'{}' is larger than the input limit of {} bytes", name, bytes());
}

}  // namespace menagerie
