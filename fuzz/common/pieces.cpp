#include "common/pieces.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <utility>

namespace menagerie::fuzz {
namespace {

Pieces linesOf(std::string_view text) {
    Pieces lines;
    for (std::size_t start = 0; start < text.size(); start += lines.back().size()) {
        lines.emplace_back(text.substr(start, text.find('\n', start) - start)) += '\n';
    }
    return lines;
}

bool isInWord(unsigned char character) { return std::isalnum(character) != 0 || character == '_'; }

/// The first name or number that ends after some place in `text`; empty at its end if there is none.
std::string_view someWord(std::string_view text, Random& random) {
    const auto* first = std::find_if(text.begin() + below(text.size() + 1, random), text.end(), isInWord);
    const auto* const last = std::find_if_not(first, text.end(), isInWord);
    while (first != text.begin() && first != last && isInWord(first[-1])) --first;
    return {first, last};
}

std::string replaceWord(std::string_view text, std::string_view replacement, Random& random) {
    const std::string_view word = someWord(text, random);
    return std::string(text).replace(word.data() - text.data(), word.size(), replacement);
}

}  // namespace

std::string join(const Pieces& pieces) {
    std::string whole;
    for (const std::string& piece : pieces) whole += piece;
    return whole;
}

std::string rearrange(Pieces pieces, Random& random) {
    if (pieces.empty()) return {};
    std::string& one = pieces[below(pieces.size(), random)];
    std::string& other = pieces[below(pieces.size(), random)];
    switch (below(4, random)) {
        case 0: one.clear(); break;
        case 1: one += other; break;
        case 2: one = other; break;
        default: std::swap(one, other);
    }
    return join(pieces);
}

std::string splice(Pieces pieces, const Pieces& donor, Random& random) {
    constexpr std::size_t kMostPieces = 6;
    const std::size_t first = below(donor.size() + 1, random);
    const std::size_t count = std::min(1 + below(kMostPieces, random), donor.size() - first);
    pieces.insert(pieces.begin() + below(pieces.size() + 1, random), donor.begin() + first,
                  donor.begin() + first + count);
    return join(pieces);
}

std::string mutateText(std::string_view text, Random& random) {
    switch (below(3, random)) {
        case 0: return rearrange(linesOf(text), random);
        case 1: return replaceWord(text, someWord(text, random), random);
        default: return replaceWord(text, std::to_string(awkwardInteger(random)), random);
    }
}

std::string crossText(std::string_view text, std::string_view donor, Random& random) {
    if (below(3, random) == 0) return replaceWord(text, someWord(donor, random), random);
    return splice(linesOf(text), linesOf(donor), random);
}

std::int64_t awkwardInteger(Random& random) {
    constexpr std::array kBits{7, 8, 15, 16, 31, 32, 53, 62, 63};
    if (below(2, random) == 0) return static_cast<std::int64_t>(below(10, random)) - 2;
    const std::uint64_t edge = (std::uint64_t{1} << kBits[below(kBits.size(), random)]) + below(3, random) - 1;
    return static_cast<std::int64_t>(below(3, random) == 0 ? 0 - edge : edge);
}

}  // namespace menagerie::fuzz
