#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "yazoo/syntax/compile_error.hpp"
#include "yazoo/syntax/vocabulary.hpp"

namespace menagerie::yazoo::syntax {

/// One word or sign of a script. ("Token" means something else in Yazoo.)
struct Lexeme {
    Symbol symbol = Symbol::ScriptEnd;
    std::size_t offset = 0;
    std::string_view spelling;
    std::int64_t integer = 0;  ///< The value of an `Integer`, or the ID of a `Type` or `Register`.
    double real = 0;           ///< The value of a `Real`.
    std::string bytes;         ///< The value of a `Text`.
};

/// Cuts text into lexemes, leaving out spaces, comments and line breaks that follow `&`.
class Lexer {
public:
    explicit Lexer(std::string_view text);

    /// At a fault this gives `Symbol::Fault` from then on, so that the parser can still report an earlier one.
    [[nodiscard]] Lexeme next();
    [[nodiscard]] const std::optional<CompileError>& fault() const { return fault_; }

private:
    [[nodiscard]] std::string_view rest() const { return text_.substr(position_); }
    bool skipLineEnd();
    void skipRestOfLine();
    void skipSpacesAndComments();
    void skipContinuations();

    Symbol read(Lexeme& lexeme);
    Symbol readWord(Lexeme& lexeme);
    Symbol readText(Lexeme& lexeme);
    char readEscape();
    std::optional<Symbol> readNumber(Lexeme& lexeme);
    std::optional<Symbol> readSign();

    std::string_view text_;
    std::size_t position_ = 0;
    std::optional<CompileError> fault_;
};

}  // namespace menagerie::yazoo::syntax
