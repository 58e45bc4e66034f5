#include "table/table.hpp"

#include <algorithm>

#include "common/pieces.hpp"
#include "table/chart.hpp"
#include "table/numbers.hpp"
#include "table/records.hpp"

namespace menagerie::fuzz {
namespace {

constexpr auto kNoPoll = [] {};

/// Half of all inputs are read with some option. Their size chooses, so that a finding can be repeated.
table::ReadOptions optionsFor(std::size_t size) {
    table::ReadOptions options;
    if (size % 8 == 1) options.separator = table::kSeparators[size / 8 % table::kSeparators.size()];
    if (size % 8 == 3) options.decimalSign = size % 16 == 3 ? ',' : '.';
    if (size % 8 > 5) options.hasHeader = size % 8 == 6;
    return options;
}

std::string cellsOf(const std::vector<table::Column>& columns) {
    std::string text;
    for (const table::Column& column : columns) text += "[" + column.name + "]" + join(column.cells);
    return text;
}

void requireRoundTrip(std::vector<table::Column> columns, char separator) {
    for (table::Column& column : columns) column.isMarkedText = true;
    const std::string written = table::write(columns, separator, kNoPoll);
    try {
        requireSame("a written table reads back changed", cellsOf(columns), cellsOf(table::read(written).columns));
    } catch (const table::Error& error) {
        found("a written table is refused: " + error.message);
    }
}

void drawNumbers(const table::Table& read, std::size_t choice) {
    table::Chart chart;
    chart.isScatter = choice % 2 == 0;
    chart.logX = choice % 3 == 0;
    chart.logY = choice % 5 == 0;
    for (const table::Column& column : read.columns) {
        if (!table::holdsNumbers(column)) continue;
        const table::NumberReader reader(read, column);
        std::vector<double> numbers;
        for (std::size_t row = 0; row < column.cells.size(); ++row) numbers.push_back(reader.real(row));
        chart.series.push_back({column.name, chart.series.empty() ? numbers : chart.series[0].y, numbers});
    }
    if (table::drawSvg(chart, kNoPoll).find("<script") != std::string::npos) found("a name has become markup");
}

}  // namespace

void test(std::string_view input) {
    try {
        const table::Table read = table::read(std::string(input), optionsFor(input.size()));
        for (const table::Column& column : read.columns) {
            if (column.cells.size() != read.lines.size()) found("a column has a length of its own");
        }
        const auto isBlank = [](const table::Column& column) { return std::ranges::count(column.cells, "") > 0; };
        if (!std::ranges::all_of(read.columns, isBlank)) {
            requireRoundTrip(read.columns, table::kSeparators[input.size() % table::kSeparators.size()]);
        }
        drawNumbers(read, input.size());
    } catch (const table::Error& error) {
        if (error.message.empty()) found("a table is refused without a reason");
    }
}

std::string mutate(std::string_view input, Random& random) { return mutateText(input, random); }

std::string cross(std::string_view input, std::string_view donor, Random& random) {
    return crossText(input, donor, random);
}

}  // namespace menagerie::fuzz
