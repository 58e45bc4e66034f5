#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "support/allowance.hpp"
#include "yazoo/syntax/vocabulary.hpp"

namespace menagerie::yazoo::syntax {

struct Expression;

enum class SentenceKind : std::uint8_t {
    Value,  ///< Any expression, a define or a call included.
    Return,
    Remove,
    Delete,
    Exit,
    Code,
    If,
    ElseIf,
    Else,
    EndIf,
    While,
    EndWhile,
    Do,
    Until,
    For,
    EndFor,
    Break,
    Continue,
};

/// As in the text and in the bytecode, `if` and loops do not nest in the tree: `if c` and `endif` are sentences of
/// the same list as those between them. The parser sees to it that they pair up.
struct Sentence {
    SentenceKind kind = SentenceKind::Value;
    std::size_t offset = 0;
    /// The value, the condition, a command's operand or the counter of a `for`. Null after a bare `return`.
    const Expression* expression = nullptr;
    const Expression* low = nullptr;
    const Expression* high = nullptr;
    const Expression* step = nullptr;  ///< Null if the `for` names none.
    std::string_view textAfter;        ///< For a condition, the rest of the script.
};

using Sentences = std::vector<Sentence>;

enum class Form : std::uint8_t {
    Integer,   ///< `integer`
    Real,      ///< `real`
    Text,      ///< `text`
    Name,      ///< `text`
    Register,  ///< `integer` is its ID.
    Type,      ///< `integer` is its ID.
    This,
    That,
    Args,
    Nothing,
    Braces,  ///< `{ sentences }`

    Member,       ///< `left.text`
    Index,        ///< `left[right]`
    Range,        ///< `left[right, last]`
    All,          ///< `left[*]`
    Resize,       ///< `left[^right]`
    InsertAt,     ///< `left[+right]` or `left[+right, last]`
    InsertAfter,  ///< `left+[right]` or `left+[right, last]`
    Call,         ///< `left(...)`, where `right` is the argument list as braces.
    CodeNumber,   ///< `left#right`

    Negate,  ///< `-right`
    Not,     ///< `not right`
    Block,   ///< `block right`
    Binary,  ///< `left symbol right`
};

struct Expression {
    Form form = Form::Nothing;
    Symbol symbol = Symbol::Fault;
    bool parenthesised = false;
    std::size_t offset = 0;  ///< Of its own operator or name; of the callee's, for a call.
    const Expression* left = nullptr;
    const Expression* right = nullptr;
    const Expression* last = nullptr;
    std::int64_t integer = 0;
    double real = 0;
    std::string text;
    Sentences sentences;

    [[nodiscard]] bool isCondition() const {
        return form == Form::Not || (form == Form::Binary && precedenceOf(symbol) <= Precedence::Comparison);
    }
    [[nodiscard]] bool isNegativeLiteral() const {
        return (form == Form::Integer && integer < 0) || (form == Form::Real && real < 0);
    }
};

/// A parsed script. It refers to the text, which must outlive it.
class Tree {
public:
    explicit Tree(Allowance allowance) : allowance_(std::move(allowance)) {}
    Tree(Tree&&) = default;
    Tree& operator=(Tree&&) = default;

    [[nodiscard]] const Sentences& sentences() const { return sentences_; }
    void setSentences(Sentences sentences) { sentences_ = std::move(sentences); }

    /// A new expression that lives as long as the tree.
    Expression* add(Form form, std::size_t offset, const Expression* left = nullptr);
    /// A new sentence at the end of a list that is to be part of the tree.
    Sentence& addSentence(Sentences& list) {
        allowance_.spend(2 * sizeof(Sentence));
        return list.emplace_back();
    }
    /// What is left after the tree.
    [[nodiscard]] const Allowance& allowance() const { return allowance_; }

private:
    Allowance allowance_;
    Sentences sentences_;
    std::deque<Expression> expressions_;  ///< Owned side by side, so that freeing a deep tree takes no stack.
};

inline Expression* Tree::add(Form form, std::size_t offset, const Expression* left) {
    allowance_.spend(sizeof(Expression));
    Expression& expression = expressions_.emplace_back();
    expression.form = form;
    expression.offset = offset;
    expression.left = left;
    return &expression;
}

}  // namespace menagerie::yazoo::syntax
