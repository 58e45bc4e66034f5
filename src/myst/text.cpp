#include "myst/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "myst/stopped.hpp"

namespace menagerie::myst {
namespace {

using Take = std::function<void(std::string_view)>;

void writeScalar(const Value& value, bool isItem, const Take& take) {
    switch (value.kind()) {
        case Kind::Boolean: take(value.isTrue() ? "true" : "false"); break;
        case Kind::Integer: take(std::to_string(value.asInteger())); break;
        case Kind::Float: take(textOf(value.asReal())); break;
        case Kind::Symbol:
            if (isItem) take(":");
            take(value.bytes());
            break;
        case Kind::String:
            if (isItem) take("\"");
            take(value.bytes());
            if (isItem) take("\"");
            break;
        default: take("nil");
    }
}

}  // namespace

std::string textOf(double real) {
    if (std::isnan(real)) return "nan";
    std::string text = fmt::format("{}", real);
    if (std::isfinite(real) && text.find('.') == std::string::npos)
        text.insert(std::min(text.find('e'), text.size()), ".0");
    return text;
}

void writeText(const Value& value, const StopSignal& stop, const Take& take) {
    struct Open {
        const Value* collection;
        std::size_t next = 0;
    };
    std::vector<Open> open;
    const auto begin = [&](const Value& it) {
        if (!isCollection(it.kind())) return writeScalar(it, !open.empty(), take);
        take(it.kind() == Kind::Map ? "{" : "[");
        open.push_back({&it});
    };
    for (begin(value); !open.empty(); throwIfStopped(stop)) {
        const bool isMap = open.back().collection->kind() == Kind::Map;
        const std::vector<Value>& items = open.back().collection->collection().items;
        const std::size_t place = open.back().next++;
        if (place == items.size()) {
            take(isMap ? "}" : "]");
            open.pop_back();
        } else {
            if (place > 0) take(isMap && place % 2 == 1 ? ": " : ", ");
            begin(items[place]);
        }
    }
}

}  // namespace menagerie::myst
