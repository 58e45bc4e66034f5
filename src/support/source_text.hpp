#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "support/diagnostic.hpp"

namespace menagerie {

/// A named text that can turn byte offsets into lines and columns. LF, CR and CRLF all end a line.
class SourceText {
public:
    SourceText(std::string name, std::string text);

    [[nodiscard]] const std::string& name() const { return name_; }
    [[nodiscard]] const std::string& text() const { return text_; }
    [[nodiscard]] Location locate(std::size_t offset) const;
    /// Both from 1. Unlike `locate`, this takes no longer on a very long line.
    [[nodiscard]] std::pair<std::size_t, std::size_t> lineAndColumn(std::size_t offset) const;

private:
    struct Position {
        std::size_t line = 1;
        std::size_t column = 1;
        std::size_t lineStart = 0;
    };

    [[nodiscard]] Position positionOf(std::size_t offset) const;
    /// Moves `position`, which is that of `first`, on to `last`.
    [[nodiscard]] Position advance(Position position, std::size_t first, std::size_t last) const;

    std::string name_;
    std::string text_;
    std::vector<Position> strides_;  ///< At equal distances, so that short lines take no more memory than long ones.
};

}  // namespace menagerie
