#include "support/source_text.hpp"

#include <algorithm>
#include <utility>

#include "support/utf8.hpp"

namespace menagerie {
namespace {

/// Bytes between the running counts of characters.
constexpr std::size_t kStride = 128;

}  // namespace

SourceText::SourceText(std::string name, std::string text) : name_(std::move(name)), text_(std::move(text)) {
    lineStarts_.push_back(0);
    std::size_t characters = 0;
    for (std::size_t offset = 0; offset <= text_.size(); ++offset) {
        if (offset % kStride == 0) charactersBeforeStride_.push_back(characters);
        if (!utf8::isContinuation(text_[offset])) ++characters;
        const bool ends = text_[offset] == '\n' || (text_[offset] == '\r' && text_[offset + 1] != '\n');
        if (ends) lineStarts_.push_back(offset + 1);
    }
}

Location SourceText::locate(std::size_t offset) const {
    const auto [line, column] = lineAndColumn(offset);
    const std::size_t start = lineStarts_[line - 1];
    return {name_, line, column, text_.substr(start, text_.find_first_of("\r\n", start) - start), ""};
}

std::pair<std::size_t, std::size_t> SourceText::lineAndColumn(std::size_t offset) const {
    offset = std::min(offset, text_.size());
    const auto line = std::ranges::upper_bound(lineStarts_, offset) - lineStarts_.begin();
    return {line, 1 + charactersBefore(offset) - charactersBefore(lineStarts_[line - 1])};
}

std::size_t SourceText::charactersBefore(std::size_t offset) const {
    const std::size_t rest = offset % kStride;
    const char* const end = text_.data() + offset;
    return charactersBeforeStride_[offset / kStride] + rest - std::count_if(end - rest, end, utf8::isContinuation);
}

}  // namespace menagerie
