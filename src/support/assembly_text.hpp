#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "support/allowance.hpp"
#include "support/diagnostic.hpp"
#include "support/source_text.hpp"

/// The words that BEAST's and Myst's assembly languages share: one statement a line, and comments from `#` on.
namespace menagerie::assembly {

struct Token {
    enum class Kind : std::uint8_t {
        End,        ///< Of the line.
        Name,       ///< Letters, digits and `_ . ? !`, and letters beyond ASCII; no digit comes first.
        Number,     ///< Begins with a digit; it has no sign, and may yet be malformed.
        Text,       ///< In double quotes.
        Character,  ///< In single quotes.
        Mark,       ///< Any other one character.
    };

    Kind kind = Kind::End;
    std::size_t offset = 0;
    std::string_view spelling{};
    std::string bytes{};  ///< What is between the quotes, with its escapes resolved.

    [[nodiscard]] bool is(char mark) const { return kind == Kind::Mark && spelling.front() == mark; }
    /// For messages, as in "'x'" or "the end of the line".
    [[nodiscard]] std::string describe() const;
};

/// A mistake in the source. A statement's reader throws it, and reading goes on with the next line.
struct Mistake {
    std::size_t offset = 0;
    std::string message;
    std::string hint{};
};

/// The tokens of one line.
class Line {
public:
    explicit Line(std::vector<Token> tokens) : tokens_(std::move(tokens)) {}

    /// `End` at the end and past it.
    [[nodiscard]] const Token& peek(std::size_t ahead = 0) const;
    const Token& take();
    /// Takes the next token if it is that mark.
    bool accept(char mark);
    [[nodiscard]] bool atEnd() const { return peek().kind == Token::Kind::End; }
    /// Throws a mistake that says what was expected in place of the next token.
    [[noreturn]] void expected(std::string_view what) const;

private:
    std::vector<Token> tokens_;  ///< The last is `End`.
    std::size_t next_ = 0;
};

/// Reads a source line by line, and gathers its mistakes as diagnostics.
class Reader {
public:
    Reader(const SourceText& source, Allowance& allowance) : source_(source), allowance_(allowance) {}

    /// Calls `statement` for each line that has tokens; it must take them all.
    void forEachLine(const std::function<void(Line&)>& statement);
    /// Calls `work`, and records the mistake that it may throw.
    void attempt(const std::function<void()>& work);
    /// In the order of the source. After a few dozen, no more work is attempted.
    [[nodiscard]] std::vector<Diagnostic> errors() const;

private:
    const SourceText& source_;
    Allowance& allowance_;
    std::vector<Mistake> mistakes_;
};

/// A decimal, `0x` or `0b` number without a sign; nothing if it is malformed or needs more than 64 bits.
[[nodiscard]] std::optional<std::uint64_t> parseNatural(std::string_view spelling);

/// Any bytes as a `Text` token. Letters beyond ASCII stay readable; all else that could mislead is escaped.
[[nodiscard]] std::string quote(std::string_view bytes);

/// Whether `bytes` reads as one `Name` token.
[[nodiscard]] bool isName(std::string_view bytes);

[[nodiscard]] std::string lowerCase(std::string_view name);

}  // namespace menagerie::assembly
