#include "values.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <limits>
#include <string>

namespace menagerie::cli {
namespace {

template <typename Number>
std::optional<Number> parseNumber(std::string_view text) {
    Number number{};
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc{} || end != text.data() + text.size()) return std::nullopt;
    return number;
}

}  // namespace

std::optional<std::uint64_t> parseCount(std::string_view text) { return parseNumber<std::uint64_t>(text); }

std::optional<std::uint32_t> parseDepth(std::string_view text) {
    const std::uint64_t depth = parseCount(text).value_or(0);
    if (depth < 1 || depth > kLargestMaxDepth) return std::nullopt;
    return static_cast<std::uint32_t>(depth);
}

std::optional<double> parseSeconds(std::string_view text) {
    const std::optional<double> seconds = parseNumber<double>(text);
    return seconds && std::isfinite(*seconds) && *seconds > 0 ? seconds : std::nullopt;
}

std::optional<std::size_t> parseSize(std::string_view text) {
    const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789."));
    std::string unit(text.substr(digits.size()));
    std::ranges::transform(unit, unit.begin(), [](unsigned char letter) { return std::toupper(letter); });

    double bytes = parseNumber<double>(digits).value_or(0);
    const std::size_t power = unit.empty() ? std::string_view::npos : std::string_view("KMGT").find(unit[0]);
    if (power != std::string_view::npos) {
        bytes *= std::pow(1024.0, power + 1);
        unit.erase(0, unit.ends_with("IB") ? 2 : 1);
    }
    const bool fits = bytes >= 1 && bytes < static_cast<double>(std::numeric_limits<std::ptrdiff_t>::max());
    if (!fits || (!unit.empty() && unit != "B")) return std::nullopt;
    return static_cast<std::size_t>(bytes);
}

std::optional<Engine> parseEngine(std::string_view text) {
    if (text == "auto") return Engine::Auto;
    if (text == "interp") return Engine::Interp;
    if (text == "jit") return Engine::Jit;
    return std::nullopt;
}

std::optional<std::size_t> parseWordSize(std::string_view text) {
    return text == "4" || text == "8" ? parseNumber<std::size_t>(text) : std::nullopt;
}

}  // namespace menagerie::cli
