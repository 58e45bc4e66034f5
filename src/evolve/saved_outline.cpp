#include "evolve/saved_outline.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "evolve/search/tidy.hpp"
#include "outline/well_formed.hpp"
#include "support/diagnostic.hpp"
#include "support/utf8.hpp"

namespace menagerie::evolve {
namespace {

/// Takes `sign` and a number off the front of `rest`, if they are there.
void takeNumber(std::string_view& rest, char sign, auto& number) {
    if (!rest.starts_with(sign)) return;
    const auto [end, error] = std::from_chars(rest.data() + 1, rest.data() + rest.size(), number);
    if (error == std::errc{}) rest.remove_prefix(static_cast<std::size_t>(end - rest.data()));
}

outline::Node readNode(std::string_view word) {
    const std::string_view name = word.substr(0, word.find_first_of(":="));
    const auto* const info = std::ranges::find(outline::kKinds, name, &outline::KindInfo::name);
    outline::Node node{static_cast<outline::Kind>(info - outline::kKinds.begin())};
    std::string_view rest = word.substr(name.size());
    takeNumber(rest, ':', node.slot);
    takeNumber(rest, '=', node.value);
    if (info == outline::kKinds.end() || !rest.empty())
        throw Error(fmt::format("\"{}\" is not part of a program", printable(word.substr(0, 40))));
    return node;
}

outline::Code loadCode(const Json& saved) {
    const std::string_view text = saved.get_ref<const std::string&>();
    outline::Code code;
    for (std::size_t start = 0; start < text.size();) {
        const std::size_t end = std::min(text.find(' ', start), text.size());
        code.push_back(readNode(text.substr(start, end - start)));
        start = end + 1;
    }
    return code;
}

void requireWellFormed(const outline::Outline& outline) {
    if (const std::optional<std::string> flaw = findFlaw(outline)) throw Error(*flaw);
}

outline::Role roleOf(const Json& saved) {
    return static_cast<outline::Role>(wholeNumber(saved, static_cast<std::uint8_t>(outline::Role::Output)));
}

}  // namespace

std::string dump(const Json& json) { return json.dump(-1, ' ', true, Json::error_handler_t::replace); }

std::string saveCode(const outline::Code& code) {
    std::string text;
    for (const outline::Node& node : code) {
        text.append(text.empty() ? "" : " ").append(infoOf(node.kind).name);
        if (node.slot != 0) text += fmt::format(":{}", node.slot);
        if (node.value != 0) text += fmt::format("={}", node.value);
    }
    return text;
}

outline::Code loadGenome(const Json& saved, outline::Outline frame) {
    frame.main = loadCode(saved);
    requireWellFormed(frame);
    if (std::ranges::any_of(frame.main, [](outline::Node node) { return node.kind > outline::Kind::Stop; }) ||
        blockDepth(frame.main) > kDeepestBlocks)
        throw Error("a program is not one that the search could have made");
    return std::move(frame.main);
}

Json saveChampion(const Champion& champion) { return {saveCode(champion.code), champion.errors, champion.distance}; }

Champion loadChampion(const Json& saved, const outline::Outline& frame) {
    return {loadGenome(saved.at(0), frame), wholeNumber<std::size_t>(saved.at(1)), saved.at(2).get<double>()};
}

Json saveOutline(const outline::Outline& outline) {
    Json saved{{"variables", Json::array()},
               {"lists", Json::array()},
               {"texts", Json::array()},
               {"routines", Json::array()},
               {"code", saveCode(outline.main)}};
    for (const outline::Variable& variable : outline.variables)
        saved["variables"].push_back({variable.name, variable.role});
    for (const outline::List& list : outline.lists)
        saved["lists"].push_back({list.name, list.role, list.capacity, list.length});
    for (const outline::Routine& routine : outline.routines) saved["routines"].push_back(saveCode(routine.code));
    // JSON cannot hold every text, so a byte is saved as the character of its number.
    for (const std::string& text : outline.texts) {
        std::string characters;
        for (const char byte : text) utf8::append(characters, static_cast<unsigned char>(byte));
        saved["texts"].push_back(characters);
    }
    return saved;
}

outline::Outline loadOutline(const Json& saved) {
    outline::Outline outline;
    for (const Json& variable : saved.at("variables"))
        outline.variables.push_back({variable.at(0), roleOf(variable.at(1))});
    for (const Json& list : saved.at("lists"))
        outline.lists.push_back({list.at(0), roleOf(list.at(1)), wholeNumber<std::int32_t>(list.at(2)),
                                 wholeNumber<std::int32_t>(list.at(3))});
    for (const Json& characters : saved.at("texts")) {
        std::string& text = outline.texts.emplace_back();
        std::string_view rest = characters.get_ref<const std::string&>();
        while (const auto character = utf8::decode(rest)) {
            text += static_cast<char>(character->codePoint);
            rest.remove_prefix(character->size);
        }
    }
    for (const Json& routine : saved.at("routines")) outline.routines.push_back({"", loadCode(routine)});
    outline.main = loadCode(saved.at("code"));
    requireWellFormed(outline);
    return outline;
}

}  // namespace menagerie::evolve
