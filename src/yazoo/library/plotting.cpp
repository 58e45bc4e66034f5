#include <fmt/core.h>

#include <array>
#include <numeric>

#include "support/files.hpp"
#include "table/chart.hpp"
#include "yazoo/library/library_call.hpp"

namespace menagerie::yazoo {
namespace {

std::vector<double> coordinatesIn(const LibraryCall& call, std::size_t argument) {
    std::vector<double> numbers;
    for (const Value& value : call.indices(argument)) {
        if (!isNumeric(value.kind)) {
            fail(ErrorCode::NotNumeric,
                 fmt::format("argument {} {} is not a list of numbers", argument + 1, subject(argument)));
        }
        numbers.push_back(loadNumber(value.kind, value.address).toReal());
    }
    return numbers;
}

/// The first list is x, unless it is the only one or has a name.
std::vector<table::Series> seriesIn(const LibraryCall& call) {
    const bool hasX = call.size() > 2 && call.arguments[1].kind != Kind::String;
    const std::vector<double> x = hasX ? coordinatesIn(call, 1) : std::vector<double>{};
    std::vector<table::Series> all;
    for (std::size_t index = hasX ? 2 : 1; index < call.size(); ++index) {
        table::Series& series = all.emplace_back();
        if (call.arguments[index].kind == Kind::String && index + 1 < call.size()) series.name = call.string(index++);
        series.y = coordinatesIn(call, index);
        series.x = x;
        if (!hasX) {
            series.x.resize(series.y.size());
            std::iota(series.x.begin(), series.x.end(), 1.0);
        } else if (x.size() != series.y.size()) {
            fail(ErrorCode::MismatchedIndices, fmt::format("argument {} {} has {} numbers, but there are {} for x",
                                                           index + 1, subject(index), series.y.size(), x.size()));
        }
    }
    return all;
}

Value plot(LibraryCall& call) {
    const Value text = Value::ofText(nullptr);
    const Value off = Value::ofInteger(0);
    const Options options = call.options(
        {{"title", text}, {"x_label", text}, {"y_label", text}, {"scatter", off}, {"log_x", off}, {"log_y", off}});
    const std::string file = call.fileName(0, "write");
    const table::Chart chart{options.text("title"),   options.text("x_label"), options.text("y_label"),
                             options.flag("scatter"), options.flag("log_x"),   options.flag("log_y"),
                             seriesIn(call)};
    try {
        const std::string svg = table::drawSvg(chart, [&] { call.space.checkStop(); });
        if (const std::error_code problem = writeFile(file, svg)) failOnPath("write", file, problem.message());
    } catch (const table::Error& error) {
        fail(ErrorCode::ArgumentOutOfRange, error.message);
    }
    return Value::ofVoid();
}

constexpr auto kPlottingEntries = std::to_array<LibraryEntry>({
    {"plot(file, [x,] [name,] y...; title, x_label, y_label, scatter, log_x, log_y)",
     "Writes a line or scatter chart as SVG. A string before a list names it in the legend.", plot, 2,
     LibraryEntry::kAny},
});

}  // namespace

LibraryEntries plottingEntries() { return kPlottingEntries; }

}  // namespace menagerie::yazoo
