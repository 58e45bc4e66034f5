#pragma once

#include <cstring>
#include <string_view>

#include "yazoo/objects/cell.hpp"
#include "yazoo/objects/heap.hpp"

namespace menagerie::yazoo {

/// The bytes of a string; `count` is their number. They never change, so copying a string copies a pointer.
/// A null `Text*` is the undefined string.
struct Text : Cell {
    char* bytes;

    [[nodiscard]] bool isShort() const { return count <= kLongestShort; }
    /// Up to this many bytes follow the cell's fields.
    static constexpr std::size_t kLongestShort = Heap::kLargestCell - 16;
};

/// A text whose bytes are in a buffer, which it may share with shorter texts that it was appended to.
struct LongText : Text {
    LongText* owner;
    std::size_t used;  ///< In the owner: the length of the longest text in its buffer.
};

[[nodiscard]] inline std::string_view viewOf(const Text* text) {
    return text == nullptr ? std::string_view{} : std::string_view{text->bytes, text->count};
}

[[nodiscard]] Text* makeLongText(Heap& heap, std::string_view bytes);

[[nodiscard]] inline Text* allocateShortText(Heap& heap, std::size_t length) {
    auto* text = heap.allocate<Text>(Kind::Text, static_cast<std::uint32_t>(length), sizeof(Text) + length);
    text->bytes = reinterpret_cast<char*>(text + 1);
    return text;
}

[[nodiscard]] inline Text* makeText(Heap& heap, std::string_view bytes) {
    if (bytes.size() > Text::kLongestShort) return makeLongText(heap, bytes);
    Text* const text = allocateShortText(heap, bytes.size());
    if (!bytes.empty()) std::memcpy(text->bytes, bytes.data(), bytes.size());
    return text;
}

/// `head` followed by `tail`. Appending to the last result again and again takes amortised constant time a byte.
[[nodiscard]] Text* appendText(Heap& heap, Text* head, std::string_view tail);

}  // namespace menagerie::yazoo
