#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

#include "yazoo/bytecode/opcode.hpp"

namespace menagerie::yazoo {

static_assert(std::endian::native == std::endian::little, "bytecode is read and written in the machine's byte order");

/// Bytes in a word. Only files can have narrow words; they are widened as they load.
enum class WordSize : std::uint8_t { Narrow = 4, Wide = 8 };

[[nodiscard]] constexpr std::size_t bytesIn(WordSize size) { return static_cast<std::size_t>(size); }

/// The words that `byteCount` bytes take up.
[[nodiscard]] constexpr std::size_t wordsFor(std::size_t byteCount, WordSize size = WordSize::Wide) {
    return (byteCount + bytesIn(size) - 1) / bytesIn(size);
}

/// The word that `bytes` starts with, which must be there.
[[nodiscard]] inline Word readWord(std::string_view bytes, WordSize size = WordSize::Wide) {
    Word word = 0;
    std::memcpy(&word, bytes.data(), bytesIn(size));
    return size == WordSize::Narrow ? static_cast<std::int32_t>(word) : word;
}

inline void appendWord(std::string& bytes, Word word, WordSize size = WordSize::Wide) {
    bytes.append(reinterpret_cast<const char*>(&word), bytesIn(size));
}

/// Appends the length of `text`, then its bytes, padded with zeros to whole words.
inline void appendText(std::string& bytes, std::string_view text, WordSize size = WordSize::Wide) {
    appendWord(bytes, std::ssize(text), size);
    bytes.append(text).append(wordsFor(text.size(), size) * bytesIn(size) - text.size(), '\0');
}

/// Sets the offset of the jump whose first word is `jump`, so that it lands on `target`.
inline void aimJump(std::string& bytes, std::size_t jump, std::size_t target, WordSize size = WordSize::Wide) {
    const auto offset = static_cast<Word>(target - (jump + 1));
    std::memcpy(&bytes[(jump + 1) * bytesIn(size)], &offset, bytesIn(size));
}

}  // namespace menagerie::yazoo
