#include "yazoo/syntax/parser.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "support/thread_stack.hpp"
#include "yazoo/syntax/characters.hpp"
#include "yazoo/syntax/cursor.hpp"
#include "yazoo/syntax/flow_nesting.hpp"

// Sentences are parsed by recursive descent and operators by precedence climbing. The first fault is thrown, and
// becomes a value in `parse`.

namespace menagerie::yazoo::syntax {
namespace {

using enum CompileCode;

[[noreturn, gnu::noinline]] void fail(CompileCode code, std::size_t offset, const char* detail, const char* hint) {
    throw CompileError{code, offset, detail, hint};
}

bool isClosingBracket(Symbol symbol) {
    return symbol == Symbol::CloseBrace || symbol == Symbol::CloseParenthesis || symbol == Symbol::CloseBracket;
}

bool endsList(Symbol symbol) { return symbol == Symbol::ScriptEnd || isClosingBracket(symbol); }

bool endsSentence(Symbol symbol) {
    return symbol == Symbol::LineEnd || symbol == Symbol::Comma || symbol == Symbol::Semicolon || endsList(symbol);
}

/// The form of an operand that is a single lexeme.
std::optional<Form> leafForm(Symbol symbol) {
    switch (symbol) {
        case Symbol::Integer: return Form::Integer;
        case Symbol::Real: return Form::Real;
        case Symbol::Text: return Form::Text;
        case Symbol::Name: return Form::Name;
        case Symbol::Register: return Form::Register;
        case Symbol::Type: return Form::Type;
        case Symbol::This: return Form::This;
        case Symbol::That: return Form::That;
        case Symbol::Args: return Form::Args;
        case Symbol::Nothing:
        case Symbol::Star: return Form::Nothing;
        default: return std::nullopt;
    }
}

SentenceKind sentenceKindOf(Symbol keyword) {
    switch (keyword) {
        case Symbol::Return: return SentenceKind::Return;
        case Symbol::Remove: return SentenceKind::Remove;
        case Symbol::Delete: return SentenceKind::Delete;
        case Symbol::Exit: return SentenceKind::Exit;
        case Symbol::Code:
        case Symbol::Semicolon: return SentenceKind::Code;
        case Symbol::If: return SentenceKind::If;
        case Symbol::ElseIf: return SentenceKind::ElseIf;
        case Symbol::Else: return SentenceKind::Else;
        case Symbol::EndIf: return SentenceKind::EndIf;
        case Symbol::While: return SentenceKind::While;
        case Symbol::EndWhile: return SentenceKind::EndWhile;
        case Symbol::Do: return SentenceKind::Do;
        case Symbol::Until: return SentenceKind::Until;
        case Symbol::For: return SentenceKind::For;
        case Symbol::EndFor: return SentenceKind::EndFor;
        default: return SentenceKind::Value;
    }
}

void requireValue(const Expression* operand) {
    if (!operand->isCondition()) return;
    fail(ValueExpected, operand->offset, "a condition is not a value",
         "conditions go after 'if', 'while' or 'until', and are joined with 'and' or 'or'");
}

void requireNumber(const Expression* operand) {
    requireValue(operand);
    if (operand->form != Form::Text) return;
    fail(NotANumber, operand->offset, "a string cannot be used in arithmetic, or with < and >",
         "print_string(s, a, b) joins strings; == and /= compare them");
}

class Parser {
public:
    Parser(std::string_view text, Allowance allowance) : cursor_(text), tree_(std::move(allowance)) {}

    Tree parseScript() {
        tree_.setSentences(parseSentences(Symbol::ScriptEnd, 0));
        return std::move(tree_);
    }

private:
    /// Parses up to and including `closer`, which answers the bracket at `opening`.
    Sentences parseSentences(Symbol closer, std::size_t opening) {
        Sentences sentences;
        FlowNesting flow(cursor_);
        while (!endsList(cursor_.symbol())) {
            if (cursor_.accept(Symbol::LineEnd) || cursor_.accept(Symbol::Comma)) continue;
            const bool needsSeparator = !cursor_.at(Symbol::Semicolon);
            parseSentence(tree_.addSentence(sentences), flow);
            if (needsSeparator && !endsSentence(cursor_.symbol())) {
                cursor_.unexpected(closer == Symbol::CloseParenthesis ? ParenthesisExpected : EndOfLineExpected,
                                   trailingTextHint(sentences.back()));
            }
        }
        if (closer == Symbol::ScriptEnd && !cursor_.at(closer)) {
            cursor_.unexpected(EndOfScriptExpected, "no bracket is open here");
        }
        flow.finish();
        close(closer, opening);
        return sentences;
    }

