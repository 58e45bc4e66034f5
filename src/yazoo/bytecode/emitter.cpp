#include "yazoo/bytecode/emitter.hpp"

#include <bit>
#include <optional>
#include <utility>

#include "support/thread_stack.hpp"
#include "yazoo/bytecode/builtin_table.hpp"
#include "yazoo/bytecode/tokens.hpp"
#include "yazoo/bytecode/verifier.hpp"
#include "yazoo/bytecode/words.hpp"
#include "yazoo/syntax/parser.hpp"

// Names and tokens are numbered as they are met, so every expression is translated once and in the order of the text.
// One that the bytecode needs later, or twice, is translated on the side and pasted in; jumps are relative, so they
// survive the move. `depth` is always the nesting of the next operator, counted as the verifier counts it.

namespace menagerie::yazoo {
namespace {

using syntax::Expression;
using syntax::Form;
using syntax::Sentence;
using syntax::SentenceKind;
using syntax::Symbol;

constexpr Word kFunctionBody = 1;  ///< The block that a plain call runs.

Opcode binaryOpcode(Symbol symbol) {
    switch (symbol) {
        case Symbol::Plus: return Opcode::Add;
        case Symbol::Minus: return Opcode::Subtract;
        case Symbol::Star: return Opcode::Multiply;
        case Symbol::Slash: return Opcode::Divide;
        case Symbol::Caret: return Opcode::Power;
        case Symbol::Mod: return Opcode::Modulo;
        case Symbol::Colon: return Opcode::Append;
        case Symbol::Substitute: return Opcode::Substitute;
        case Symbol::ForcedEquate: return Opcode::ForcedEquate;
        case Symbol::Equal: return Opcode::Equal;
        case Symbol::NotEqual: return Opcode::NotEqual;
        case Symbol::Greater: return Opcode::Greater;
        case Symbol::GreaterOrEqual: return Opcode::GreaterOrEqual;
        case Symbol::Less: return Opcode::Less;
        case Symbol::LessOrEqual: return Opcode::LessOrEqual;
        case Symbol::SameStorage: return Opcode::SameStorage;
        case Symbol::DifferentStorage: return Opcode::DifferentStorage;
        case Symbol::And: return Opcode::And;
        case Symbol::Or: return Opcode::Or;
        case Symbol::Xor: return Opcode::Xor;
        default: return Opcode::Define;
    }
}

Opcode opcodeOf(const Expression& expression) {
    switch (expression.form) {
        case Form::Integer: return Opcode::SlongConstant;
        case Form::Real: return Opcode::DoubleConstant;
        case Form::Text: return Opcode::StringConstant;
        case Form::Name: return Opcode::SearchMember;
        case Form::Register: return Opcode::Register;
        case Form::Type: return static_cast<Opcode>(static_cast<Word>(Opcode::Ubyte) + expression.integer);
        case Form::This: return Opcode::This;
        case Form::That: return Opcode::That;
        case Form::Args: return Opcode::Args;
        case Form::Nothing: return Opcode::Nothing;
        case Form::Braces: return Opcode::Braces;
        case Form::Member: return Opcode::StepToMember;
        case Form::Index: return Opcode::StepToIndex;
        case Form::Range: return Opcode::StepToIndices;
        case Form::All: return Opcode::StepToAll;
        case Form::Resize: return Opcode::Resize;
        case Form::InsertAt: return Opcode::InsertAt;
        case Form::InsertAfter: return Opcode::InsertAfter;
        case Form::Call: return calledBuiltin(expression) ? Opcode::Builtin : Opcode::Call;
        case Form::CodeNumber: return Opcode::CodeNumber;
        case Form::Negate: return Opcode::Multiply;
        case Form::Not: return Opcode::Not;
        case Form::Block: return Opcode::Block;
        case Form::Binary: break;
    }
    return binaryOpcode(expression.symbol);
}

/// Jumps that wait for their target, each by the index of its first word.
using Jumps = std::vector<std::size_t>;

struct OpenIf {
    Jumps toNextBranch;
    Jumps toEnd;
};

struct OpenLoop {
    const Sentence* header = nullptr;
    std::size_t top = 0;
    Jumps exits;
    Jumps continues;
    CompiledScript increment;  ///< The sentence that steps the counter of a `for`.
};

/// What is open in one list of sentences, innermost last.
struct Flow {
    std::vector<OpenIf> ifs;
    std::vector<OpenLoop> loops;
};

class Emitter {
public:
    Emitter(NameTable& names, std::size_t wordLimit, Allowance allowance)
        : names_(names), wordsLeft_(wordLimit), allowance_(std::move(allowance)) {}

