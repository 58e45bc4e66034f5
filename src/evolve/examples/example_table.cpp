#include "evolve/examples/example_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>
#include <optional>

#include "support/assembly_text.hpp"
#include "support/diagnostic.hpp"
#include "support/suggest.hpp"
#include "table/numbers.hpp"

namespace menagerie::evolve {
namespace {

std::optional<bool> truthOf(const std::string& cell) {
    const std::string word = assembly::lowerCase(cell);
    return word == "true" || word == "false" ? std::optional(word == "true") : std::nullopt;
}

Type typeOfCell(const std::string& cell) {
    if (cell.starts_with('[')) return Type::Vector;
    if (truthOf(cell)) return Type::Boolean;
    return table::isNumber(cell) ? Type::Integer : Type::Text;
}

/// Such as (5) or 5-, which are how some programs write a negative number.
bool isDressedNumber(std::string_view cell) {
    constexpr std::string_view kDressing = "()-+%$ ";
    const std::size_t first = cell.find_first_not_of(kDressing);
    return first != std::string_view::npos &&
           table::isNumber(cell.substr(first, cell.find_last_not_of(kDressing) + 1 - first));
}

class CellReader {
public:
    CellReader(const table::Table& table, std::size_t column)
        : cells_(table.columns[column].cells), numbers_(table, table.columns[column]) {}

    [[nodiscard]] Value read(std::size_t row, Type type) const {
        if (type == Type::Text) return text(row);
        if (cells_[row].empty()) numbers_.refuse(row, "is an empty cell; every case needs all its values");
        if (type == Type::Vector) return vector(row);
        if (type == Type::Boolean) {
            const std::optional<bool> truth = truthOf(cells_[row]);
            if (!truth) numbers_.refuse(row, "is neither true nor false");
            return *truth;
        }
        const std::optional<std::string> plain = numbers_.plain(row);
        if (!plain) numbers_.refuse(row, "marks a missing value; every case needs all its values");
        return integer(row, *plain, "is");
    }

private:
    [[nodiscard]] std::int32_t integer(std::size_t row, std::string_view plain, std::string_view subject) const {
        long double number = 0;
        const bool fits = std::from_chars(plain.data(), plain.data() + plain.size(), number).ec == std::errc{};
        if (!fits || !(number >= INT32_MIN && number <= INT32_MAX))
            numbers_.refuse(row, fmt::format("{} outside the 32-bit range, {} to {}", subject, INT32_MIN, INT32_MAX));
        if (number != std::trunc(number))
            numbers_.refuse(row, fmt::format("{} a fraction; BEAST has only whole numbers", subject));
        return static_cast<std::int32_t>(number);
    }

    [[nodiscard]] Items vector(std::size_t row) const {
        constexpr std::string_view kGaps = " \t\r\n,;";
        std::string_view rest = cells_[row];
        if (!rest.starts_with('[') || !rest.ends_with(']')) numbers_.refuse(row, "is not a vector such as [1 2 3]");
        rest = rest.substr(1, rest.size() - 2);
        Items items;
        for (std::size_t start = rest.find_first_not_of(kGaps); start != std::string_view::npos;) {
            const std::size_t end = rest.find_first_of(kGaps, start);
            const std::string item(rest.substr(start, end - start));
            const std::string subject = fmt::format("has the item {}, which is", printable(item.substr(0, 40)));
            const std::optional<bool> truth = truthOf(item);
            const std::optional<std::string> plain = table::plainNumber(item, '.');
            if (!truth && !plain) numbers_.refuse(row, subject + " not a number");
            items.push_back(truth ? static_cast<std::int32_t>(*truth) : integer(row, *plain, subject));
            start = rest.find_first_not_of(kGaps, end);
        }
        return items;
    }

    [[nodiscard]] std::string text(std::size_t row) const {
        std::string text;
        for (std::string_view rest = cells_[row]; !rest.empty();) {
            const bool isBreak = rest.starts_with("\\n") || rest.starts_with("\r\n");
            text += isBreak ? '\n' : rest.front();
            rest.remove_prefix(isBreak ? 2 : 1);
        }
        return text;
    }

