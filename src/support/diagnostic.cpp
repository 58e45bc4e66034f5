#include "support/diagnostic.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <string_view>

#include "support/utf8.hpp"

namespace menagerie {
namespace {

constexpr std::size_t kShownCharacters = 100;  ///< Of a longer line, only the part around the caret is shown.
constexpr std::size_t kShownCalls = 8;         ///< At each end of a longer chain.
constexpr std::string_view kIndent = "    ";

constexpr std::string_view kBold = "1";
constexpr std::string_view kRed = "1;31";
constexpr std::string_view kGreen = "1;32";
constexpr std::string_view kYellow = "1;33";
constexpr std::string_view kCyan = "1;36";

/// One character as a terminal should get it.
struct Glyph {
    std::string text;
    std::size_t width = 1;
};

/// Whether a character could move the cursor, restyle the terminal or reorder the line.
bool isControl(char32_t code) {
    return code < 0x20 || (code >= 0x7F && code < 0xA0) || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069);
}

/// Terminal columns. `wcwidth` would depend on the host's locale, so the common ranges are listed here.
std::size_t widthOf(char32_t code) {
    const auto within = [code](char32_t low, char32_t high) { return code >= low && code <= high; };
    if (within(0x300, 0x36F) || within(0x200B, 0x200F) || within(0xFE00, 0xFE0F) || code == 0xFEFF) return 0;
    const bool wide = within(0x1100, 0x115F) || within(0x2E80, 0xA4CF) || within(0xAC00, 0xD7A3) ||
                      within(0xF900, 0xFAFF) || within(0xFF01, 0xFF60) || within(0x1F300, 0x1FAFF) ||
                      within(0x20000, 0x3FFFD);
    return wide ? 2 : 1;
}

/// Removes the first character from `text`, which must not be empty.
Glyph takeGlyph(std::string_view& text) {
    const auto character = utf8::decode(text);
    const std::string_view bytes = text.substr(0, character ? character->size : 1);
    text.remove_prefix(bytes.size());
    if (bytes == "\t") return {std::string(kIndent), kIndent.size()};
    if (character && !isControl(character->codePoint)) return {std::string(bytes), widthOf(character->codePoint)};
    std::string escaped;
    for (const char byte : bytes) escaped += fmt::format("\\{:02X}", static_cast<unsigned char>(byte));
    return {escaped, escaped.size()};
}

std::string styled(std::string_view text, std::string_view style, bool colour) {
    return colour ? fmt::format("\x1B[{}m{}\x1B[0m", style, text) : std::string(text);
}

std::string excerpt(const Location& location, bool colour) {
    const std::size_t caret = std::max<std::size_t>(location.column, 1) - 1;
    const std::size_t first = caret < kShownCharacters * 4 / 5 ? 0 : caret - kShownCharacters / 2;
    std::string shown = first > 0 ? "..." : "";
    std::size_t padding = shown.size();
    std::string_view rest = location.lineText;
    for (std::size_t index = 0; !rest.empty() && index < first + kShownCharacters; ++index) {
        const Glyph glyph = takeGlyph(rest);
        if (index < first) continue;
        shown += glyph.text;
        if (index < caret) padding += glyph.width;
    }
    std::string text = fmt::format("{}{}{}\n", kIndent, shown, rest.empty() ? "" : "...");
    if (location.column > 0) text += fmt::format("{}{:{}}{}\n", kIndent, "", padding, styled("^", kGreen, colour));
    return text;
}

std::string headline(const Diagnostic& diagnostic, bool colour) {
    const bool warning = diagnostic.severity == Severity::Warning;
    std::string label = warning ? "warning" : diagnostic.severity == Severity::Error ? "error" : "compile error";
    if (diagnostic.code) label += fmt::format(" {}", *diagnostic.code);
    const std::string place = describe(diagnostic.location);
    return fmt::format("{}{} {}\n", place.empty() ? "" : styled(place + ":", kBold, colour) + " ",
                       styled(label + ":", warning ? kYellow : kRed, colour), printable(diagnostic.message));
}

std::string callChain(const std::vector<CallRecord>& calls) {
    std::string text;
    for (std::size_t index = 0; index < calls.size(); ++index) {
        if (index == kShownCalls && calls.size() > 2 * kShownCalls + 1) {
            text += fmt::format("  ... {} more ...\n", calls.size() - 2 * kShownCalls);
            index = calls.size() - kShownCalls;
        }
        const CallRecord& call = calls[index];
        text += "  " + printable(call.description);
        if (const std::string place = describe(call.location); !place.empty()) text += " at " + place;
        if (call.repeats > 1) text += fmt::format(" ({} times)", call.repeats);
        text += '\n';
    }
    return text;
}

}  // namespace

std::string printable(std::string_view text) {
    std::string result;
    while (!text.empty()) result += takeGlyph(text).text;
    return result;
}

std::string describe(const Location& location) {
    std::string text = location.file;
    if (location.line > 0) {
        text += fmt::format(":{}", location.line);
        if (location.column > 0) text += fmt::format(":{}", location.column);
    } else if (!location.within.empty()) {
        text += (text.empty() ? "" : ": ") + location.within;
    }
    return printable(text);
}

std::string render(const Diagnostic& diagnostic, bool colour) {
    std::string text = headline(diagnostic, colour);
    if (!diagnostic.location.lineText.empty()) text += excerpt(diagnostic.location, colour);
    if (!diagnostic.hint.empty()) {
        text += fmt::format("  {} {}\n", styled("hint:", kCyan, colour), printable(diagnostic.hint));
    }
    return text + callChain(diagnostic.calls);
}

}  // namespace menagerie