    CompiledScript emitScript(const syntax::Tree& tree) {
        emitSentences(tree.sentences(), 1);
        return std::move(out_);
    }

private:
    /// With its share of the places, in buffers that grow by doubling.
    static constexpr std::size_t kBytesPerWord = 3 * sizeof(Word);

    [[nodiscard]] std::size_t here() const { return out_.bytes.size() / sizeof(Word); }
    [[nodiscard]] SourcePlace placeAt(std::size_t offset) const {
        return {static_cast<std::uint32_t>(here()), static_cast<std::uint32_t>(offset)};
    }

    void put(Word word) { appendWord(out_.bytes, word); }
    void startSentence(std::size_t offset) { out_.sentences.push_back(placeAt(offset)); }

    void startOperator(Opcode opcode, std::size_t offset, std::size_t depth) {
        if (depth > kMaxNesting) throw syntax::nestedTooDeeply(offset);
        if (!room_.holds(depth)) throw syntax::nestedTooDeeply(offset, true);
        allowance_.spend(2 * kBytesPerWord);
        out_.operators.push_back(placeAt(offset));
        put(static_cast<Word>(opcode));
    }

    /// Returns what `emit` writes, and leaves the output as it was.
    template <typename Emit>
    CompiledScript emitAside(const Emit& emit) {
        CompiledScript saved = std::exchange(out_, {});
        emit();
        return std::exchange(out_, std::move(saved));
    }

    void paste(const CompiledScript& piece) {
        const std::size_t words = piece.bytes.size() / sizeof(Word);
        if (words > wordsLeft_) {
            throw CompileError{CompileCode::OutOfMemory, piece.operators.front().offset,
                               "repeating this operand would make the bytecode too large", "give it a name first"};
        }
        wordsLeft_ -= words;
        allowance_.spend(words * kBytesPerWord);
        const auto shift = static_cast<std::uint32_t>(here());
        for (const SourcePlace& place : piece.sentences) out_.sentences.push_back({place.word + shift, place.offset});
        for (const SourcePlace& place : piece.operators) out_.operators.push_back({place.word + shift, place.offset});
        out_.bytes += piece.bytes;
    }

    /// Starts a sentence that is a jump, and returns it so that it can be aimed.
    std::size_t startJump(Opcode opcode, std::size_t offset, std::size_t depth) {
        const std::size_t jump = here();
        startSentence(offset);
        startOperator(opcode, offset, depth);
        put(0);
        return jump;
    }

    std::size_t emitJumpUnless(const Sentence& sentence, std::size_t depth) {
        const std::size_t jump = startJump(Opcode::JumpIfFalse, sentence.offset, depth);
        emitValue(*sentence.expression, depth + 1);
        return jump;
    }

    void aim(Jumps& jumps, std::size_t target) {
        for (const std::size_t jump : jumps) aimJump(out_.bytes, jump, target);
        jumps.clear();
    }

