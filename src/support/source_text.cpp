#include "support/source_text.hpp"

#include <algorithm>
#include <utility>

namespace menagerie {

SourceText::SourceText(std::string name, std::string text) : name_(std::move(name)), text_(std::move(text)) {
    lineStarts_.push_back(0);
    for (std::size_t offset = 0; offset < text_.size(); ++offset) {
        const bool ends = text_[offset] == '\n' || (text_[offset] == '\r' && text_[offset + 1] != '\n');
        if (ends) lineStarts_.push_back(offset + 1);
    }
}

Location SourceText::locate(std::size_t offset) const {
    offset = std::min(offset, text_.size());
    const auto line = std::ranges::upper_bound(lineStarts_, offset) - lineStarts_.begin();
    const std::size_t start = lineStarts_[line - 1];
    const auto startsCharacter = [](char byte) { return (byte & 0xC0) != 0x80; };
    Location location;
    location.file = name_;
    location.line = line;
    location.column = 1 + std::count_if(text_.data() + start, text_.data() + offset, startsCharacter);
    location.lineText = text_.substr(start, text_.find_first_of("\r\n", start) - start);
    return location;
}

}  // namespace menagerie
