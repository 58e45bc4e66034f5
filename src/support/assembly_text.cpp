#include "support/assembly_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "support/halt.hpp"
#include "support/utf8.hpp"

namespace menagerie::assembly {
namespace {

constexpr std::size_t kMostMistakes = 30;
constexpr std::string_view kEscapeLetters = "nrt0\\\"'";
constexpr std::string_view kEscapedBytes{"\n\r\t\0\\\"'", kEscapeLetters.size()};

bool isDigit(char byte) { return byte >= '0' && byte <= '9'; }
bool isLetter(char byte) { return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z'); }

/// Leaves out the blocks that hold spaces, quotes, dashes and invisible characters.
bool isForeignLetter(char32_t code) {
    const auto within = [code](char32_t low, char32_t high) { return code >= low && code <= high; };
    return code >= 0xC0 && !within(0x2000, 0x2BFF) && !within(0x3000, 0x303F) && !within(0xFE00, 0xFFFF);
}

/// The size of the character that begins `text`, if it may be part of a name; else 0.
std::size_t nameCharacterSize(std::string_view text) {
    if (text.empty()) return 0;
    const char byte = text.front();
    if (isLetter(byte) || isDigit(byte) || std::string_view("_.?!").find(byte) != std::string_view::npos) return 1;
    const auto character = utf8::decode(text);
    return character && isForeignLetter(character->codePoint) ? character->size : 0;
}

std::size_t nameSize(std::string_view text) {
    std::size_t size = 0;
    while (const std::size_t more = nameCharacterSize(text.substr(size))) size += more;
    return size;
}

Mistake strayCharacter(std::string_view text, std::size_t offset) {
    const auto character = utf8::decode(text);
    const std::uint32_t code = character ? character->codePoint : static_cast<unsigned char>(text.front());
    const auto named = [&](std::string_view name, std::string_view replacement) {
        return Mistake{offset, fmt::format("unexpected {} (U+{:04X})", name, code),
                       fmt::format("type {}", replacement)};
    };
    if (code == 0xA0 || code == 0x202F) return named("no-break space", "an ordinary space");
    if (code >= 0x2018 && code <= 0x201F) return named("curly quote", "a straight quote");
    if ((code >= 0x2010 && code <= 0x2015) || code == 0x2212) return named("dash", "an ordinary minus sign");
    return {offset, fmt::format("unexpected character U+{:04X}", code)};
}

/// What an assembler keeps of a statement, beyond its text.
constexpr std::size_t kBytesPerStatement = 80;

class Lexer {
public:
    /// `start` is where `line` lies in its source.
    Lexer(std::string_view line, std::size_t start) : line_(line), start_(start) {}

    std::vector<Token> tokens(Allowance allowance) {
        std::vector<Token> all;
        do {
            allowance.spend(2 * sizeof(Token));
            at_ = std::min(line_.find_first_not_of(" \t\f\v", at_), line_.size());
            const std::size_t first = at_;
            Token& token = all.emplace_back();
            token.offset = start_ + first;
            token.kind = scan(token.bytes);
            token.spelling = line_.substr(first, at_ - first);
        } while (all.back().kind != Token::Kind::End);
        return all;
    }

private:
    Token::Kind scan(std::string& bytes) {
        const std::string_view rest = line_.substr(at_);
        if (rest.empty() || rest.front() == '#') return Token::Kind::End;
        const char first = rest.front();
        if (first == '"' || first == '\'') {
            bytes = scanQuoted(first);
            return first == '"' ? Token::Kind::Text : Token::Kind::Character;
        }
        if (const std::size_t size = nameSize(rest)) {
            at_ += size;
            if (isDigit(first)) scanSignedExponent(rest.substr(0, size));
            return isDigit(first) ? Token::Kind::Number : Token::Kind::Name;
        }
        if (first <= ' ' || first > '~') throw strayCharacter(rest, start_ + at_);
        ++at_;
        return Token::Kind::Mark;
    }

    void scanSignedExponent(std::string_view digits) {
        const std::string_view rest = line_.substr(at_);
        const std::string number = lowerCase(digits);
        const bool signFollows = rest.size() > 1 && (rest[0] == '+' || rest[0] == '-') && isDigit(rest[1]);
        if (signFollows && number.ends_with('e') && !number.starts_with("0x")) at_ += 1 + nameSize(rest.substr(1));
    }

    std::string scanQuoted(char quote) {
        const std::size_t opening = at_++;
        std::string bytes;
        while (at_ < line_.size()) {
            const char byte = line_[at_++];
            if (byte == quote) return bytes;
            bytes += byte == '\\' ? scanEscape() : byte;
        }
        throw Mistake{start_ + opening, "this quote is never closed"};
    }

    char scanEscape() {
        const std::string_view rest = line_.substr(at_);
        if (const std::size_t found = rest.empty() ? std::string_view::npos : kEscapeLetters.find(rest.front());
            found != std::string_view::npos) {
            ++at_;
            return kEscapedBytes[found];
        }
        if (rest.size() >= 3 && rest.front() == 'x') {
            if (const auto byte = parseNatural(fmt::format("0{}", rest.substr(0, 3)))) {
                at_ += 3;
                return static_cast<char>(*byte);
            }
        }
        throw Mistake{start_ + at_ - 1, "unknown escape", R"(the escapes are \n \r \t \0 \\ \" \' and \xHH)"};
    }

    std::string_view line_;
    std::size_t start_;
    std::size_t at_ = 0;
};

}  // namespace

std::string Token::describe() const {
    return kind == Kind::End ? "the end of the line" : fmt::format("'{}'", spelling);
}

const Token& Line::peek(std::size_t ahead) const { return tokens_[std::min(next_ + ahead, tokens_.size() - 1)]; }

const Token& Line::take() {
    const Token& token = peek();
    ++next_;
    return token;
}

bool Line::accept(char mark) {
    const bool found = peek().is(mark);
    if (found) ++next_;
    return found;
}

void Line::expected(std::string_view what) const {
    throw Mistake{peek().offset, fmt::format("expected {}, not {}", what, peek().describe()),
                  peek().is(';') || peek().is('/') ? "a comment begins with #" : ""};
}

void Reader::forEachLine(const std::function<void(Line&)>& statement) {
    const std::string_view text = source_.text();
    for (std::size_t start = 0; start < text.size();) {
        const std::size_t end = std::min(text.find_first_of("\r\n", start), text.size());
        attempt([&] {
            Line line(Lexer(text.substr(start, end - start), start).tokens(allowance_));
            allowance_.spend(line.atEnd() ? 0 : kBytesPerStatement + end - start);
            if (!line.atEnd()) statement(line);
            if (!line.atEnd()) line.expected("the end of the line");
        });
        start = end + 1;
    }
}

void Reader::attempt(const std::function<void()>& work) {
    if (mistakes_.size() >= kMostMistakes) return;
    try {
        work();
    } catch (Mistake& mistake) {
        mistakes_.push_back(std::move(mistake));
    }
}

std::vector<Diagnostic> Reader::errors() const {
    std::vector<Mistake> sorted = mistakes_;
    std::ranges::stable_sort(sorted, {}, &Mistake::offset);
    std::vector<Diagnostic> diagnostics;
    for (Mistake& mistake : sorted) {
        diagnostics.push_back(diagnose(Severity::CompileError, source_.locate(mistake.offset),
                                       std::move(mistake.message), std::move(mistake.hint)));
    }
    return diagnostics;
}

std::optional<std::uint64_t> parseNatural(std::string_view spelling) {
    const std::string prefix = lowerCase(spelling.substr(0, 2));
    int base = 10;
    if (prefix == "0x" || prefix == "0b") {
        base = prefix == "0x" ? 16 : 2;
        spelling.remove_prefix(2);
    }
    const char* const end = spelling.data() + spelling.size();
    std::uint64_t value = 0;
    const auto [stoppedAt, error] = std::from_chars(spelling.data(), end, value, base);
    if (error != std::errc{} || stoppedAt != end) return std::nullopt;
    return value;
}

std::string quote(std::string_view bytes) {
    std::string text = "\"";
    while (!bytes.empty()) {
        const char byte = bytes.front();
        const std::size_t letterSize = nameCharacterSize(bytes);
        const std::size_t escape = byte == '\'' ? std::string_view::npos : kEscapedBytes.find(byte);
        if (letterSize > 0) {
            text += bytes.substr(0, letterSize);
        } else if (escape != std::string_view::npos) {
            text += {'\\', kEscapeLetters[escape]};
        } else if (byte >= ' ' && byte <= '~') {
            text += byte;
        } else {
            text += fmt::format("\\x{:02x}", static_cast<unsigned char>(byte));
        }
        bytes.remove_prefix(std::max<std::size_t>(letterSize, 1));
    }
    return text + '"';
}

bool isName(std::string_view bytes) {
    return !bytes.empty() && !isDigit(bytes.front()) && nameSize(bytes) == bytes.size();
}

std::string lowerCase(std::string_view name) {
    std::string lowered(name);
    for (char& byte : lowered) {
        if (isLetter(byte)) byte |= 'a' ^ 'A';
    }
    return lowered;
}

}  // namespace menagerie::assembly
