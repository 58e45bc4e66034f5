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
    [[nodiscard]] std::size_t charactersBefore(std::size_t offset) const;

    std::string name_;
    std::string text_;
    std::vector<std::size_t> lineStarts_;
    std::vector<std::size_t> charactersBeforeStride_;
};

}  // namespace menagerie
