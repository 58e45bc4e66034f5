#include "beast/image.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace menagerie::beast {

std::vector<std::int32_t> itemsOfList(Span span, Variables& variables) {
    const auto valueAt = [&](std::int32_t offset) {
        const Cell cell = variables.find(span.first + offset);
        return cell ? *cell.value : 0;
    };
    std::vector<std::int32_t> items(std::clamp(valueAt(0), 0, span.count - 1));
    for (std::int32_t offset = 0; std::int32_t & item : items) item = valueAt(++offset);
    return items;
}

std::optional<std::int32_t> Port::valueAt(std::int32_t offset) const {
    if (isList && offset == 0 && behavior == Behavior::Input) {
        return static_cast<std::int32_t>(std::min<std::int64_t>(std::ssize(values), span.count - 1));
    }
    const std::int32_t item = offset - (isList ? 1 : 0);
    if (item < 0 || item >= std::ssize(values)) return std::nullopt;
    return values[item];
}

Limits Image::limits() const {
    std::int64_t needed = kDefaultLimits.memory;
    for (const auto& [first, named] : names) needed = std::max(needed, std::int64_t{first} + named.span.count);
    return {limitChoices.memory.value_or(needed), limitChoices.strings.value_or(kDefaultLimits.strings),
            limitChoices.stringLength.value_or(kDefaultLimits.stringLength)};
}

std::string Image::nameOf(std::int32_t index) const {
    if (auto found = names.upper_bound(index); found != names.begin()) {
        const auto& [name, span, isList] = (--found)->second;
        const std::int64_t offset = std::int64_t{index} - span.first;
        if (offset < span.count) return span.isArray || offset > 0 ? fmt::format("{}[{}]", name, offset) : name;
    }
    return fmt::format("${}", index);
}

void Image::connect(Machine& machine) const {
    for (const Port& port : ports) {
        for (std::int32_t offset = 0; offset < port.span.count && !machine.failure; ++offset) {
            const std::int32_t index = port.span.first + offset;
            machine.setBehavior(index, port.behavior);
            if (const auto value = port.valueAt(offset)) machine.setValue({index}, *value);
        }
    }
}

}  // namespace menagerie::beast