    /// Most text after a sentence is a habit from another language.
    [[nodiscard]] std::string_view trailingTextHint(const Sentence& sentence) const {
        const bool opensBody = cursor_.atName("then") || cursor_.at(Symbol::Do) || cursor_.at(Symbol::OpenBrace);
        if (opensBody && sentence.kind != SentenceKind::Value) {
            return "the body follows a comma or a line break, and ends with 'endif', 'endw' or 'endf'";
        }
        if (sentence.kind == SentenceKind::Value && sentence.expression->form == Form::Name) {
            if (sentence.expression->text == "elif" || sentence.expression->text == "elsif") return "write 'elseif'";
            return "a call needs parentheses, and a variable is defined as in 'x :: double' or 'x := 1'";
        }
        return "a comma or an operator may be missing before it";
    }

    void close(Symbol closer, std::size_t opening) {
        if (cursor_.accept(closer)) return;
        if (closer == Symbol::CloseBrace) cursor_.unclosed(BraceExpected, opening);
        cursor_.unclosed(closer == Symbol::CloseBracket ? BracketExpected : ParenthesisExpected, opening);
    }

    /// The kind of a sentence that starts with two keywords, such as `end if`.
    [[nodiscard]] std::optional<SentenceKind> twoWordKind() const {
        const Symbol second = cursor_.nextSymbol();
        if (cursor_.at(Symbol::Else) && second == Symbol::If) return SentenceKind::ElseIf;
        if (!cursor_.atName("end")) return std::nullopt;
        if (second == Symbol::If) return SentenceKind::EndIf;
        if (second == Symbol::While) return SentenceKind::EndWhile;
        if (second == Symbol::For) return SentenceKind::EndFor;
        return std::nullopt;
    }

    /// Reads the keywords, if any, that a sentence starts with.
    SentenceKind parseKeywords(FlowNesting& flow) {
        const std::optional<SentenceKind> twoWords = twoWordKind();
        SentenceKind kind = twoWords.value_or(sentenceKindOf(cursor_.symbol()));
        if (endsSentence(cursor_.nextSymbol())) {
            if (cursor_.atName("break")) kind = SentenceKind::Break;
            if (cursor_.atName("continue")) kind = SentenceKind::Continue;
        }
        flow.enter(kind);
        if (kind != SentenceKind::Value) cursor_.advance();
        if (twoWords) cursor_.advance();
        return kind;
    }

    void parseSentence(Sentence& sentence, FlowNesting& flow) {
        sentence.offset = cursor_.offset();
        sentence.kind = parseKeywords(flow);
        switch (sentence.kind) {
            case SentenceKind::Value:
                sentence.expression = parseExpression(Precedence::Logic);
                if (sentence.expression->isCondition()) {
                    fail(NotAStatement, sentence.expression->offset, "a condition cannot stand alone or be an argument",
                         "conditions go after 'if', 'while' or 'until'; = assigns and == compares");
                }
                break;
            case SentenceKind::Return:
                if (!endsSentence(cursor_.symbol())) sentence.expression = parseValue();
                break;
            case SentenceKind::Remove:
            case SentenceKind::Delete: sentence.expression = parseValue(); break;
            case SentenceKind::If:
            case SentenceKind::ElseIf:
            case SentenceKind::While:
            case SentenceKind::Until:
                sentence.expression = parseExpression(Precedence::Logic);
                requireCondition(sentence.expression);
                sentence.textAfter = cursor_.textAfterPrevious();
                break;
            case SentenceKind::For: parseFor(sentence); break;
            default: break;
        }
    }

    void parseFor(Sentence& sentence) {
        constexpr std::string_view kShape = "a loop starts as in: for i in [1, 10] step 2";
        sentence.expression = parseValue();
        requireNumber(sentence.expression);
        if (!cursor_.atName("in")) cursor_.unexpected(InExpected, kShape);
        cursor_.advance();
        const std::size_t opening = cursor_.offset();
        if (!cursor_.accept(Symbol::OpenBracket)) cursor_.unexpected(OpeningBracketExpected, kShape);
        sentence.low = parseValue();
        if (!cursor_.accept(Symbol::Comma)) cursor_.unexpected(CommaExpected, kShape);
        sentence.high = parseValue();
        requireNumber(sentence.high);
        close(Symbol::CloseBracket, opening);
        if (!cursor_.atName("step")) return;
        cursor_.advance();
        sentence.step = parseValue();
        requireNumber(sentence.step);
    }

