#include "yazoo/syntax/characters.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "support/utf8.hpp"

namespace menagerie::yazoo::syntax {
namespace {

/// Characters that people type or paste by mistake.
struct Stray {
    char32_t first;
    char32_t last;
    std::string_view name;
    std::string_view hint;
};

constexpr std::string_view kUseSpace = "replace it with an ordinary space";
constexpr std::string_view kUseQuotes = "strings are written in straight double quotes: \"text\"";
constexpr std::string_view kUseMinus = "replace it with an ordinary -";
constexpr std::string_view kDeleteIt = "it is invisible; delete it";

constexpr std::array kStrays{
    Stray{0, 0, "zero byte", "if this file is bytecode, give it the ending .hob"},
    Stray{'!', '!', "exclamation mark", "write /= for 'not equal' and 'not' to negate a condition"},
    Stray{'%', '%', "percent sign", "write 'mod' for a remainder"},
    Stray{'\'', '\'', "single quote", kUseQuotes},
    Stray{'@', '@', "at sign", "it belongs to =@, :=@, ::@, @::, ==@ or /=@"},
    Stray{'\\', '\\', "backslash", "write & to continue a sentence on the next line"},
    Stray{0xA0, 0xA0, "no-break space", kUseSpace},
    Stray{0xAD, 0xAD, "soft hyphen", kDeleteIt},
    Stray{0x2000, 0x200A, "typographic space", kUseSpace},
    Stray{0x200B, 0x200B, "zero-width space", kDeleteIt},
    Stray{0x200E, 0x200F, "direction mark", kDeleteIt},
    Stray{0x2010, 0x2015, "typographic dash", kUseMinus},
    Stray{0x2018, 0x201F, "curly quote", kUseQuotes},
    Stray{0x2028, 0x2029, "line separator", "replace it with an ordinary line break"},
    Stray{0x202A, 0x202E, "direction mark", kDeleteIt},
    Stray{0x202F, 0x202F, "narrow no-break space", kUseSpace},
    Stray{0x2060, 0x2060, "word joiner", kDeleteIt},
    Stray{0x2066, 0x2069, "direction mark", kDeleteIt},
    Stray{0x2212, 0x2212, "typographic minus sign", kUseMinus},
    Stray{0x3000, 0x3000, "ideographic space", kUseSpace},
    Stray{0xFEFF, 0xFEFF, "byte order mark", kDeleteIt},
};

const Stray* findStray(char32_t code) {
    const auto* found = std::ranges::lower_bound(kStrays, code, {}, &Stray::last);
    return found != kStrays.end() && found->first <= code ? found : nullptr;
}

/// A byte that is not UTF-8 is taken as Latin-1.
utf8::Character firstCharacter(std::string_view text) {
    return utf8::decode(text).value_or(utf8::Character{static_cast<unsigned char>(text[0]), 1});
}

bool belongsInWord(char32_t code) {
    if (code >= 0x80) return findStray(code) == nullptr;
    return (code >= 'a' && code <= 'z') || (code >= 'A' && code <= 'Z') || (code >= '0' && code <= '9') || code == '_';
}

}  // namespace

std::size_t wordLength(std::string_view text) {
    std::size_t length = 0;
    while (length < text.size()) {
        const utf8::Character character = firstCharacter(text.substr(length));
        if (!belongsInWord(character.codePoint)) break;
        length += character.size;
    }
    return length;
}

CompileError unknownCharacter(std::string_view text, std::size_t offset) {
    const char32_t code = firstCharacter(text.substr(offset)).codePoint;
    const Stray* stray = findStray(code);
    std::string what = stray ? std::string(stray->name) : fmt::format("character '{}'", text[offset]);
    if (code >= 0x80) what += fmt::format(" (U+{:04X})", static_cast<unsigned>(code));
    return {CompileCode::UnknownCommand, offset, "stray " + what, std::string(stray ? stray->hint : "")};
}

}  // namespace menagerie::yazoo::syntax
