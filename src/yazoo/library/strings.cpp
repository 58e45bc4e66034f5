#include <algorithm>
#include <array>
#include <clocale>
#include <cstring>
#include <cwctype>

#include "support/utf8.hpp"
#include "yazoo/builtins/joining.hpp"
#include "yazoo/library/building.hpp"
#include "yazoo/library/formatting.hpp"
#include "yazoo/library/printing.hpp"
#include "yazoo/library/quick_function.hpp"

namespace menagerie::yazoo {
namespace {

constexpr auto kIsWhiteSpace = [](char byte) { return byte == ' ' || (byte >= '\t' && byte <= '\r'); };

/// Unlike `string_view::find`, this takes linear time whatever the strings.
std::size_t positionOf(std::string_view text, std::string_view sought) {
    if (sought.size() == 1) return text.find(sought[0]);
    const void* const found = text.empty() ? nullptr : ::memmem(text.data(), text.size(), sought.data(), sought.size());
    return found == nullptr ? std::string_view::npos : static_cast<const char*>(found) - text.data();
}

std::string_view withoutLeadingSpace(std::string_view text) {
    return {std::ranges::find_if_not(text, kIsWhiteSpace), text.end()};
}

Value concatenate(LibraryCall& call) {
    // Starting from the first string itself makes `s = cat(s, more)` take amortised constant time.
    const bool extends =
        call.size() > 1 && call.arguments[0].kind == Kind::String && !viewOf(call.arguments[0].read<Text*>()).empty();
    if (Text* const joined =
            joinScalars(call.space.heap, call.arguments, extends ? call.arguments[0].read<Text*>() : nullptr))
        return Value::ofText(joined);
    std::string text;
    for (const Value& value : call.arguments.subspan(extends ? 1 : 0)) appendAsString(call, text, value);
    return extends ? Value::ofText(appendText(call.space.heap, call.text(0), text)) : call.ofString(text);
}

Value split(LibraryCall& call) {
    std::string_view rest = call.string(0);
    constexpr std::size_t kUsualParts = 32;
    std::vector<std::string_view> parts;
    parts.reserve(kUsualParts);
    const auto take = [&](std::size_t size, std::size_t skipped) {
        call.space.checkStop();
        if (parts.size() == parts.capacity()) call.space.heap.requireRoom(2 * parts.size() * sizeof(std::string_view));
        parts.push_back(rest.substr(0, size));
        rest.remove_prefix(parts.back().size() + skipped);
    };
    if (call.size() == 1) {
        while (!(rest = withoutLeadingSpace(rest)).empty())
            take(std::ranges::find_if(rest, kIsWhiteSpace) - rest.begin(), 0);
    } else if (const std::string_view separator = call.string(1); separator.empty()) {
        while (!rest.empty()) take(utf8::decode(rest).value_or(utf8::Character{}).size, 0);
    } else {
        for (std::size_t end = 0; (end = positionOf(rest, separator)) != std::string_view::npos;)
            take(end, separator.size());
        take(rest.size(), 0);
    }
    return Value::ofElement(makeStringArray(call.space, parts));
}

Value join(LibraryCall& call) {
    const std::vector<Value> parts = call.indices(0);
    const std::string_view separator = call.size() > 1 ? call.string(1) : "";
    std::string text;
    for (const Value& part : parts) {
        if (&part != parts.data()) text += separator;
        if (part.kind == Kind::String) {
            call.watch(text += viewOf(part.read<Text*>()));
        } else {
            appendAsString(call, text, part);
        }
    }
    return call.ofString(text);
}

Value replace(LibraryCall& call) {
    std::string_view rest = call.string(0);
    const std::string_view sought = call.string(1);
    const std::string_view substitute = call.string(2);
    std::string text;
    for (std::size_t start = 0; !sought.empty() && (start = positionOf(rest, sought)) != std::string_view::npos;) {
        call.watch(text.append(rest.substr(0, start)).append(substitute));
        rest.remove_prefix(start + sought.size());
    }
    return call.ofString(text += rest);
}

Value trim(LibraryCall& call) {
    std::string_view text = withoutLeadingSpace(call.string(0));
    while (!text.empty() && kIsWhiteSpace(text.back())) text.remove_suffix(1);
    return call.ofString(text);
}

/// Loaded once and never changed, since loading it reads files.
locale_t unicodeLocale() {
    static const locale_t kLocale = [] {
        const locale_t found = ::newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
        return found != nullptr ? found : ::newlocale(LC_ALL_MASK, "C", nullptr);
    }();
    return kLocale;
}

/// Unicode's letters come from the C library's own locale, whatever the user's is. Without it, only A to Z change.
template <std::wint_t (*kChange)(std::wint_t, locale_t), char kFirstChanged>
Value changeCase(LibraryCall& call) {
    std::string_view rest = call.string(0);
    if (std::ranges::all_of(rest, [](unsigned char byte) { return byte < 0x80; })) {
        Text* const changed = makeText(call.space.heap, rest);
        std::ranges::transform(rest, changed->bytes, [](char byte) {
            return static_cast<char>(static_cast<unsigned char>(byte - kFirstChanged) <= 'z' - 'a' ? byte ^ ('a' ^ 'A')
                                                                                                   : byte);
        });
        return Value::ofText(changed);
    }
    std::string text;
    while (!rest.empty()) {
        const std::optional<utf8::Character> character = utf8::decode(rest);
        if (character) {
            utf8::append(text, kChange(character->codePoint, unicodeLocale()));
        } else {
            text += rest[0];
        }
        rest.remove_prefix(character ? character->size : 1);
    }
    return call.ofString(text);
}

constexpr auto kStringEntries = std::to_array<LibraryEntry>({
    quickFunction<concatenate>("cat(values...)", "The values, joined as one string.", 0, LibraryEntry::kAny),
    quickFunction<formatValues>("format(pattern, values...)",
                                "A string made as by C's printf: %d %x %X %o %b %f %e %g %s, as in %8.2f.", 1,
                                LibraryEntry::kAny),
    quickFunction<split>(
        "split(text [, separator])",
        "An array of the words, or of the pieces between the separators. Keep it with :=@, as in w :=@ split(s).", 1,
        2),
    quickFunction<join>("join(list [, separator])",
                        "The indices of a list as one string, with the separator between them.", 1, 2),
    quickFunction<replace>("replace(text, old, new)", "The text with every old replaced by new.", 3, 3),
    quickFunction<trim>("trim(text)", "The text without white space at either end.", 1, 1),
    quickFunction<changeCase<::towupper_l, 'a'>>("uppercase(text)", "The text in capital letters.", 1, 1),
    quickFunction<changeCase<::towlower_l, 'A'>>("lowercase(text)", "The text in small letters.", 1, 1),
});

}  // namespace

LibraryEntries stringEntries() { return kStringEntries; }

}  // namespace menagerie::yazoo
