#include "yazoo/bytecode/hob_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <optional>
#include <utility>

#include "yazoo/bytecode/error_code.hpp"
#include "yazoo/bytecode/word_size.hpp"

namespace menagerie::yazoo {
namespace {

using Position = SourceMap::Position;
static_assert(sizeof(Position) == 3 * sizeof(std::uint32_t), "positions are stored as they lie in memory");

constexpr std::string_view kTrailerMark = "YAZOOHOB";
constexpr Word kTrailerVersion = 1;

Diagnostic failure(ErrorCode code, std::string_view detail, Location location, std::string hint = {}) {
    return {Severity::Error,     static_cast<long>(code), fmt::format("{}: {}", errorName(code), detail),
            std::move(location), std::move(hint),         {}};
}

void appendTrailer(std::string& bytes, const NameTable& names, const SourceMap& map) {
    std::vector<Position> positions = map.positions();
    const auto samePlace = [](const Position& left, const Position& right) {
        return left.line == right.line && left.column == right.column;
    };
    positions.erase(std::unique(positions.begin(), positions.end(), samePlace), positions.end());

    bytes += kTrailerMark;
    appendWord(bytes, kTrailerVersion);
    appendText(bytes, names.toString());
    appendText(bytes, map.fileName());
    appendText(bytes, {reinterpret_cast<const char*>(positions.data()), positions.size() * sizeof(Position)});
}

/// Takes what `appendText` wrote off the front of `bytes`.
std::optional<std::string_view> takeText(std::string_view& bytes) {
    if (bytes.size() < sizeof(Word)) return std::nullopt;
    const Word length = readWord(bytes);
    const std::string_view rest = bytes.substr(sizeof(Word));
    if (length < 0 || wordsFor(length) > rest.size() / sizeof(Word)) return std::nullopt;
    bytes = rest.substr(wordsFor(length) * sizeof(Word));
    return rest.substr(0, length);
}

/// Reads the fields after the version. Returns false if they are damaged.
bool readTrailerFields(std::string_view bytes, LoadedScript& script) {
    const auto names = takeText(bytes);
    const auto sourceName = takeText(bytes);
    const auto table = takeText(bytes);
    if (!names || !sourceName || !table || !bytes.empty() || table->size() % sizeof(Position) != 0) return false;

    std::vector<Position> positions(table->size() / sizeof(Position));
    std::ranges::copy(*table, reinterpret_cast<char*>(positions.data()));
    if (!std::ranges::is_sorted(positions, {}, &Position::word)) return false;
    script.sourceMap = SourceMap(std::string(*sourceName), std::move(positions));
    script.names = NameTable::fromString(*names);
    return script.names.has_value();
}

std::optional<Diagnostic> readTrailer(std::string_view bytes, LoadedScript& script) {
    const Location file{script.fileName, 0, 0, "", ""};
    constexpr std::size_t kHeaderSize = kTrailerMark.size() + sizeof(Word);
    if (bytes.size() >= kHeaderSize) {
        if (const Word version = readWord(bytes.substr(kTrailerMark.size())); version > kTrailerVersion) {
            return failure(ErrorCode::ErrorInArgument, fmt::format("the file's trailer is of version {}", version),
                           file, "it needs a newer Menagerie, or to be compiled again");
        }
        if (readTrailerFields(bytes.substr(kHeaderSize), script)) return std::nullopt;
    }
    return failure(ErrorCode::ErrorInArgument, "the file's trailer is damaged or cut short", file, "compile it again");
}

/// A script at the start of a file, in wide words, and what follows it.
struct Opening {
    std::string code;
    std::string_view rest;

    [[nodiscard]] bool hasTrailer() const { return rest.starts_with(kTrailerMark); }
};

std::variant<Opening, VerifyError> readOpening(std::string_view bytes, WordSize size, const Allowance& allowance) {
    const VerifyError ragged{static_cast<int>(ErrorCode::ErrorInArgument), bytes.size() / bytesIn(size),
                             fmt::format("{} bytes are not a whole number of words", bytes.size())};
    const bool isRagged = bytes.size() % bytesIn(size) != 0;
    const auto decoded = decodeScript(bytes, size, allowance);
    if (const auto* error = std::get_if<VerifyError>(&decoded)) return isRagged ? ragged : *error;

    const Node& script = std::get<Node>(decoded);
    Opening opening{"", bytes.substr(script.end * bytesIn(size))};
    if (isRagged && !opening.hasTrailer()) return ragged;
    opening.code = std::get<std::string>(changeWordSize(script, bytes, size, WordSize::Wide));
    return opening;
}

/// Tries wide words, then narrow ones.
std::variant<Opening, VerifyError> readEitherOpening(std::string_view bytes, const Allowance& allowance) {
    auto wide = readOpening(bytes, WordSize::Wide, allowance);
    const auto* error = std::get_if<VerifyError>(&wide);
    if (error == nullptr || error->code == static_cast<int>(ErrorCode::RecursionDepthTooHigh)) return wide;
    auto narrow = readOpening(bytes, WordSize::Narrow, allowance);
    const auto* opening = std::get_if<Opening>(&narrow);
    if (opening && (opening->rest.empty() || opening->hasTrailer())) return narrow;

    // The upper half of a wide operator is zero, which would end a narrow script early and hide the damage.
    const bool looksWide = bytes.size() < sizeof(Word) || readWord(bytes) == readWord(bytes, WordSize::Narrow);
    return looksWide ? wide : narrow;
}

}  // namespace

std::variant<std::string, Diagnostic> writeHob(const LoadedScript& script, WordSize size, bool strip) {
    auto converted = changeWordSize(script.code.script, script.code.bytes(), WordSize::Wide, size);
    if (const auto* overflow = std::get_if<WordOverflow>(&converted)) {
        return failure(ErrorCode::NumberOutOfRange, fmt::format("{} does not fit a 4-byte word", overflow->value),
                       script.locate(overflow->word), "write it as a double, or use 8-byte words");
    }
    std::string bytes = std::get<std::string>(std::move(converted));
    if (script.names && !strip) appendTrailer(bytes, *script.names, script.sourceMap);
    return bytes;
}

std::variant<LoadedScript, Diagnostic> loadHob(const std::string& fileName, std::string_view bytes,
                                               const Allowance& allowance) {
    const auto result = readEitherOpening(bytes, allowance);
    if (const auto* error = std::get_if<VerifyError>(&result)) {
        return failure(static_cast<ErrorCode>(error->code), error->detail,
                       {fileName, 0, 0, "", fmt::format("word {}", error->word + 1)},
                       "the file is damaged, or is not Yazoo bytecode");
    }
    const auto& opening = std::get<Opening>(result);
    LoadedScript script{std::get<VerifiedCode>(verify(opening.code, allowance)), fileName, std::nullopt, {}};
    if (!opening.hasTrailer()) {
        script.code.hadTrailingWords = !opening.rest.empty();
    } else if (auto error = readTrailer(opening.rest, script)) {
        return std::move(*error);
    }
    return script;
}

}  // namespace menagerie::yazoo
