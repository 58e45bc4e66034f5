#include "yazoo/objects/text.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "yazoo/objects/script_error.hpp"

namespace menagerie::yazoo {
namespace {

LongText* allocateLongText(Heap& heap, std::size_t length) {
    if (length > kMaxCount) fail(ErrorCode::OutOfMemory, fmt::format("a string holds at most {} bytes", kMaxCount));
    return heap.allocate<LongText>(Kind::Text, static_cast<std::uint32_t>(length));
}

Text* join(Heap& heap, std::string_view head, std::string_view tail, std::size_t spare) {
    LongText* const text = allocateLongText(heap, head.size() + tail.size());
    heap.resizeBuffer(*text, text->count + spare, 0);
    text->owner = text;
    text->used = text->count;
    std::ranges::copy(tail, std::ranges::copy(head, text->bytes).out);
    return text;
}

}  // namespace

Text* makeLongText(Heap& heap, std::string_view bytes) { return join(heap, bytes, {}, 0); }

Text* appendText(Heap& heap, Text* head, std::string_view tail) {
    const std::size_t length = viewOf(head).size() + tail.size();
    if (length <= Text::kLongestShort) {
        Text* const text = allocateShortText(heap, length);
        std::ranges::copy(tail, std::ranges::copy(viewOf(head), text->bytes).out);
        return text;
    }
    if (head != nullptr && !head->isShort()) {
        LongText* const owner = static_cast<LongText*>(head)->owner;
        if (owner->used == head->count && length <= Heap::bufferBytes(*owner)) {
            LongText* const text = allocateLongText(heap, length);
            text->bytes = owner->bytes;
            text->owner = owner;
            std::ranges::copy(tail, owner->bytes + owner->used);
            owner->used = length;
            return text;
        }
    }
    return join(heap, viewOf(head), tail, length / 2);
}

}  // namespace menagerie::yazoo
