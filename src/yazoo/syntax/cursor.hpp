#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "yazoo/syntax/lexer.hpp"

namespace menagerie::yazoo::syntax {

/// The parser's place in a script, with one lexeme of look-ahead. The functions that fail throw a `CompileError`.
class Cursor {
public:
    explicit Cursor(std::string_view text) : text_(text), lexer_(text), current_(lexer_.next()), next_(lexer_.next()) {}

    [[nodiscard]] const Lexeme& current() const { return current_; }
    [[nodiscard]] Symbol symbol() const { return current_.symbol; }
    [[nodiscard]] Symbol nextSymbol() const { return next_.symbol; }
    [[nodiscard]] std::size_t offset() const { return current_.offset; }
    [[nodiscard]] bool at(Symbol wanted) const { return current_.symbol == wanted; }
    /// For words such as `step`, which are special in one place and names everywhere else.
    [[nodiscard]] bool atName(std::string_view name) const { return at(Symbol::Name) && current_.spelling == name; }
    /// The text from the end of the previous lexeme, with any spaces and comments.
    [[nodiscard]] std::string_view textAfterPrevious() const { return text_.substr(previousEnd_); }
    /// Whether no space stands between the current lexeme and the one before it.
    [[nodiscard]] bool touchesPrevious() const { return previousEnd_ == current_.offset; }

    void advance();
    /// Advances if the current lexeme is `wanted`.
    bool accept(Symbol wanted);

    /// Fails because the current lexeme does not belong here, or with the lexer's fault if it is not a lexeme at all.
    [[noreturn]] void unexpected(CompileCode code, std::string_view hint = {}) const;
    /// As `unexpected`, where the bracket or construct that starts at `opening` should have been closed.
    [[noreturn]] void unclosed(CompileCode code, std::size_t opening) const;
    void failIfAtFault() const;

private:
    std::string_view text_;
    Lexer lexer_;
    Lexeme current_;
    Lexeme next_;
    std::size_t previousEnd_ = 0;
};

}  // namespace menagerie::yazoo::syntax
