#include "yazoo/library/formatting.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <span>

#include "support/utf8.hpp"
#include "yazoo/library/printing.hpp"

namespace menagerie::yazoo {
namespace {

constexpr std::size_t kLargestCount = 1000;

/// What follows a `%`.
struct Conversion {
    std::string_view flags;
    std::size_t width = 0;
    std::optional<std::size_t> precision;
    char letter = 0;

    [[nodiscard]] bool has(char flag) const { return std::ranges::find(flags, flag) != flags.end(); }
};

std::size_t takeCount(std::string_view& rest) {
    std::size_t count = 0;
    for (; !rest.empty() && rest[0] >= '0' && rest[0] <= '9'; rest.remove_prefix(1)) {
        count = 10 * count + (rest[0] - '0');
        if (count > kLargestCount)
            fail(ErrorCode::ArgumentOutOfRange, fmt::format("a width or precision is at most {}", kLargestCount));
    }
    return count;
}

Conversion takeConversion(std::string_view& rest) {
    const std::string_view whole = rest;
    Conversion conversion;
    conversion.flags = {rest.begin(), std::ranges::find_if(rest, [](char byte) {
                            return byte != '-' && byte != '+' && byte != '0' && byte != ' ';
                        })};
    rest.remove_prefix(conversion.flags.size());
    conversion.width = takeCount(rest);
    if (rest.starts_with('.')) conversion.precision = takeCount(rest = rest.substr(1));
    if (rest.empty() || std::string_view("dixXobfeEgGs%").find(rest[0]) == std::string_view::npos) {
        fail(ErrorCode::ErrorInArgument,
             fmt::format("the pattern has {}, which is no conversion; write %% for a per cent sign",
                         yazoo::quoted('%' + std::string(whole.substr(0, whole.size() - rest.size() + 1)))));
    }
    conversion.letter = rest[0];
    rest.remove_prefix(1);
    return conversion;
}

std::optional<std::chars_format> styleOf(char letter) {
    if (letter == 'f') return std::chars_format::fixed;
    if (letter == 'e' || letter == 'E') return std::chars_format::scientific;
    return letter == 'g' || letter == 'G' ? std::optional(std::chars_format::general) : std::nullopt;
}

/// What `to_chars` makes of its arguments, in capitals if the conversion's letter is one.
std::string digitsOf(const Conversion& conversion, auto... arguments) {
    // The largest double has 309 digits before the point.
    std::array<char, kLargestCount + 320> digits;
    const std::span<char> written(digits.data(),
                                  std::to_chars(digits.data(), digits.data() + digits.size(), arguments...).ptr);
    if (conversion.letter < 'a') {
        for (char& digit : written) digit = digit < 'a' ? digit : static_cast<char>(digit - 'a' + 'A');
    }
    return {written.data(), written.size()};
}

std::string integerText(const Conversion& conversion, const Number& number) {
    const bool isDecimal = conversion.letter == 'd' || conversion.letter == 'i';
    if (!number.isInteger && !(std::abs(number.real) < 0x1p63)) {
        if (!isDecimal) fail(ErrorCode::NumberOutOfRange, fmt::format("{} does not fit 64 bits", number.real));
        return fmt::format("{:.0f}", number.real);
    }
    const WideInteger integer = number.isInteger ? number.integer : truncated(number);
    const bool hasMinus = isDecimal && integer < 0;
    const int base = isDecimal ? 10 : conversion.letter == 'o' ? 8 : conversion.letter == 'b' ? 2 : 16;
    std::string text = digitsOf(conversion, static_cast<std::uint64_t>(hasMinus ? -integer : integer), base);
    if (conversion.precision > text.size()) text.insert(0, *conversion.precision - text.size(), '0');
    if (hasMinus) text.insert(0, 1, '-');
    return text;
}

std::string numberText(const Conversion& conversion, const Number& number) {
    constexpr std::size_t kUsualPrecision = 6;
    if (std::isnan(number.real)) return "nan";
    const std::optional<std::chars_format> style = styleOf(conversion.letter);
    std::string text = style ? digitsOf(conversion, number.toReal(), *style,
                                        static_cast<int>(conversion.precision.value_or(kUsualPrecision)))
                             : integerText(conversion, number);
    if (text[0] != '-' && (conversion.has('+') || conversion.has(' '))) text.insert(0, conversion.has('+') ? "+" : " ");
    if (conversion.has('0') && !conversion.has('-') && std::isfinite(number.real) && text.size() < conversion.width)
        text.insert(text.find_first_not_of("-+ "), conversion.width - text.size(), '0');
    return text;
}

std::string stringText(const LibraryCall& call, const Conversion& conversion, std::size_t index) {
    std::string text;
    appendAsString(call, text, call.arguments[index]);
    if (!conversion.precision) return text;
    std::size_t end = 0;
    for (std::size_t kept = 0; kept < *conversion.precision && end < text.size(); ++kept)
        end += utf8::decode(std::string_view(text).substr(end)).value_or(utf8::Character{}).size;
    return text.substr(0, end);
}

}  // namespace

Value formatValues(LibraryCall& call) {
    std::string_view rest = call.string(0);
    std::string out;
    std::size_t next = 1;
    for (std::size_t sign = 0; (sign = rest.find('%')) != std::string_view::npos;) {
        out += rest.substr(0, sign);
        const Conversion conversion = takeConversion(rest = rest.substr(sign + 1));
        if (conversion.letter == '%') {
            out += '%';
            continue;
        }
        const std::size_t index = next++;
        if (index >= call.size()) continue;
        const std::string text = conversion.letter == 's'
                                     ? stringText(call, conversion, index)
                                     : numberText(conversion, numberOf(call.arguments[index], index));
        const std::size_t padding =
            conversion.width == 0 ? 0 : conversion.width - std::min(conversion.width, utf8::length(text));
        if (padding > 0 && !conversion.has('-')) out.append(padding, ' ');
        out += text;
        if (padding > 0 && conversion.has('-')) out.append(padding, ' ');
        call.watch(out);
    }
    if (next != call.size()) {
        fail(ErrorCode::WrongNumberOfArguments,
             fmt::format("the pattern takes {} value{}, not {}", next - 1, next == 2 ? "" : "s", call.size() - 1));
    }
    return call.ofString(out += rest);
}

}  // namespace menagerie::yazoo
