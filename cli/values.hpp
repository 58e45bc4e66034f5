#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "support/run_options.hpp"

// The values of options. Each function returns nothing unless all of `text` is such a value.

namespace menagerie::cli {

/// A whole decimal number, zero or more.
[[nodiscard]] std::optional<std::uint64_t> parseCount(std::string_view text);
/// A whole number from 1 to `kLargestMaxDepth`.
[[nodiscard]] std::optional<std::uint32_t> parseDepth(std::string_view text);
/// A finite number above zero.
[[nodiscard]] std::optional<double> parseSeconds(std::string_view text);
/// A number of bytes above zero, as in `4096`, `64M` or `1.5GB`. The units are powers of 1024.
[[nodiscard]] std::optional<std::size_t> parseSize(std::string_view text);
[[nodiscard]] std::optional<Engine> parseEngine(std::string_view text);
[[nodiscard]] std::optional<std::size_t> parseWordSize(std::string_view text);

}  // namespace menagerie::cli
