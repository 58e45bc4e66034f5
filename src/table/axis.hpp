#pragma once

#include <string>
#include <vector>

namespace menagerie::table {

/// One scale of a chart. It ends on round numbers.
class Axis {
public:
    struct Tick {
        double fraction;
        std::string label;
    };

    /// For values from `lowest` to `highest`, which are finite, and above zero if the axis is logarithmic.
    Axis(double lowest, double highest, bool isLogarithmic);

    /// How far along the axis a value lies, from 0 to 1.
    [[nodiscard]] double fractionOf(double value) const;
    [[nodiscard]] std::vector<Tick> ticks() const;

private:
    bool isLogarithmic_;
    double step_ = 1;
    // Both ends are counted in steps, so that no difference overflows.
    double first_ = 0;
    double last_ = 1;
};

}  // namespace menagerie::table
