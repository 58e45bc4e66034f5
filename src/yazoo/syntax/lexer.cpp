#include "yazoo/syntax/lexer.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "yazoo/syntax/characters.hpp"
#include "yazoo/syntax/number.hpp"

namespace menagerie::yazoo::syntax {
namespace {

using enum Symbol;

struct Spelling {
    std::string_view text;
    Symbol symbol;
    Symbol withAtSign = Fault;  ///< What it becomes when `@` follows, with or without spaces.
};

constexpr auto kKeywords = std::to_array<Spelling>({
    {"if", If},         {"elseif", ElseIf}, {"else", Else},   {"endif", EndIf},     {"while", While},
    {"endw", EndWhile}, {"do", Do},         {"until", Until}, {"for", For},         {"endf", EndFor},
    {"code", Code},     {"return", Return}, {"exit", Exit},   {"remove", Remove},   {"delete", Delete},
    {"this", This},     {"that", That},     {"args", Args},   {"nothing", Nothing}, {"block", Block},
    {"not", Not},       {"and", And},       {"or", Or},       {"xor", Xor},         {"eor", Xor},
    {"mod", Mod},
});

/// Longer signs come first, so that the first match is the longest.
constexpr auto kSigns = std::to_array<Spelling>({
    {"*::", DefineMember},
    {"@::", DefineVariable},
    {"#::", DefineProxy},
    {"::", Define, DefineLoose},
    {":=", DefineEquate, DefineAlias},
    {"==", Equal, SameStorage},
    {"/=", NotEqual, DifferentStorage},
    {"=!", ForcedEquate},
    {">=", GreaterOrEqual},
    {"<=", LessOrEqual},
    {"<<", Substitute},
    {"=", Equate, Alias},
    {",", Comma},
    {"(", OpenParenthesis},
    {")", CloseParenthesis},
    {"[", OpenBracket},
    {"]", CloseBracket},
    {"{", OpenBrace},
    {"}", CloseBrace},
    {"+", Plus},
    {"-", Minus},
    {"*", Star},
    {"/", Slash},
    {"^", Caret},
    {":", Colon},
    {".", Dot},
    {"#", Hash},
    {">", Greater},
    {"<", Less},
    {";", Semicolon},
});

constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

[[noreturn]] void fail(CompileCode code, std::size_t offset, std::string_view detail, std::string_view hint = {}) {
    throw CompileError{code, offset, std::string(detail), std::string(hint)};
}

}  // namespace

Lexer::Lexer(std::string_view text) : text_(text) {
    if (text.starts_with(kByteOrderMark)) position_ = kByteOrderMark.size();
    if (rest().starts_with("#!")) skipRestOfLine();
}

Lexeme Lexer::next() {
    Lexeme lexeme;
    try {
        if (!fault_) {
            skipContinuations();
            lexeme.offset = position_;
            lexeme.symbol = read(lexeme);
            lexeme.spelling = text_.substr(lexeme.offset, position_ - lexeme.offset);
            return lexeme;
        }
    } catch (CompileError& error) {
        fault_ = std::move(error);
    }
    lexeme.symbol = Fault;
    lexeme.offset = fault_->offset;
    return lexeme;
}

bool Lexer::skipLineEnd() {
    const std::size_t start = position_;
    if (rest().starts_with('\r')) ++position_;
    if (rest().starts_with('\n')) ++position_;
    return position_ > start;
}

void Lexer::skipRestOfLine() { position_ = std::min(text_.find_first_of("\r\n", position_), text_.size()); }

void Lexer::skipSpacesAndComments() {
    while (true) {
        position_ = std::min(text_.find_first_not_of(" \t\f\v", position_), text_.size());
        if (!rest().starts_with("|*")) break;
        const std::size_t end = text_.find("*|", position_ + 2);
        if (end == std::string_view::npos) {
            fail(CompileCode::UnexpectedEnd, position_, "this comment is never closed", "close it with *|");
        }
        position_ = end + 2;
    }
    if (rest().starts_with('|')) skipRestOfLine();
}

void Lexer::skipContinuations() {
    skipSpacesAndComments();
    while (rest().starts_with('&')) {
        const std::size_t ampersand = position_++;
        skipSpacesAndComments();
        if (!skipLineEnd() && !rest().empty()) {
            fail(CompileCode::EndOfLineExpected, ampersand, "only a comment may follow '&'",
                 "'&' continues a sentence on the next line; conditions are joined with 'and'");
        }
        skipSpacesAndComments();
    }
}

Symbol Lexer::read(Lexeme& lexeme) {
    if (rest().empty()) return ScriptEnd;
    if (skipLineEnd()) return LineEnd;
    if (rest().starts_with('"')) return readText(lexeme);
    if (const auto number = readNumber(lexeme)) return *number;
    if (const std::size_t length = wordLength(rest())) {
        position_ += length;
        return readWord(lexeme);
    }
    if (const auto sign = readSign()) return *sign;
    throw unknownCharacter(text_, position_);
}

Symbol Lexer::readWord(Lexeme& lexeme) {
    const std::string_view word = text_.substr(lexeme.offset, position_ - lexeme.offset);
    if (const auto* keyword = std::ranges::find(kKeywords, word, &Spelling::text); keyword != kKeywords.end()) {
        return keyword->symbol;
    }
    const auto isOneOf = [&](const auto& names) {
        const auto* found = std::ranges::find(names, word);
        if (found != names.end()) lexeme.integer = found - names.begin();
        return found != names.end();
    };
    if (isOneOf(kPrimitiveTypeNames)) return Type;
    return isOneOf(kRegisterNames) ? Register : Name;
}

Symbol Lexer::readText(Lexeme& lexeme) {
    for (++position_; !rest().starts_with('"');) {
        if (rest().empty() || rest()[0] == '\n' || rest()[0] == '\r') {
            const bool curly = lexeme.bytes.find("\u201D") != std::string::npos;
            fail(CompileCode::NotAString, lexeme.offset, "this string is not closed on its line",
                 curly ? "it holds a curly quote (U+201D) where a straight one belongs"
                       : R"(close it with ", and write \n for a line break inside it)");
        }
        lexeme.bytes += rest()[0] == '\\' ? readEscape() : text_[position_++];
    }
    ++position_;
    return Text;
}

char Lexer::readEscape() {
    constexpr std::string_view kLetters = "ntr\\\"";
    constexpr std::string_view kMeanings = "\n\t\r\\\"";
    const std::string_view escape = rest().substr(1, 2);
    if (const std::size_t index = escape.empty() ? kLetters.size() : kLetters.find(escape[0]);
        index < kLetters.size()) {
        position_ += 2;
        return kMeanings[index];
    }
    unsigned char byte = 0;
    if (std::from_chars(escape.data(), escape.data() + escape.size(), byte, 16).ptr - escape.data() != 2) {
        fail(CompileCode::NotAString, position_, "unknown escape",
             R"(the escapes are \n \t \r \\ \" and \ with two hex digits)");
    }
    position_ += 3;
    return static_cast<char>(byte);
}

std::optional<Symbol> Lexer::readNumber(Lexeme& lexeme) {
    using Kind = NumberLiteral::Kind;
    const auto number = scanNumber(rest());
    if (!number) return std::nullopt;
    if (number->kind == Kind::TooLarge) fail(CompileCode::Overflow, position_, "this number is too large for a double");
    if (number->kind == Kind::TooSmall)
        fail(CompileCode::Underflow, position_, "this number is too small for a double");
    position_ += number->length;
    lexeme.integer = number->integer;
    lexeme.real = number->real;
    return number->kind == Kind::Slong ? Integer : Real;
}

std::optional<Symbol> Lexer::readSign() {
    const auto* sign = std::ranges::find_if(kSigns, [&](const Spelling& row) { return rest().starts_with(row.text); });
    if (sign == kSigns.end()) return std::nullopt;
    position_ += sign->text.size();
    if (sign->withAtSign == Fault) return sign->symbol;

    const std::size_t end = position_;
    skipContinuations();
    const bool hasAtSign = rest().starts_with('@');
    position_ = hasAtSign ? position_ + 1 : end;
    return hasAtSign ? sign->withAtSign : sign->symbol;
}

}  // namespace menagerie::yazoo::syntax