    void requireCondition(const Expression* operand) const {
        if (operand->isCondition()) return;
        cursor_.failIfAtFault();  // In `if a != b` the fault is the `!`, which cut the condition short.
        const bool assigns = operand->form == Form::Binary && operand->symbol == Symbol::Equate;
        fail(ConditionalExpected, operand->offset, "a value is not a condition",
             assigns ? "= assigns; == compares" : "compare it with something, as in 'x /= 0'");
    }

    void requireOperandOf(Symbol symbol, const Expression* operand) const {
        if (precedenceOf(symbol) == Precedence::Logic) return requireCondition(operand);
        if (isArithmetic(symbol) || isOrdering(symbol)) return requireNumber(operand);
        requireValue(operand);
    }

    Expression* parseValue() {
        Expression* value = parseExpression(Precedence::Logic);
        requireValue(value);
        return value;
    }

    /// Parses an expression whose operators bind at least as tightly as `loosest`.
    Expression* parseExpression(Precedence loosest) {
        if (++depth_ > kMaxParserDepth) throw nestedTooDeeply(cursor_.offset());
        if (!room_.holds(depth_)) throw nestedTooDeeply(cursor_.offset(), true);
        Expression* left = parsePrefixed(loosest);
        while (precedenceOf(cursor_.symbol()) >= loosest) {
            const Symbol symbol = cursor_.symbol();
            requireOperandOf(symbol, left);
            left = tree_.add(Form::Binary, cursor_.offset(), left);
            left->symbol = symbol;
            cursor_.advance();
            left->right = parseExpression(rightSideOf(precedenceOf(symbol)));
            requireOperandOf(symbol, left->right);
        }
        --depth_;
        return left;
    }

    /// Only the define family groups from the right.
    static Precedence rightSideOf(Precedence level) {
        return level == Precedence::Definition ? level : static_cast<Precedence>(static_cast<int>(level) + 1);
    }

    Expression* parsePrefixed(Precedence loosest) {
        const std::size_t offset = cursor_.offset();
        Expression* result = nullptr;
        if (cursor_.accept(Symbol::Minus)) {
            // After `^` the minus takes no further powers, so that `a^-b^c` groups from the left like `a^b^c`.
            return negate(offset, parseExpression(std::max(loosest, Precedence::Negation)));
        }
        if (cursor_.accept(Symbol::Not)) {
            result = tree_.add(Form::Not, offset);
            result->right = parseExpression(Precedence::Not);
            requireCondition(result->right);
        } else if (cursor_.accept(Symbol::Block)) {
            result = tree_.add(Form::Block, offset);
            result->right = parseExpression(Precedence::Block);
            requireValue(result->right);
        } else {
            result = parsePrimary();
            while (Expression* stepped = parseStep(result)) result = stepped;
        }
        return result;
    }

    Expression* negate(std::size_t offset, Expression* operand) {
        requireNumber(operand);
        if (operand->form == Form::Integer || operand->form == Form::Real) {
            operand->integer = -operand->integer;
            operand->real = -operand->real;
            operand->offset = offset;
            return operand;
        }
        Expression* negation = tree_.add(Form::Negate, offset);
        negation->right = operand;
        return negation;
    }

    Expression* parsePrimary() {
        const std::size_t offset = cursor_.offset();
        if (cursor_.at(Symbol::OpenBrace)) return parseBraces(Symbol::CloseBrace);
        if (cursor_.accept(Symbol::OpenParenthesis)) {
            Expression* inner = parseExpression(Precedence::Logic);
            close(Symbol::CloseParenthesis, offset);
            inner->parenthesised = true;
            return inner;
        }
        const std::optional<Form> form = leafForm(cursor_.symbol());
        if (!form) cursor_.unexpected(ArgumentExpected, missingOperandHint());
        const Lexeme& lexeme = cursor_.current();
        Expression* leaf = tree_.add(*form, offset);
        leaf->integer = lexeme.integer;
        leaf->real = lexeme.real;
        leaf->text = form == Form::Name ? lexeme.spelling : lexeme.bytes;
        cursor_.advance();
        return leaf;
    }

