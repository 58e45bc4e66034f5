#pragma once

#include <string>

namespace menagerie {

/// Turns the bytes of a text file into UTF-8 without a byte order mark. UTF-16 is known by its mark or by its zero
/// bytes; other bytes that are not UTF-8 are read as Windows-1252. Line ends are left as they are.
[[nodiscard]] std::string decodeText(std::string bytes);

}  // namespace menagerie
