#include "yazoo/library/formatting.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "support/utf8.hpp"
#include "yazoo/library/printing.hpp"

namespace menagerie::yazoo {
namespace {

/// What follows a `%`.
struct Conversion {
    std::string_view flags;
    std::size_t width = 0;
    std::optional<std::size_t> precision;
    char letter = 0;

    [[nodiscard]] bool has(char flag) const { return flags.find(flag) != std::string_view::npos; }
};

std::size_t takeCount(std::string_view& rest) {
    constexpr std::size_t kLargestCount = 1000;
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
    conversion.flags = rest.substr(0, rest.find_first_not_of("-+0 "));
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

std::string integerText(const Conversion& conversion, const Number& number) {
    const bool isDecimal = conversion.letter == 'd' || conversion.letter == 'i';
    if (!number.isInteger && !(std::abs(number.real) < 0x1p63)) {
        if (!isDecimal) fail(ErrorCode::NumberOutOfRange, fmt::format("{} does not fit 64 bits", number.real));
        return fmt::format("{:.0f}", number.real);
    }
    const WideInteger integer = number.isInteger ? number.integer : truncated(number);
    const bool hasMinus = isDecimal && integer < 0;
    const std::string pattern = fmt::format("{{:0{}{}}}", std::max<std::size_t>(conversion.precision.value_or(1), 1),
                                            isDecimal ? 'd' : conversion.letter);
    return (hasMinus ? "-" : "") +
           fmt::format(fmt::runtime(pattern), static_cast<std::uint64_t>(hasMinus ? -integer : integer));
}

std::string numberText(const Conversion& conversion, const Number& number) {
    constexpr std::size_t kUsualPrecision = 6;
    if (std::isnan(number.real)) return "nan";
    const std::string pattern =
        fmt::format("{{:.{}{}}}", conversion.precision.value_or(kUsualPrecision), conversion.letter);
    const bool isReal = std::string_view("feEgG").find(conversion.letter) != std::string_view::npos;
    std::string text = isReal ? fmt::format(fmt::runtime(pattern), number.toReal()) : integerText(conversion, number);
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
        const std::string padding(conversion.width - std::min(conversion.width, utf8::length(text)), ' ');
        call.watch(out += conversion.has('-') ? text + padding : padding + text);
    }
    if (next != call.size()) {
        fail(ErrorCode::WrongNumberOfArguments,
             fmt::format("the pattern takes {} value{}, not {}", next - 1, next == 2 ? "" : "s", call.size() - 1));
    }
    return call.ofString(out += rest);
}

}  // namespace menagerie::yazoo
