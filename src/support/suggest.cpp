#include "support/suggest.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace menagerie {
namespace {

/// Nobody types a longer name by hand, and comparing takes quadratic time.
constexpr std::size_t kLongestName = 64;

bool sameLetter(char left, char right) {
    const auto lower = [](char letter) { return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter; };
    return lower(left) == lower(right);
}

/// Insertions, deletions, replacements and swaps of neighbours; a change of case is free.
std::size_t editDistance(std::string_view left, std::string_view right) {
    using Row = std::array<unsigned char, kLongestName + 1>;
    Row twoBack{};
    Row previous{};
    Row row{};
    std::iota(row.begin(), row.end(), 0);
    for (std::size_t i = 1; i <= left.size(); ++i) {
        twoBack = previous;
        previous = row;
        row[0] = static_cast<unsigned char>(i);
        for (std::size_t j = 1; j <= right.size(); ++j) {
            const int replace = previous[j - 1] + (sameLetter(left[i - 1], right[j - 1]) ? 0 : 1);
            int cost = std::min({replace, previous[j] + 1, row[j - 1] + 1});
            if (i > 1 && j > 1 && sameLetter(left[i - 1], right[j - 2]) && sameLetter(left[i - 2], right[j - 1])) {
                cost = std::min(cost, twoBack[j - 2] + 1);
            }
            row[j] = static_cast<unsigned char>(cost);
        }
    }
    return row[right.size()];
}

}  // namespace

Suggester::Suggester(std::string_view misspelt)
    : misspelt_(misspelt), distanceToBeat_(std::min<std::size_t>(misspelt.size() / 3, 3) + 1) {}

void Suggester::consider(std::string_view candidate) {
    const std::size_t longer = std::max(candidate.size(), misspelt_.size());
    const std::size_t shorter = std::min(candidate.size(), misspelt_.size());
    if (longer > kLongestName || longer - shorter >= distanceToBeat_ || candidate == misspelt_) return;
    const std::size_t distance = editDistance(misspelt_, candidate);
    if (distance >= distanceToBeat_) return;
    distanceToBeat_ = distance;
    best_ = candidate;
}

std::string Suggester::hint() const { return best_ ? "did you mean '" + *best_ + "'?" : ""; }

}  // namespace menagerie
