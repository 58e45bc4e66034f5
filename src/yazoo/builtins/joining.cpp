#include "yazoo/builtins/joining.hpp"

#include <array>
#include <cfloat>
#include <charconv>
#include <cmath>

namespace menagerie::yazoo {

Text* joinScalars(Heap& heap, std::span<const Value> values, const Text* extended) {
    constexpr std::ptrdiff_t kLongestNumber = 32;
    Text* head = nullptr;
    if (!values.empty() && values[0].kind == Kind::String && values[0].read<Text*>() == extended &&
        viewOf(extended).size() > Text::kLongestShort) {
        head = values[0].read<Text*>();
        values = values.subspan(1);
    }
    std::array<char, 1024> buffer;
    char* end = buffer.data();
    char* const limit = end + buffer.size();
    for (const Value& value : values) {
        if (value.kind == Kind::String) {
            const std::string_view bytes = viewOf(value.read<Text*>());
            if (limit - end < std::ssize(bytes)) return nullptr;
            end = copyBytes(end, bytes);
        } else if (limit - end < kLongestNumber) {
            return nullptr;
        } else if (value.kind == Kind::Slong || value.kind == Kind::Ubyte) {
            end = std::to_chars(end, limit,
                                value.kind == Kind::Slong ? value.read<std::int64_t>() : value.read<std::uint8_t>())
                      .ptr;
        } else if (value.kind == Kind::Double && !std::isnan(value.read<double>())) {
            end = std::to_chars(end, limit, value.read<double>(), std::chars_format::general, DBL_DIG).ptr;
        } else {
            return nullptr;
        }
    }
    const std::string_view joined(buffer.data(), end - buffer.data());
    return head != nullptr ? appendText(heap, head, joined) : makeText(heap, joined);
}

}  // namespace menagerie::yazoo