    [[nodiscard]] std::string_view missingOperandHint() const {
        if (atReservedWord()) return "this is a reserved word, which cannot be a name or a value";
        switch (cursor_.symbol()) {
            case Symbol::LineEnd: return "end the line with & to continue on the next";
            case Symbol::Hash:
            case Symbol::Slash: return "a comment starts with |";
            case Symbol::OpenBracket: return "a list is written in braces: { 1, 2 }";
            case Symbol::Equate:
            case Symbol::Plus: return "Yazoo has no +=, ++ or leading +; write 'x = that + 1'";
            default: return {};
        }
    }

    [[nodiscard]] bool atReservedWord() const {
        const bool couldBeName = cursor_.at(Symbol::Name) || cursor_.at(Symbol::Integer) || cursor_.at(Symbol::Real);
        return !couldBeName && wordLength(cursor_.current().spelling) > 0;
    }

    Expression* parseBraces(Symbol closer) {
        Expression* braces = tree_.add(Form::Braces, cursor_.offset());
        cursor_.advance();
        braces->sentences = parseSentences(closer, braces->offset);
        return braces;
    }

    /// Parses one call, member, index or code number after `base`. Returns null if there is none.
    Expression* parseStep(const Expression* base) {
        Expression* step = nullptr;
        const auto start = [&](Form form, std::size_t offset) {
            requireValue(base);
            step = tree_.add(form, offset, base);
        };
        if (cursor_.at(Symbol::OpenParenthesis)) {
            start(Form::Call, base->offset);
            step->right = parseBraces(Symbol::CloseParenthesis);
        } else if (cursor_.at(Symbol::OpenBracket)) {
            start(Form::Index, cursor_.offset());
            parseIndices(*step);
        } else if (cursor_.at(Symbol::Plus) && cursor_.nextSymbol() == Symbol::OpenBracket) {
            start(Form::InsertAfter, cursor_.offset());
            cursor_.advance();
            parseIndices(*step);
        } else if (cursor_.at(Symbol::Hash)) {
            start(Form::CodeNumber, cursor_.offset());
            cursor_.advance();
            step->right = parseCodeNumber();
        } else if (cursor_.accept(Symbol::Dot) || atDigitsAfterDot()) {
            start(Form::Member, cursor_.offset());
            if (!cursor_.at(Symbol::Name)) {
                cursor_.unexpected(VariableExpected, atReservedWord() ? "a reserved word cannot name a member"
                                                                      : "a member's name must follow '.'");
            }
            step->text = cursor_.current().spelling;
            cursor_.advance();
        }
        return step;
    }

    /// As in `a.1`, which the lexer takes for a name and a number.
    [[nodiscard]] bool atDigitsAfterDot() const {
        return cursor_.touchesPrevious() && cursor_.current().spelling.starts_with('.');
    }

    Expression* parseCodeNumber() {
        if (cursor_.at(Symbol::OpenBrace) || cursor_.at(Symbol::Star)) cursor_.unexpected(ArgumentExpected);
        Expression* number = parsePrimary();
        requireValue(number);
        return number;
    }

    /// Parses from `[` to `]`, and settles the form of `step` by what is between them.
    void parseIndices(Expression& step) {
        const std::size_t opening = cursor_.offset();
        cursor_.advance();
        if (step.form == Form::Index) {
            if (cursor_.nextSymbol() == Symbol::CloseBracket && cursor_.accept(Symbol::Star)) {
                step.form = Form::All;
            } else if (cursor_.accept(Symbol::Caret)) {
                step.form = Form::Resize;
            } else if (cursor_.accept(Symbol::Plus)) {
                step.form = Form::InsertAt;
            }
        }
        if (step.form != Form::All) step.right = parseValue();
        if (step.form != Form::Resize && cursor_.accept(Symbol::Comma)) {
            step.last = parseValue();
            if (step.form == Form::Index) step.form = Form::Range;
        }
        close(Symbol::CloseBracket, opening);
    }

    Cursor cursor_;
    Tree tree_;
    std::size_t depth_ = 0;
    NestingRoom room_;
};

}  // namespace

std::variant<Tree, CompileError> parse(std::string_view text, Allowance allowance) {
    try {
        return Parser(text, std::move(allowance)).parseScript();
    } catch (CompileError& error) {
        return std::move(error);
    }
}

CompileError nestedTooDeeply(std::size_t offset, bool forStack) {
    return {
        OutOfMemory, offset,
        forStack ? "this sentence is nested too deeply for the thread's stack" : "this sentence is nested too deeply",
        "split it into several sentences"};
}

}  // namespace menagerie::yazoo::syntax
