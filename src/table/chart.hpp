#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "table/table.hpp"

namespace menagerie::table {

struct Series {
    std::string name;  ///< For the legend; may be empty.
    std::vector<double> x;
    std::vector<double> y;  ///< As long as `x`.
};

struct Chart {
    std::string title;
    std::string xLabel;
    std::string yLabel;
    bool isScatter = false;
    bool logX = false;
    bool logY = false;
    std::vector<Series> series;
};

/// The chart as one `<svg>` element, which can be a file or part of an HTML page. A point that is not finite, or not
/// above zero on a logarithmic axis, leaves a gap. Throws `Error` if that leaves no point.
[[nodiscard]] std::string drawSvg(const Chart& chart, const Poll& poll);

/// `text` as it must be written in XML or HTML to stay text. What XML cannot hold is spelt as in `\1B`.
[[nodiscard]] std::string escapeMarkup(std::string_view text);

}  // namespace menagerie::table
