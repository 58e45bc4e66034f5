#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "evolve/examples/examples.hpp"

namespace menagerie::evolve {

/// How a column of text is made of items, so that the search deals with integers alone. An item is a number, which is
/// printed in decimal, or the code of a word.
struct TextForm {
    enum class Shape : std::uint8_t {
        Label,     ///< One word, whose code is its number.
        Single,    ///< One item.
        Sequence,  ///< Any number of items.
    };

    /// Unless the shape is Label, word n has the code `kFirstWord + n`, and the numbers lie above the last of them.
    static constexpr std::int32_t kFirstWord = INT32_MIN;
    static constexpr std::int32_t kFirstNumber = kFirstWord + 4096;

    Shape shape = Shape::Label;
    std::vector<std::string> words{};  ///< A Label's first is empty, for a program that chooses none.
    std::string prefix{};
    std::string separator{};
    std::string suffix{};

    [[nodiscard]] std::int32_t codeOfWord(std::size_t number) const {
        return static_cast<std::int32_t>(number) + (shape == Shape::Label ? 0 : kFirstWord);
    }
    /// Nothing if an item is neither a word nor a number.
    [[nodiscard]] std::optional<std::string> render(std::span<const std::int32_t> items) const;
};

struct EncodedText {
    TextForm form;
    std::vector<Items> cells;  ///< Each renders as the text that it was made from.
};

/// The simplest form that all of a column's cells have. Throws `Error` if `labelsOnly` leaves none.
[[nodiscard]] EncodedText encodeText(const Column& column, bool labelsOnly);

}  // namespace menagerie::evolve
