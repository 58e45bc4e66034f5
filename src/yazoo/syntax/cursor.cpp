#include "yazoo/syntax/cursor.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "yazoo/syntax/characters.hpp"

namespace menagerie::yazoo::syntax {
namespace {

std::string describe(const Lexeme& lexeme) {
    constexpr std::size_t kLongestShown = 40;
    switch (lexeme.symbol) {
        case Symbol::LineEnd: return "the end of the line";
        case Symbol::ScriptEnd: return "the end of the script";
        case Symbol::Text: return "a string";
        default: return lexeme.spelling.size() > kLongestShown ? "a long word" : fmt::format("'{}'", lexeme.spelling);
    }
}

}  // namespace

void Cursor::advance() {
    previousEnd_ = current_.offset + current_.spelling.size();
    current_ = std::exchange(next_, lexer_.next());
}

bool Cursor::accept(Symbol wanted) {
    if (!at(wanted)) return false;
    advance();
    return true;
}

void Cursor::failIfAtFault() const {
    if (const auto& fault = lexer_.fault(); fault && at(Symbol::Fault)) throw CompileError(*fault);
}

void Cursor::unexpected(CompileCode code, std::string_view hint) const {
    failIfAtFault();
    throw CompileError{code, offset(), "found " + describe(current_), std::string(hint)};
}

void Cursor::unclosed(CompileCode code, std::size_t opening) const {
    const std::string_view opener = text_.substr(opening, std::max<std::size_t>(wordLength(text_.substr(opening)), 1));
    const Location start = SourceText("", std::string(text_.substr(0, opening))).locate(opening);
    std::string hint = fmt::format("the '{}' at line {}, column {} is still open", opener, start.line, start.column);
    if (at(Symbol::LineEnd)) hint += "; end the line with & to continue on the next";
    unexpected(code, hint);
}

}  // namespace menagerie::yazoo::syntax
