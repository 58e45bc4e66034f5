#include "table/chart.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <limits>
#include <unordered_set>

#include "support/diagnostic.hpp"
#include "support/utf8.hpp"
#include "table/axis.hpp"

namespace menagerie::table {
namespace {

// In pixels. The picture grows around the plotting area to make room for its texts.
constexpr double kAreaWidth = 620;
constexpr double kAreaHeight = 360;
constexpr double kLineHeight = 20;
constexpr double kLetterWidth = 8;
constexpr double kGap = 8;

/// Okabe and Ito's colours, which people with any kind of colour vision can tell apart.
constexpr std::array kColours{"#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"};

double widthOf(std::string_view text) { return kLetterWidth * static_cast<double>(utf8::length(text)); }

bool isDrawn(const Chart& chart, double x, double y) {
    return std::isfinite(x) && std::isfinite(y) && (!chart.logX || x > 0) && (!chart.logY || y > 0);
}

Axis axisFor(const Chart& chart, std::vector<double> Series::*values, bool isLogarithmic) {
    double lowest = std::numeric_limits<double>::infinity();
    double highest = -lowest;
    for (const Series& series : chart.series) {
        for (std::size_t index = 0; index < series.x.size(); ++index) {
            if (!isDrawn(chart, series.x[index], series.y[index])) continue;
            lowest = std::min(lowest, (series.*values)[index]);
            highest = std::max(highest, (series.*values)[index]);
        }
    }
    if (lowest > highest) throw Error{0, "there is no point that can be drawn"};
    return {lowest, highest, isLogarithmic};
}

class Drawing {
public:
    explicit Drawing(const Chart& chart)
        : chart_(chart), x_(axisFor(chart, &Series::x, chart.logX)), y_(axisFor(chart, &Series::y, chart.logY)) {
        for (const Axis::Tick& tick : y_.ticks()) left_ = std::max(left_, widthOf(tick.label));
        left_ = std::max(left_ + 2 * kGap + (chart.yLabel.empty() ? 0 : kLineHeight + kGap),
                         widthOf(x_.ticks().front().label) / 2);
        top_ = chart.title.empty() ? kLineHeight : 2.5 * kLineHeight;
    }

    std::string draw(const Poll& poll) && {
        open();
        drawGrid();
        drawTexts();
        for (std::size_t number = 0; number < chart_.series.size(); ++number) drawSeries(number, poll);
        return std::move(out_ += "</svg>\n");
    }

private:
    template <typename... Arguments>
    void add(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
        // Not `format_to`: under Clang it names a function that a fmt built by GCC does not export.
        out_ += fmt::format(format, std::forward<Arguments>(arguments)...);
    }

    void addText(double x, double y, std::string_view attributes, std::string_view text) {
        if (!text.empty()) add("<text x=\"{:.1f}\" y=\"{:.1f}\" {}>{}</text>\n", x, y, attributes, escapeMarkup(text));
    }

    [[nodiscard]] double across(double fraction) const { return left_ + fraction * kAreaWidth; }
    [[nodiscard]] double down(double fraction) const { return top_ + (1 - fraction) * kAreaHeight; }

    void open() {
        double right = widthOf(x_.ticks().back().label) / 2 + kLineHeight;
        double height = down(0) + (chart_.xLabel.empty() ? 1.5 : 3) * kLineHeight;
        double legendEnd = top_;
        for (const Series& series : chart_.series) {
            if (series.name.empty()) continue;
            right = std::max(right, widthOf(series.name) + 2.5 * kLineHeight);
            height = std::max(height, legendEnd += kLineHeight);
        }
        add(R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0:.0f}" height="{1:.0f}" viewBox="0 0 {0:.0f} {1:.0f}")"
            " font-family=\"sans-serif\" font-size=\"13\" fill=\"#222\" role=\"img\">\n",
            across(1) + right, height);
        if (!chart_.title.empty()) add("<title>{}</title>\n", escapeMarkup(chart_.title));
        out_ += "<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n";
    }

