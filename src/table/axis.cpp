#include "table/axis.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace menagerie::table {
namespace {

/// 1, 2 or 5 times a power of ten.
double roundStep(double atLeast) {
    const double power = std::pow(10, std::floor(std::log10(atLeast)));
    for (const double factor : {1, 2, 5}) {
        if (factor * power >= atLeast) return factor * power;
    }
    return 10 * power;
}

}  // namespace

Axis::Axis(double lowest, double highest, bool isLogarithmic) : isLogarithmic_(isLogarithmic) {
    constexpr double kMostSteps = 8;
    if (isLogarithmic) {
        lowest = std::log10(lowest);
        highest = std::log10(highest);
    }
    // A step must be large enough to tell two labels apart.
    const double magnitude = std::max(std::abs(lowest), std::abs(highest));
    const double finest = std::max(magnitude * 1e-12, 1e-300);
    double wanted = highest / kMostSteps - lowest / kMostSteps;
    if (lowest == highest) wanted = magnitude == 0 ? 1 : magnitude / kMostSteps;
    step_ = roundStep(std::max(wanted, isLogarithmic ? 1 : finest));
    first_ = std::floor(lowest / step_);
    last_ = std::ceil(highest / step_);
    if (first_ == last_) {
        --first_;
        ++last_;
    }
}

double Axis::fractionOf(double value) const {
    return ((isLogarithmic_ ? std::log10(value) : value) / step_ - first_) / (last_ - first_);
}

std::vector<Axis::Tick> Axis::ticks() const {
    constexpr int kPlainDigits = 7;
    const int steps = static_cast<int>(last_ - first_);
    const int digits = 2 + static_cast<int>(std::log10(std::max(std::abs(first_), std::abs(last_)) * 5));
    std::vector<Tick> ticks;
    for (int index = 0; index <= steps; ++index) {
        const double position = (first_ + index) * step_ + 0.0;  // Adding zero takes the sign off a zero.
        ticks.push_back({static_cast<double>(index) / steps,
                         fmt::format("{:.{}g}", isLogarithmic_ ? std::pow(10, position) : position,
                                     std::max(digits, kPlainDigits))});
    }
    return ticks;
}

}  // namespace menagerie::table