    const std::vector<std::string>& cells_;
    table::NumberReader numbers_;
};

}  // namespace

ExampleTable::ExampleTable(std::string bytes) {
    try {
        table_ = table::read(std::move(bytes));
    } catch (const table::Error& error) {
        throw ErrorAtLine(error.line, error.message);
    }
    if (table_.lines.empty()) throw ErrorAtLine(0, "the table has no rows");
}

std::vector<std::size_t> ExampleTable::findTargets(std::span<const std::string> targets) const {
    const std::vector<std::string> all = names();
    for (const std::string& target : targets) {
        if (std::ranges::find(all, target) != all.end()) continue;
        Suggester suggester(target);
        for (const std::string& name : all) suggester.consider(name);
        throw ErrorAtLine(0, fmt::format("there is no column \"{}\"{}{}", printable(target),
                                         suggester.best() ? "; " : "", suggester.hint()));
    }
    std::vector<std::size_t> found;
    for (std::size_t column = 0; column < all.size(); ++column) {
        if (targets.empty() ? assembly::lowerCase(all[column]).starts_with("output")
                            : std::ranges::find(targets, all[column]) != targets.end()) {
            found.push_back(column);
        }
    }
    if (found.empty()) found.push_back(all.size() - 1);
    return found;
}

Examples ExampleTable::examples(std::span<const std::string> targets) const {
    const std::vector<std::size_t> outputs = findTargets(targets);
    Examples examples;
    for (std::size_t column = 0; column < table_.columns.size(); ++column) {
        const bool isOutput = std::ranges::binary_search(outputs, column);
        const Type type = evidentType(column, isOutput);
        if (!isOutput && type == Type::Text) {
            throw ErrorAtLine(lineOf(0),
                              fmt::format("the column \"{}\" holds text, but an input must be whole numbers, "
                                          "true and false, or vectors such as [1 2 3]",
                                          printable(table_.columns[column].name)));
        }
        (isOutput ? examples.outputs : examples.inputs).push_back(read(column, type));
    }
    return examples;
}

Type ExampleTable::evidentType(std::size_t column, bool mayBeText) const {
    const std::vector<std::string>& cells = table_.columns[column].cells;
    std::map<Type, std::size_t> counts;
    for (const std::string& cell : cells) {
        if (!table::isMissing(cell)) ++counts[typeOfCell(cell)];
    }
    if (counts.empty()) return Type::Integer;
    const Type usual = std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; })->first;
    const auto isWord = [](const std::string& cell) { return !table::isMissing(cell) && !isDressedNumber(cell); };
    const bool hasOddNumbers = counts.contains(Type::Integer) && counts.contains(Type::Text);
    if (hasOddNumbers && std::ranges::none_of(cells, isWord)) return Type::Integer;
    if (!mayBeText || usual == Type::Text) return usual;
    if (usual == Type::Integer && !table::holdsNumbers(table_.columns[column])) return Type::Text;

    // Words among numbers are labels if they recur or are many. Otherwise they are slips, which `read` then names.
    constexpr std::size_t kCellsPerSlip = 10;
    std::map<std::string_view, std::size_t> odd;
    for (const std::string& cell : cells) {
        if (!table::isMissing(cell) && typeOfCell(cell) == Type::Text && ++odd[cell] > 1) return Type::Text;
    }
    return odd.size() > std::max<std::size_t>(1, cells.size() / kCellsPerSlip) ? Type::Text : usual;
}

Column ExampleTable::read(std::size_t column, Type type) const {
    const CellReader reader(table_, column);
    Column typed{table_.columns[column].name, type};
    try {
        for (std::size_t row = 0; row < table_.lines.size(); ++row) typed.cells.push_back(reader.read(row, type));
    } catch (const table::Error& error) {
        throw ErrorAtLine(error.line, fmt::format("row {}: {}", typed.cells.size() + 1, error.message));
    }
    return typed;
}

std::vector<std::string> ExampleTable::names() const {
    std::vector<std::string> all;
    for (const table::Column& column : table_.columns) all.push_back(column.name);
    return all;
}

}  // namespace menagerie::evolve
