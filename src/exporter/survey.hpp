#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "beast/image.hpp"
#include "exporter/range.hpp"

namespace menagerie::exporter {

/// BEAST variables that belong together: those of one name or port, or of several that overlap.
struct Region {
    Range cells;
    std::string name;
    bool isArray = false;
    int inputs = 0;  ///< The ports in it.
    int outputs = 0;
};

/// What one look at each instruction shows. It only steers the analysis, which is right even for code that was missed.
struct Survey {
    explicit Survey(const beast::Image& image);

    /// The number of the region that has the variable.
    [[nodiscard]] std::optional<std::size_t> regionOf(std::int64_t index) const;
    /// Whether the variables can be one array: they lie in one region, or all in none.
    [[nodiscard]] bool isUniform(Range cells) const;

    std::vector<bool> startsBlock;          ///< By address.
    std::vector<std::int32_t> tracked;      ///< The variables whose values are worth following, in rising order.
    std::vector<std::int32_t> jumpHolders;  ///< Those that computed jumps read, in rising order.
    std::vector<std::int64_t> thresholds;   ///< Where the bounds of values in loops are likely to lie, in rising order.
    std::vector<Region> regions;            ///< In rising order.
};

/// All the variables of a port.
[[nodiscard]] Range cellsOf(const beast::Port& port);
/// The same without the length of a list.
[[nodiscard]] Range itemsOf(const beast::Port& port);

}  // namespace menagerie::exporter
