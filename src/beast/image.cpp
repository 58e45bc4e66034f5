#include "beast/image.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace menagerie::beast {

Limits Image::limits() const {
    std::int64_t needed = kDefaultLimits.memory;
    for (const auto& [first, named] : names) needed = std::max(needed, std::int64_t{first} + named.span.count);
    return {limitChoices.memory.value_or(needed), limitChoices.strings.value_or(kDefaultLimits.strings),
            limitChoices.stringLength.value_or(kDefaultLimits.stringLength)};
}

std::string Image::nameOf(std::int32_t index) const {
    if (auto found = names.upper_bound(index); found != names.begin()) {
        const auto& [name, span] = (--found)->second;
        const std::int64_t offset = std::int64_t{index} - span.first;
        if (offset < span.count) return span.isArray ? fmt::format("{}[{}]", name, offset) : name;
    }
    return fmt::format("${}", index);
}

void Image::connect(Machine& machine) const {
    for (const Port& port : ports) {
        for (std::int32_t offset = 0; offset < port.span.count && !machine.failure; ++offset) {
            const std::int32_t index = port.span.first + offset;
            machine.setBehavior(index, port.behavior);
            if (static_cast<std::size_t>(offset) < port.values.size()) machine.setValue({index}, port.values[offset]);
        }
    }
}

}  // namespace menagerie::beast
