#include "support/source_text.hpp"

#include <algorithm>
#include <utility>

#include "support/utf8.hpp"

namespace menagerie {
namespace {

constexpr std::size_t kStride = 128;

}  // namespace

SourceText::SourceText(std::string name, std::string text) : name_(std::move(name)), text_(std::move(text)) {
    strides_.reserve(text_.size() / kStride + 1);
    strides_.emplace_back();
    for (std::size_t end = kStride; end <= text_.size(); end += kStride)
        strides_.push_back(advance(strides_.back(), end - kStride, end));
}

Location SourceText::locate(std::size_t offset) const {
    const auto [line, column, start] = positionOf(offset);
    return {name_, line, column, text_.substr(start, text_.find_first_of("\r\n", start) - start), ""};
}

std::pair<std::size_t, std::size_t> SourceText::lineAndColumn(std::size_t offset) const {
    const Position position = positionOf(offset);
    return {position.line, position.column};
}

SourceText::Position SourceText::positionOf(std::size_t offset) const {
    offset = std::min(offset, text_.size());
    return advance(strides_[offset / kStride], offset - offset % kStride, offset);
}

SourceText::Position SourceText::advance(Position position, std::size_t first, std::size_t last) const {
    for (std::size_t offset = first; offset < last; ++offset) {
        if (text_[offset] == '\n' || (text_[offset] == '\r' && text_[offset + 1] != '\n')) {
            position = {position.line + 1, 1, offset + 1};
        } else if (!utf8::isContinuation(text_[offset])) {
            ++position.column;
        }
    }
    return position;
}

}  // namespace menagerie
