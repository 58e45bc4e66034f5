#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "yazoo/bytecode/loaded_script.hpp"
#include "yazoo/bytecode/words.hpp"

namespace menagerie::yazoo::testing {

using Words = std::vector<Word>;

inline std::string bytesOf(const Words& words, WordSize size = WordSize::Wide) {
    std::string bytes;
    for (const Word word : words) appendWord(bytes, word, size);
    return bytes;
}

/// Throws if `text` does not compile.
inline LoadedScript load(std::string text) {
    return std::get<LoadedScript>(loadSource(SourceText("p.zoo", std::move(text))));
}

inline std::string repeated(std::string_view text, std::size_t times) {
    std::string result;
    while (times-- > 0) result += text;
    return result;
}

}  // namespace menagerie::yazoo::testing