    void emitSentences(const syntax::Sentences& sentences, std::size_t depth) {
        Flow flow;
        for (const Sentence& sentence : sentences) {
            switch (sentence.kind) {
                case SentenceKind::Value: emitValueSentence(sentence, depth); break;
                case SentenceKind::Return: emitReturn(sentence, depth); break;
                case SentenceKind::Remove: emitCommand(Opcode::Remove, sentence, depth); break;
                case SentenceKind::Delete: emitCommand(Opcode::Delete, sentence, depth); break;
                case SentenceKind::Exit: emitCommand(Opcode::Exit, sentence, depth); break;
                case SentenceKind::Code: emitCommand(Opcode::CodeMarker, sentence, depth); break;
                case SentenceKind::If:
                case SentenceKind::ElseIf:
                case SentenceKind::Else:
                case SentenceKind::EndIf: emitBranch(sentence, flow.ifs, depth); break;
                case SentenceKind::While:
                case SentenceKind::Do:
                case SentenceKind::For: openLoop(sentence, flow.loops.emplace_back(), depth); break;
                case SentenceKind::EndWhile:
                case SentenceKind::Until:
                case SentenceKind::EndFor:
                    closeLoop(sentence, flow.loops.back(), depth);
                    flow.loops.pop_back();
                    break;
                case SentenceKind::Break:
                    flow.loops.back().exits.push_back(startJump(Opcode::Jump, sentence.offset, depth));
                    break;
                case SentenceKind::Continue:
                    flow.loops.back().continues.push_back(startJump(Opcode::Jump, sentence.offset, depth));
                    break;
            }
        }
        put(static_cast<Word>(Opcode::End));
    }

    void emitValueSentence(const Sentence& sentence, std::size_t depth) {
        startSentence(sentence.offset);
        const std::optional<unsigned> flags = tokenFlags(*sentence.expression);
        flags ? emitToken(*flags, *sentence.expression, depth) : emitOperator(*sentence.expression, depth);
    }

    void emitCommand(Opcode opcode, const Sentence& sentence, std::size_t depth) {
        startSentence(sentence.offset);
        startOperator(opcode, sentence.offset, depth);
        if (sentence.expression) emitValue(*sentence.expression, depth + 1);
    }

    void emitReturn(const Sentence& sentence, std::size_t depth) {
        startSentence(sentence.offset);
        startOperator(Opcode::Return, sentence.offset, depth);
        if (!sentence.expression) return startOperator(Opcode::Nothing, sentence.offset, depth + 1);
        if (isComputed(*sentence.expression)) return emitToken(kHiddenResult, *sentence.expression, depth + 1);
        emitValue(*sentence.expression, depth + 1);
    }

    void emitBranch(const Sentence& sentence, std::vector<OpenIf>& ifs, std::size_t depth) {
        OpenIf& open = sentence.kind == SentenceKind::If ? ifs.emplace_back() : ifs.back();
        if (sentence.kind == SentenceKind::ElseIf || sentence.kind == SentenceKind::Else) {
            open.toEnd.push_back(startJump(Opcode::Jump, sentence.offset, depth));
        }
        aim(open.toNextBranch, here());
        if (sentence.expression) open.toNextBranch.push_back(emitJumpUnless(sentence, depth));
        if (sentence.kind == SentenceKind::EndIf) {
            aim(open.toEnd, here());
            ifs.pop_back();
        }
    }

    void openLoop(const Sentence& header, OpenLoop& loop, std::size_t depth) {
        loop.header = &header;
        loop.top = here();
        if (header.kind == SentenceKind::While) loop.exits.push_back(emitJumpUnless(header, depth));
        if (header.kind == SentenceKind::For) openFor(header, loop, depth);
    }

    [[gnu::noinline]] void openFor(const Sentence& header, OpenLoop& loop, std::size_t depth) {
        const std::size_t counterOffset = header.expression->offset;
        const CompiledScript counter = emitAside([&] { emitValue(*header.expression, depth + 2); });
        const auto startAssignment = [&] {
            startSentence(header.offset);
            startOperator(Opcode::Define, counterOffset, depth);
            put(kEquate);
            paste(counter);
        };

        startAssignment();
        emitValue(*header.low, depth + 1);

        loop.top = startJump(Opcode::JumpIfFalse, header.offset, depth);
        loop.exits.push_back(loop.top);
        const bool countsDown = header.step && header.step->isNegativeLiteral();
        startOperator(countsDown ? Opcode::GreaterOrEqual : Opcode::LessOrEqual, header.high->offset, depth + 1);
        paste(counter);
        emitValue(*header.high, depth + 2);

        loop.increment = emitAside([&] {
            startAssignment();
            startOperator(Opcode::Add, header.step ? header.step->offset : counterOffset, depth + 1);
            startOperator(Opcode::That, counterOffset, depth + 2);
            header.step ? emitValue(*header.step, depth + 2) : emitInteger(1, counterOffset, depth + 2);
        });
    }

