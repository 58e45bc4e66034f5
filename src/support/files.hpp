#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <system_error>
#include <variant>

namespace menagerie {

/// Stops a file without an end, such as /dev/zero, from taking all memory.
inline constexpr std::size_t kLargestFile = std::size_t{1} << 31;

using FileContents = std::variant<std::string, std::error_code>;

/// All of a file, pipe or device. More than `maxBytes` is `std::errc::file_too_large`.
[[nodiscard]] FileContents readFile(const std::string& path, std::size_t maxBytes = kLargestFile);

/// As `readFile`, from an open descriptor.
[[nodiscard]] FileContents readAll(int descriptor, std::size_t maxBytes = kLargestFile);

/// Replaces a file, which stays whole if the write fails or the process is killed. Symbolic links are followed and
/// permissions kept. Devices, pipes and the process's own standard output are written in place.
[[nodiscard]] std::error_code writeFile(const std::string& path, std::string_view bytes);

/// Writes all of `bytes` to an open descriptor.
[[nodiscard]] std::error_code writeAll(int descriptor, std::string_view bytes);

}  // namespace menagerie
