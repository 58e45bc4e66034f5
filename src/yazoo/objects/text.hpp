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

/// As `memcpy`, which for the few bytes that most strings have takes less time than a call. Returns the end.
[[gnu::always_inline]] inline char* copyBytes(char* target, std::string_view bytes) {
    const std::size_t size = bytes.size();
    const auto copyEnds = [&](auto width) {
        std::memcpy(target, bytes.data(), sizeof width);
        std::memcpy(target + size - sizeof width, bytes.data() + size - sizeof width, sizeof width);
    };
    if (size > 16) {
        std::memcpy(target, bytes.data(), size);
    } else if (size >= 8) {
        copyEnds(std::uint64_t{});
    } else if (size >= 4) {
        copyEnds(std::uint32_t{});
    } else if (size >= 2) {
        copyEnds(std::uint16_t{});
    } else if (size == 1) {
        *target = bytes[0];
    }
    return target + size;
}

[[nodiscard]] inline bool haveSameBytes(const Text* left, const Text* right) {
    const std::string_view first = viewOf(left);
    const std::string_view second = viewOf(right);
    if (first.size() != second.size()) return false;
    return first.empty() || (first[0] == second[0] && (first.size() == 1 || left == right || first == second));
}

[[nodiscard]] inline Text* allocateShortText(Heap& heap, std::size_t length) {
    auto* text = heap.allocate<Text>(Kind::Text, static_cast<std::uint32_t>(length), sizeof(Text) + length);
    text->bytes = reinterpret_cast<char*>(text + 1);
    return text;
}

[[nodiscard]] inline Text* makeText(Heap& heap, std::string_view bytes) {
    if (bytes.size() > Text::kLongestShort) return makeLongText(heap, bytes);
    Text* const text = allocateShortText(heap, bytes.size());
    copyBytes(text->bytes, bytes);
    return text;
}

/// `head` followed by `tail`. Appending to the last result again and again takes amortised constant time a byte.
[[nodiscard]] Text* appendText(Heap& heap, Text* head, std::string_view tail);

}  // namespace menagerie::yazoo
