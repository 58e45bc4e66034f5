#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace menagerie {

/// Finds the name that a misspelt one was most likely meant to be. Of equally close names, the first wins.
class Suggester {
public:
    explicit Suggester(std::string_view misspelt);

    void consider(std::string_view candidate);
    /// Nothing if no candidate was close enough to be worth a mention.
    [[nodiscard]] const std::optional<std::string>& best() const { return best_; }
    /// "did you mean 'name'?", or an empty text.
    [[nodiscard]] std::string hint() const;

private:
    std::string misspelt_;
    std::size_t distanceToBeat_;
    std::optional<std::string> best_;
};

/// The hint of a `Suggester` that has seen all of `candidates`.
template <typename Names>
[[nodiscard]] std::string didYouMean(std::string_view misspelt, const Names& candidates) {
    Suggester suggester(misspelt);
    for (const auto& candidate : candidates) suggester.consider(candidate);
    return suggester.hint();
}

}  // namespace menagerie
