#include "table/numbers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <limits>

#include "support/diagnostic.hpp"

namespace menagerie::table {
namespace {

bool isDigit(char character) { return character >= '0' && character <= '9'; }

bool take(std::string_view& text, std::string_view prefix) {
    if (!text.starts_with(prefix)) return false;
    text.remove_prefix(prefix.size());
    return true;
}

/// Moves the digits at the start of `text` to `plain`, and returns their number.
std::size_t takeDigits(std::string_view& text, std::string& plain) {
    const auto count = static_cast<std::size_t>(std::ranges::find_if_not(text, isDigit) - text.begin());
    plain += text.substr(0, count);
    text.remove_prefix(count);
    return count;
}

bool takeThousandsSign(std::string_view& text, char decimalSign) {
    // After the other decimal sign: a space, an apostrophe of either kind, and two spaces that do not break.
    const std::array<std::string_view, 6> signs{decimalSign == '.' ? "," : ".", " ", "'", "\u2019", "\u00A0", "\u202F"};
    return std::ranges::any_of(signs, [&](std::string_view sign) { return take(text, sign); });
}

bool equalsInAnyCase(std::string_view text, std::string_view lowerCase) {
    return std::ranges::equal(text, lowerCase, {},
                              [](char letter) { return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter; });
}

bool isCode(std::string_view cell) {
    constexpr std::size_t kLongestInteger = 20;
    return cell.size() > 1 && (cell[0] == '0' || cell.size() > kLongestInteger) && std::ranges::all_of(cell, isDigit);
}

}  // namespace

std::optional<std::string> plainNumber(std::string_view cell, char decimalSign) {
    std::string plain;
    if (!take(cell, "+") && (take(cell, "-") || take(cell, "\u2212"))) plain += '-';
    if (equalsInAnyCase(cell, "inf") || equalsInAnyCase(cell, "infinity")) return plain + "inf";

    const bool startsWithZero = cell.starts_with('0');
    std::size_t digits = takeDigits(cell, plain);
    const bool mayHaveGroups = digits >= 1 && digits <= 3 && !startsWithZero;
    while (mayHaveGroups && !cell.empty() && takeThousandsSign(cell, decimalSign)) {
        if (takeDigits(cell, plain) != 3) return std::nullopt;
    }
    if (take(cell, {&decimalSign, 1})) digits += takeDigits(cell, plain += '.');
    if (digits == 0) return std::nullopt;
    if (take(cell, "e") || take(cell, "E")) {
        plain += !take(cell, "+") && take(cell, "-") ? "e-" : "e";
        if (takeDigits(cell, plain) == 0) return std::nullopt;
    }
    return cell.empty() ? std::optional(std::move(plain)) : std::nullopt;
}

bool isNumber(std::string_view cell) { return plainNumber(cell, '.') || plainNumber(cell, ','); }

bool isMissing(std::string_view cell) {
    constexpr std::array<std::string_view, 8> kMarks{"", "na", "n/a", "#n/a", "nan", "null", "-", "?"};
    return std::ranges::any_of(kMarks, [&](std::string_view mark) { return equalsInAnyCase(cell, mark); });
}

bool isTotalLabel(std::string_view cell) {
    constexpr std::array<std::string_view, 5> kLabels{"total", "totals", "total:", "grand total", "sum"};
    return std::ranges::any_of(kLabels, [&](std::string_view label) { return equalsInAnyCase(cell, label); });
}

std::optional<char> evidentDecimalSign(const Column& column) {
    std::optional<char> evident;
    for (const std::string& cell : column.cells) {
        if (cell.find_first_of(".,") == std::string::npos) continue;
        const bool withPoint = plainNumber(cell, '.').has_value();
        if (withPoint == plainNumber(cell, ',').has_value()) continue;
        const char sign = withPoint ? '.' : ',';
        if (evident.value_or(sign) != sign) return std::nullopt;
        evident = sign;
    }
    return evident;
}

bool holdsNumbers(const Column& column) {
    if (column.isMarkedText) return false;
    std::size_t numbers = 0;
    std::size_t words = 0;
    for (const std::string& cell : column.cells) {
        if (isCode(cell)) return false;
        if (isNumber(cell)) {
            ++numbers;
        } else if (!isMissing(cell)) {
            ++words;
        }
    }
    return words == 0 || numbers > words;
}

NumberReader::NumberReader(const Table& table, const Column& column)
    : table_(table),
      column_(column),
      decimalSign_(table.decimalSignWasGiven ? std::nullopt : evidentDecimalSign(column)) {
    if (!decimalSign_) decimalSign_ = table.decimalSign;
}

std::optional<std::string> NumberReader::plain(std::size_t row) const {
    const std::string& cell = column_.cells[row];
    std::optional<std::string> number = plainNumber(cell, decimalSign_.value_or('.'));
    if (!number && isMissing(cell)) return std::nullopt;
    if (!number) refuse(row, isNumber(cell) ? "has another decimal sign than the rest" : "is not a number");
    if (decimalSign_ || cell.find(',') == std::string::npos) return number;

    // Semicolons are what spreadsheets use where the comma is taken.
    std::optional<std::string> withComma = plainNumber(cell, ',');
    if (withComma && table_.separator != ';') refuse(row, "has a comma that could mark decimals or thousands");
    return withComma ? withComma : number;
}

double NumberReader::real(std::size_t row) const {
    double value = std::numeric_limits<double>::quiet_NaN();
    const std::optional<std::string> text = plain(row);
    if (text && std::from_chars(text->data(), text->data() + text->size(), value).ec != std::errc{})
        refuse(row, "does not fit a double");
    return value;
}

void NumberReader::refuse(std::size_t row, std::string_view complaint) const {
    constexpr std::size_t kLongestShown = 60;
    throw Error{table_.lines[row],
                fmt::format("\"{}\" in the column \"{}\" {}", printable(column_.cells[row].substr(0, kLongestShown)),
                            printable(column_.name.substr(0, kLongestShown)), complaint)};
}

}  // namespace menagerie::table
