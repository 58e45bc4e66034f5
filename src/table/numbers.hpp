#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "table/table.hpp"

/// Numbers as people write them in tables: with either decimal sign, and with their thousands set apart.
namespace menagerie::table {

/// `cell` as C would write it, such as "-1234.5", if it is a number with this decimal sign.
[[nodiscard]] std::optional<std::string> plainNumber(std::string_view cell, char decimalSign);
/// Whether it is a number with either decimal sign.
[[nodiscard]] bool isNumber(std::string_view cell);
/// Whether it is empty, or a usual mark for a missing value such as "NA".
[[nodiscard]] bool isMissing(std::string_view cell);
/// Whether it is a word such as "Total", which a last row of sums begins with.
[[nodiscard]] bool isTotalLabel(std::string_view cell);
/// The decimal sign of the cells that can be read in only one way, if there are any and they agree.
[[nodiscard]] std::optional<char> evidentDecimalSign(const Column& column);

/// Whether most of the cells that are filled hold numbers, and none is a code such as "007" that a number would spoil.
[[nodiscard]] bool holdsNumbers(const Column& column);

/// Reads the cells of one column as numbers.
class NumberReader {
public:
    /// Both must outlive the reader.
    NumberReader(const Table& table, const Column& column);

    /// As `plainNumber`; nothing for a missing value. Throws `Error` for text, and for a number such as "1,234" when
    /// nothing tells what its comma means.
    [[nodiscard]] std::optional<std::string> plain(std::size_t row) const;
    /// NaN for a missing value.
    [[nodiscard]] double real(std::size_t row) const;
    /// Throws an `Error` that names the cell and ends with `complaint`.
    [[noreturn]] void refuse(std::size_t row, std::string_view complaint) const;

private:
    const Table& table_;
    const Column& column_;
    std::optional<char> decimalSign_;
};

}  // namespace menagerie::table
