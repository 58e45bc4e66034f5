#include "outline/name_pool.hpp"

#include <fmt/core.h>

#include <utility>

#include "support/assembly_text.hpp"
#include "support/utf8.hpp"

namespace menagerie::outline {
namespace {

bool isLegalName(std::string_view text) { return assembly::isName(text) && !text.starts_with('.'); }

/// Joins the stretches that may be part of a name with underscores.
std::string legalNameFrom(std::string_view text) {
    std::string name;
    for (bool isAfterGap = false; !text.empty();) {
        const auto decoded = utf8::decode(text);
        const std::string character(text.substr(0, decoded ? decoded->size : 1));
        text.remove_prefix(character.size());
        if (!assembly::isName("_" + character)) {
            isAfterGap = !name.empty();
            continue;
        }
        if (std::exchange(isAfterGap, false)) name += '_';
        name += character;
    }
    if (name.empty()) return "unnamed";
    return isLegalName(name) ? name : "_" + name;
}

}  // namespace

std::string NamePool::take(std::string_view text) {
    const std::string stem = legalNameFrom(text);
    std::string name = stem;
    while (!taken_.insert(name).second) name = fmt::format("{}_{}", stem, ++repeats_[stem] + 1);
    return name;
}

std::vector<std::string> NamePool::takeAll(std::span<const std::string> texts) {
    std::vector<std::string> names(texts.size());
    for (std::size_t index = 0; index < texts.size(); ++index) {
        if (isLegalName(texts[index]) && taken_.insert(texts[index]).second) names[index] = texts[index];
    }
    for (std::size_t index = 0; index < texts.size(); ++index) {
        if (names[index].empty()) names[index] = take(texts[index]);
    }
    return names;
}

}  // namespace menagerie::outline