    void closeLoop(const Sentence& terminator, OpenLoop& loop, std::size_t depth) {
        aim(loop.continues, terminator.kind == SentenceKind::EndWhile ? loop.top : here());
        if (terminator.kind == SentenceKind::EndFor) paste(loop.increment);
        const std::size_t back = terminator.kind == SentenceKind::Until
                                     ? emitJumpUnless(terminator, depth)
                                     : startJump(Opcode::Jump, loop.header->offset, depth);
        aimJump(out_.bytes, back, loop.top);
        aim(loop.exits, here());
    }

    void emitInteger(Word value, std::size_t offset, std::size_t depth) {
        startOperator(Opcode::SlongConstant, offset, depth);
        put(value);
    }

    /// Defines a new unnamed member from `value`.
    void emitToken(unsigned flags, const Expression& value, std::size_t depth) {
        startOperator(Opcode::Define, value.offset, depth);
        put(flags);
        startOperator(Opcode::SearchMember, value.offset, depth + 1);
        put(names_.newToken());
        emitOperator(value, depth + 1);
    }

    /// Braces are only a type; to be a value they need a hidden variable.
    void emitValue(const Expression& value, std::size_t depth) {
        value.form == Form::Braces ? emitToken(kHiddenBraces, value, depth) : emitOperator(value, depth);
    }

    void emitOperator(const Expression& expression, std::size_t depth) {
        startOperator(opcodeOf(expression), expression.offset, depth++);
        switch (expression.form) {
            case Form::Integer:
            case Form::Register: return put(expression.integer);
            case Form::Real: return put(std::bit_cast<Word>(expression.real));
            case Form::Text: return appendText(out_.bytes, expression.text);
            case Form::Name: return put(names_.intern(expression.text));
            case Form::Braces: return emitSentences(expression.sentences, depth);
            case Form::Call: return emitCallOperands(expression, depth);
            case Form::Binary: return emitBinaryOperands(expression, depth);
            case Form::Negate: emitInteger(-1, expression.offset, depth); break;
            default: break;
        }
        if (expression.left) emitValue(*expression.left, depth);
        if (expression.form == Form::Member) return put(names_.intern(expression.text));
        const bool inserts = expression.form == Form::InsertAt || expression.form == Form::InsertAfter;
        if (inserts && !expression.last) return emitTwice(*expression.right, depth);
        if (expression.right) emitValue(*expression.right, depth);
        if (expression.last) emitValue(*expression.last, depth);
    }

    [[gnu::noinline]] void emitTwice(const Expression& value, std::size_t depth) {
        const CompiledScript piece = emitAside([&] { emitValue(value, depth); });
        paste(piece);
        paste(piece);
    }

    void emitCallOperands(const Expression& call, std::size_t depth) {
        const BuiltinInfo* builtin = calledBuiltin(call);
        put(builtin ? static_cast<Word>(builtin->id) : kFunctionBody);
        if (!builtin) emitValue(*call.left, depth);
        emitToken(builtin && builtin->id == BuiltinId::Trap ? kHiddenTrapCode : kHiddenBraces, *call.right, depth);
    }

    void emitBinaryOperands(const Expression& binary, std::size_t depth) {
        if (const std::optional<unsigned> flags = defineFlags(binary.symbol)) put(*flags);
        binary.symbol == Symbol::Colon ? emitOperator(*binary.left, depth) : emitValue(*binary.left, depth);
        takesTypeOnRight(binary.symbol) ? emitOperator(*binary.right, depth) : emitValue(*binary.right, depth);
    }

    NameTable& names_;
    std::size_t wordsLeft_;  ///< For pasting; all other output is in proportion to the text.
    Allowance allowance_;
    NestingRoom room_;
    CompiledScript out_;
};

}  // namespace

CompiledScript emitScript(const syntax::Tree& tree, NameTable& names, std::size_t wordLimit) {
    return Emitter(names, wordLimit, tree.allowance()).emitScript(tree);
}

}  // namespace menagerie::yazoo
