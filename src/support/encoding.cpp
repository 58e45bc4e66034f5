#include "support/encoding.hpp"

#include <array>
#include <bit>
#include <optional>
#include <string_view>

#include "support/utf8.hpp"

namespace menagerie {
namespace {

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";
constexpr char32_t kReplacement = 0xFFFD;

/// Bytes 0x80 to 0x9F of Windows-1252; every other byte is its own code point.
constexpr std::array<char16_t, 32> kWindows1252{0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021,
                                                0x02C6, 0x2030, 0x0160, 0x2039, 0x0152, 0x008D, 0x017D, 0x008F,
                                                0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
                                                0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};

std::optional<std::endian> utf16Order(std::string_view bytes) {
    if (bytes.starts_with("\xFF\xFE")) return std::endian::little;
    if (bytes.starts_with("\xFE\xFF")) return std::endian::big;
    if (bytes.size() % 2 != 0) return std::nullopt;

    // Without a mark, the ASCII characters of a program give it away: their high bytes are zero.
    const std::string_view sample = bytes.substr(0, 512);
    std::array<std::size_t, 2> zeros{};
    for (std::size_t index = 0; index < sample.size(); ++index) zeros[index % 2] += sample[index] == 0 ? 1 : 0;
    const auto holdsHighBytes = [&](std::size_t side) {
        return zeros[side] > sample.size() / 4 && zeros[1 - side] <= zeros[side] / 16;
    };
    if (holdsHighBytes(1)) return std::endian::little;
    if (holdsHighBytes(0)) return std::endian::big;
    return std::nullopt;
}

std::string fromUtf16(std::string_view bytes, std::endian order) {
    const std::size_t high = order == std::endian::little ? 1 : 0;
    const auto unitAt = [&](std::size_t offset) -> char32_t {
        if (offset + 2 > bytes.size()) return kReplacement;
        return static_cast<unsigned char>(bytes[offset + high]) << 8 |
               static_cast<unsigned char>(bytes[offset + 1 - high]);
    };
    std::string text;
    for (std::size_t offset = 0; offset < bytes.size(); offset += 2) {
        char32_t codePoint = unitAt(offset);
        if ((codePoint & 0xFC00) == 0xD800 && (unitAt(offset + 2) & 0xFC00) == 0xDC00) {
            offset += 2;
            codePoint = 0x10000 + ((codePoint & 0x3FF) << 10 | (unitAt(offset) & 0x3FF));
        } else if ((codePoint & 0xF800) == 0xD800) {
            codePoint = kReplacement;
        }
        utf8::append(text, codePoint);
    }
    return text;
}

std::string fromWindows1252(std::string_view bytes) {
    std::string text;
    for (const char character : bytes) {
        const auto byte = static_cast<unsigned char>(character);
        utf8::append(text, byte >= 0x80 && byte < 0xA0 ? kWindows1252[byte - 0x80] : byte);
    }
    return text;
}

}  // namespace

std::string decodeText(std::string bytes) {
    if (const auto order = utf16Order(bytes)) bytes = fromUtf16(bytes, *order);
    if (bytes.starts_with(kUtf8Mark)) bytes.erase(0, kUtf8Mark.size());
    if (!utf8::isValid(bytes)) return fromWindows1252(bytes);
    return bytes;
}

}  // namespace menagerie
