#pragma once

#include <optional>

#include "exporter/block_writer.hpp"
#include "exporter/flow.hpp"

namespace menagerie::exporter {

inline constexpr std::size_t kLargestOpenCode = std::size_t{256} << 10;

/// The program's blocks, written with the greatest insight that it allows in time proportional to its size. The setting
/// is left with what was found out. Nothing if a jump may go anywhere in more than `kLargestOpenCode` bytes.
[[nodiscard]] std::optional<Flow> explore(Setting& setting);

/// Whether the length of an input list is sure to start within its capacity, since no other port sets it.
[[nodiscard]] bool hasOwnLength(const beast::Port& port, const Survey& survey);

[[nodiscard]] std::int32_t kindOfPort(const beast::Port& port);

}  // namespace menagerie::exporter
