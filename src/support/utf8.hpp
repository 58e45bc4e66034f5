#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace menagerie::utf8 {

struct Character {
    char32_t codePoint = 0;
    std::size_t size = 1;  ///< In bytes.
};

[[nodiscard]] constexpr bool isContinuation(char byte) { return (byte & 0xC0) == 0x80; }

/// The first character of `text`; nothing if it is cut short, overlong, a surrogate or above U+10FFFF.
[[nodiscard]] std::optional<Character> decode(std::string_view text);

[[nodiscard]] bool isValid(std::string_view text);

/// The number of characters, in which each byte that is not valid UTF-8 counts as one.
[[nodiscard]] std::size_t length(std::string_view text);

void append(std::string& text, char32_t codePoint);

}  // namespace menagerie::utf8
