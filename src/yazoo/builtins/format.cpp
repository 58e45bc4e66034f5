#include "yazoo/builtins/format.hpp"

#include <array>
#include <charconv>
#include <cmath>

#include "support/utf8.hpp"
#include "yazoo/objects/number.hpp"
#include "yazoo/objects/walk.hpp"

namespace menagerie::yazoo {
namespace {

constexpr std::size_t kLongText = std::size_t{64} * 1024;

/// All of a short text, or the start of a long one, which does not end inside a character.
std::string_view firstPiece(std::string_view text) {
    constexpr std::size_t kLongestCharacter = 4;
    std::size_t size = kLongText;
    while (size < text.size() && size < kLongText + kLongestCharacter && utf8::isContinuation(text[size])) ++size;
    return text.substr(0, size);
}

void appendNumber(std::string& out, const Number& number, int digits) {
    if (!number.isInteger && std::isnan(number.real)) {
        out += "nan";
        return;
    }
    // No double has more than 767 significant digits.
    std::array<char, 1024> text;  // NOLINT(cppcoreguidelines-pro-type-member-init): only what is written is read.
    char* const last = text.data() + text.size();
    const char* const end =
        !number.isInteger  ? std::to_chars(text.data(), last, number.real, std::chars_format::general, digits).ptr
        : number.isSlong() ? std::to_chars(text.data(), last, static_cast<std::int64_t>(number.integer)).ptr
                           : std::to_chars(text.data(), last, static_cast<std::uint64_t>(number.integer)).ptr;
    out.append(text.data(), end - text.data());
}

}  // namespace

void appendPrintable(std::string& out, std::string_view bytes) {
    constexpr std::string_view kDigits = "0123456789ABCDEF";
    while (!bytes.empty()) {
        const auto byte = static_cast<unsigned char>(bytes[0]);
        std::size_t size = 1;
        if ((byte >= ' ' && byte <= '~') || byte == '\t' || byte == '\n' || byte == '\r') {
            out += byte == '\r' ? '\n' : bytes[0];
        } else if (const auto character = byte < 0x80 ? std::nullopt : utf8::decode(bytes)) {
            size = character->size;
            out += bytes.substr(0, size);
        } else {
            out += {'\\', kDigits[byte / 16], kDigits[byte % 16]};
        }
        bytes.remove_prefix(size);
    }
}

void Formatter::spillIfLong(const ObjectSpace& space) const {
    if (out.size() < kLongText) return;
    space.checkStop();
    spill();
}

void Formatter::appendElement(const ObjectSpace& space, Kind kind, const std::byte* address, std::size_t bytes) const {
    if (isNumeric(kind)) {
        appendNumber(out, loadNumber(kind, address), kind == Kind::Single ? singleDigits : doubleDigits);
        return spillIfLong(space);
    }
    std::string_view text = kind == Kind::Block ? std::string_view(reinterpret_cast<const char*>(address), bytes)
                                                : viewOf(*reinterpret_cast<Text* const*>(address));
    while (!text.empty()) {
        const std::string_view piece = firstPiece(text);
        if (escapes && kind == Kind::String) {
            appendPrintable(out, piece);
        } else {
            out += piece;
        }
        text.remove_prefix(piece.size());
        spillIfLong(space);
    }
}

void Formatter::append(const ObjectSpace& space, const Value& value) const {
    if (isScalar(value.kind)) return appendElement(space, value.kind, value.address, 0);
    if (value.form == Form::Void) return;
    LeafWalk walk(space, value.span());
    while (const std::optional<Span> run = walk.next()) {
        const Variable& column = *run->variable;
        for (std::uint32_t index = 0; index < run->count; ++index)
            appendElement(space, column.kind, column.element(run->offset + index), column.elementBytes());
    }
}

}  // namespace menagerie::yazoo
