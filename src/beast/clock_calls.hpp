#pragma once

#include <cstdint>
#include <ctime>
#include <optional>

namespace menagerie::beast {

/// The result of the built-in system call 0, `minor` at the time `now`; nothing if there is no such call.
[[nodiscard]] std::optional<std::int32_t> clockCall(std::int8_t minor, std::time_t now);

}  // namespace menagerie::beast
