#include "yazoo/syntax/number.hpp"

#include <algorithm>
#include <charconv>

namespace menagerie::yazoo {
namespace {

std::size_t skipDigits(std::string_view text, std::size_t from) {
    while (from < text.size() && text[from] >= '0' && text[from] <= '9') ++from;
    return from;
}

/// The length of the exponent that `text` starts with, or 0.
std::size_t exponentLength(std::string_view text) {
    if (text.size() < 2 || (text[0] != 'e' && text[0] != 'E')) return 0;
    const std::size_t digits = text[1] == '+' || text[1] == '-' ? 2 : 1;
    const std::size_t end = skipDigits(text, digits);
    return end > digits ? end : 0;
}

/// For a literal that is out of range, which `from_chars` reports alike at both ends.
bool isAboveOne(std::string_view mantissa, std::string_view exponent) {
    constexpr std::int64_t kHuge = std::int64_t{1} << 48;
    std::int64_t power = 0;
    for (const char digit : exponent) {
        if (digit >= '0' && digit <= '9') power = std::min(power * 10 + (digit - '0'), kHuge);
    }
    if (exponent.find('-') != std::string_view::npos) power = -power;
    const auto point = static_cast<std::int64_t>(skipDigits(mantissa, 0));
    const auto firstDigit = static_cast<std::int64_t>(mantissa.find_first_not_of("0."));
    return point - firstDigit + power > 0;
}

}  // namespace

std::optional<NumberLiteral> scanNumber(std::string_view text) {
    using Kind = NumberLiteral::Kind;
    const std::size_t wholeEnd = skipDigits(text, 0);
    const bool hasPoint = text.substr(wholeEnd).starts_with('.');
    const std::string_view mantissa = text.substr(0, hasPoint ? skipDigits(text, wholeEnd + 1) : wholeEnd);
    if (mantissa.empty() || mantissa == ".") return std::nullopt;
    const std::string_view exponent = text.substr(mantissa.size(), exponentLength(text.substr(mantissa.size())));

    NumberLiteral number{.length = mantissa.size() + exponent.size()};
    const char* const end = text.data() + number.length;
    if (number.length == wholeEnd && std::from_chars(text.data(), end, number.integer).ec == std::errc{}) return number;
    // Unlike strtod, from_chars pays no heed to the host program's locale.
    if (std::from_chars(text.data(), end, number.real).ec == std::errc{}) {
        number.kind = Kind::Double;
    } else {
        number.kind = isAboveOne(mantissa, exponent) ? Kind::TooLarge : Kind::TooSmall;
    }
    return number;
}

}  // namespace menagerie::yazoo