    void drawGrid() {
        const std::vector<Axis::Tick> columns = x_.ticks();
        std::string lines;
        double labelledUpTo = -kAreaWidth;
        for (const auto& [fraction, label] : columns) {
            lines += fmt::format("M{:.1f} {:.1f}v{}", across(fraction), top_, kAreaHeight);
            if (across(fraction) - widthOf(label) / 2 < labelledUpTo) continue;
            labelledUpTo = across(fraction) + widthOf(label) / 2 + kGap;
            addText(across(fraction), down(0) + kLineHeight, R"(text-anchor="middle")", label);
        }
        for (const auto& [fraction, label] : y_.ticks()) {
            lines += fmt::format("M{:.1f} {:.1f}h{}", left_, down(fraction), kAreaWidth);
            addText(left_ - kGap, down(fraction) + kGap / 2, R"(text-anchor="end")", label);
        }
        add("<path d=\"{}\" fill=\"none\" stroke=\"#e4e4e4\"/>\n", lines);
        add("<path d=\"M{:.1f} {:.1f}v{}h{}\" fill=\"none\" stroke=\"#666\"/>\n", left_, top_, kAreaHeight, kAreaWidth);
    }

    void drawTexts() {
        addText(across(0.5), 1.5 * kLineHeight, R"(text-anchor="middle" font-size="17")", chart_.title);
        addText(across(0.5), down(0) + 2.3 * kLineHeight, R"(text-anchor="middle")", chart_.xLabel);
        addText(-down(0.5), kLineHeight, R"svg(text-anchor="middle" transform="rotate(-90)")svg", chart_.yLabel);
    }

    void drawSeries(std::size_t number, const Poll& poll) {
        const Series& series = chart_.series[number];
        // Once the colours have run out, lines are told apart by their dashes.
        const std::size_t round = chart_.isScatter ? 0 : number / kColours.size();
        add(R"(<g fill="none" stroke="{}" stroke-width="{}" stroke-linecap="round" stroke-linejoin="round"{}>)",
            kColours[number % kColours.size()], chart_.isScatter ? 6 : 2,
            round == 0 ? "" : fmt::format(R"( stroke-dasharray="{} 5")", 8 / round));
        drawPoints(series, poll);
        if (!series.name.empty()) {
            legendY_ += kLineHeight;
            add("<path d=\"M{:.1f} {:.1f}h{}\"/>", across(1) + (chart_.isScatter ? 3 : 1.5) * kGap,
                top_ + legendY_ - kLineHeight / 2, chart_.isScatter ? 0.01 : kLineHeight);
        }
        out_ += "</g>\n";
        addText(across(1) + 2 * kLineHeight, top_ + legendY_ - kLineHeight / 4, R"(text-anchor="start")", series.name);
    }

    void drawPoints(const Series& series, const Poll& poll) {
        // Viewers refuse a very long attribute.
        constexpr std::size_t kPointsInPath = 10'000;
        std::unordered_set<std::string> dots;
        std::string previous;
        std::size_t points = 0;
        out_ += "<path d=\"";
        for (std::size_t index = 0; index < series.x.size(); ++index) {
            poll();
            if (!isDrawn(chart_, series.x[index], series.y[index])) {
                previous.clear();
                continue;
            }
            std::string point = fmt::format("{:.1f} {:.1f}", across(x_.fractionOf(series.x[index])),
                                            down(y_.fractionOf(series.y[index])));
            if (chart_.isScatter ? !dots.insert(point).second : point == previous) continue;
            // A line of almost no length, with round ends, is a dot.
            add(fmt::runtime(chart_.isScatter || previous.empty() ? "M{}h.01" : "L{}"), point);
            if (++points % kPointsInPath == 0) add("\"/>\n<path d=\"M{}", point);
            previous = std::move(point);
        }
        out_ += "\"/>";
    }

    const Chart& chart_;
    Axis x_;
    Axis y_;
    double left_ = 0;
    double top_ = 0;
    double legendY_ = 0;
    std::string out_;
};

}  // namespace

std::string drawSvg(const Chart& chart, const Poll& poll) { return Drawing(chart).draw(poll); }

std::string escapeMarkup(std::string_view text) {
    std::string escaped;
    for (const char character : printable(text)) {
        switch (character) {
            case '&': escaped += "&amp;"; break;
            case '<': escaped += "&lt;"; break;
            case '>': escaped += "&gt;"; break;
            case '"': escaped += "&quot;"; break;
            default: escaped += character;
        }
        // XML forbids U+FFFE and U+FFFF, so they become the replacement character.
        if (escaped.ends_with("\xEF\xBF\xBE") || escaped.ends_with("\xEF\xBF\xBF")) escaped.back() = '\xBD';
    }
    return escaped;
}

}  // namespace menagerie::table
