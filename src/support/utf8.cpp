#include "support/utf8.hpp"

#include <array>
#include <bit>

namespace menagerie::utf8 {
namespace {

/// The lowest code point that needs each number of bytes.
constexpr std::array<char32_t, 5> kLowest{0, 0, 0x80, 0x800, 0x10000};

}  // namespace

std::optional<Character> decode(std::string_view text) {
    if (text.empty()) return std::nullopt;
    const auto lead = static_cast<unsigned char>(text[0]);
    const auto size = static_cast<std::size_t>(std::countl_one(lead));
    if (size == 0) return Character{lead, 1};
    if (size == 1 || size >= kLowest.size() || size > text.size()) return std::nullopt;
    char32_t codePoint = lead & (0x7FU >> size);
    for (const char byte : text.substr(1, size - 1)) {
        if (!isContinuation(byte)) return std::nullopt;
        codePoint = codePoint << 6 | (byte & 0x3F);
    }
    const bool surrogate = codePoint >= 0xD800 && codePoint <= 0xDFFF;
    if (codePoint < kLowest[size] || codePoint > 0x10FFFF || surrogate) return std::nullopt;
    return Character{codePoint, size};
}

bool isValid(std::string_view text) {
    while (const auto character = decode(text)) text.remove_prefix(character->size);
    return text.empty();
}

std::size_t length(std::string_view text) {
    std::size_t count = 0;
    for (; !text.empty(); ++count) text.remove_prefix(decode(text).value_or(Character{}).size);
    return count;
}

void append(std::string& text, char32_t codePoint) {
    std::size_t size = kLowest.size() - 1;
    while (codePoint < kLowest[size]) --size;
    const unsigned leadMark = size == 1 ? 0 : 0xFF00U >> size;
    text += static_cast<char>(leadMark | codePoint >> 6 * (size - 1));
    while (--size > 0) text += static_cast<char>(0x80 | (codePoint >> 6 * (size - 1) & 0x3F));
}

}  // namespace menagerie::utf8
