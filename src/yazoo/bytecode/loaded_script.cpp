#include "yazoo/bytecode/loaded_script.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "yazoo/bytecode/listing.hpp"

namespace menagerie::yazoo {
namespace {

template <typename Entry>
const Entry* lastAtOrBefore(const std::vector<Entry>& entries, std::size_t word) {
    const auto after = std::ranges::upper_bound(entries, word, {}, &Entry::word);
    return after == entries.begin() ? nullptr : &after[-1];
}

}  // namespace

SourceMap::SourceMap(SourceText source, std::vector<SourcePlace> places)
    : source_(std::move(source)), places_(std::move(places)) {}

SourceMap::SourceMap(std::string fileName, std::vector<Position> positions)
    : source_(std::move(fileName), ""), positions_(std::move(positions)) {}

std::optional<Location> SourceMap::locate(std::size_t word) const {
    if (const SourcePlace* place = lastAtOrBefore(places_, word)) return source_.locate(place->offset);
    const Position* position = lastAtOrBefore(positions_, word);
    if (!position) return std::nullopt;
    return Location{fileName(), position->line, position->column, "", ""};
}

std::vector<SourceMap::Position> SourceMap::positions() const {
    if (places_.empty()) return positions_;
    std::vector<Position> positions;
    positions.reserve(places_.size());
    for (const SourcePlace& place : places_) {
        const auto [line, column] = source_.lineAndColumn(place.offset);
        positions.push_back({place.word, static_cast<std::uint32_t>(line), static_cast<std::uint32_t>(column)});
    }
    return positions;
}

Location LoadedScript::locate(std::size_t word) const {
    if (auto location = sourceMap.locate(word)) return std::move(*location);
    Location location{fileName, 0, 0, "", fmt::format("word {}", word + 1)};
    if (const Node* sentence = sentenceAt(code, word)) {
        location.lineText = disassembleSentence(code, *sentence, names ? &*names : nullptr);
    }
    return location;
}

std::variant<LoadedScript, Diagnostic> loadSource(SourceText source) {
    NameTable names;
    auto result = compile(source.text(), names);
    if (const auto* error = std::get_if<CompileError>(&result)) return diagnose(*error, source);
    auto& compiled = std::get<CompiledScript>(result);
    return LoadedScript{std::get<VerifiedCode>(verify(compiled.bytes)), source.name(), std::move(names),
                        SourceMap(std::move(source), std::move(compiled.operators))};
}

}  // namespace menagerie::yazoo
