#include "yazoo/bytecode/loaded_script.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "yazoo/bytecode/listing.hpp"
#include "yazoo/syntax/parser.hpp"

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

std::variant<LoadedScript, Diagnostic> loadSource(SourceText source, NameTable& shared, const Allowance& allowance) {
    auto result = compile(source.text(), shared, allowance);
    if (const auto* error = std::get_if<CompileError>(&result)) return diagnose(*error, source);
    auto& compiled = std::get<CompiledScript>(result);
    auto code = verify(compiled.bytes, allowance);
    // All that can be wrong is that the verifier has a level less of the stack than the compiler had.
    if (std::holds_alternative<VerifyError>(code)) return diagnose(syntax::nestedTooDeeply(0, true), source);
    return LoadedScript{std::get<VerifiedCode>(std::move(code)), source.name(), std::nullopt,
                        SourceMap(std::move(source), std::move(compiled.operators))};
}

std::variant<LoadedScript, Diagnostic> loadSource(SourceText source, const Allowance& allowance) {
    NameTable names;
    auto result = loadSource(std::move(source), names, allowance);
    if (auto* script = std::get_if<LoadedScript>(&result)) script->names = std::move(names);
    return result;
}

}  // namespace menagerie::yazoo
