#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>
#include "support/allowance.hpp"

/// Tables of text and numbers, as CSV, TSV or space-separated files. This component knows none of the machines.
namespace menagerie::table {

/// Thrown for a file or a value that cannot be used.
struct Error {
    std::size_t line = 0;  ///< From 1; 0 if it is about no one line.
    std::string message;
};

/// Called now and then during long work. It may throw.
using Poll = std::function<void()>;

struct Column {
    std::string name;
    std::vector<std::string> cells;  ///< Without their quotes, or the spaces around them.
    /// Its cells are text even where they look like numbers, since the file marks one so.
    bool isMarkedText = false;
};

struct Table {
    std::vector<Column> columns;
    std::vector<std::size_t> lines;  ///< Where each row begins in the file, from 1.
    char separator = ',';
    /// The decimal sign that the caller gave, or else the one that the table's numbers agree on.
    std::optional<char> decimalSign;
    bool decimalSignWasGiven = false;
};

struct ReadOptions {
    std::optional<char> separator;    ///< A space stands for any run of spaces and tabs.
    std::optional<char> decimalSign;  ///< '.' or ','.
    /// Whether a row names the columns; if not, they are column1 and so on. Left open, a row of numbers does not.
    std::optional<bool> hasHeader;
    Allowance allowance{};
};

/// The table in the bytes of a file, in any encoding that `decodeText` knows. Titles, comments, blank rows and a
/// last row of totals are left out. Throws `Error`.
[[nodiscard]] Table read(std::string bytes, const ReadOptions& options = {});

/// The bytes of a file from which `read` gives the same names and cells. A column that `isMarkedText` is written so
/// that no spreadsheet takes a cell for a formula; the cells of any other must be numbers.
[[nodiscard]] std::string write(const std::vector<Column>& columns, char separator, const Poll& poll);

/// The separator that is usual for a file of this name.
[[nodiscard]] char separatorFor(std::string_view fileName);

}  // namespace menagerie::table
