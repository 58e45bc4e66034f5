#pragma once

#include <map>
#include <memory>
#include <tuple>
#include <unordered_map>

#include "yazoo/lower/script.hpp"

namespace menagerie::yazoo {

/// Puts a block together: hands out its registers and constants, and notes where each instruction came from.
class BlockWriter {
public:
    /// The temporaries and the deferred reads in use at some moment.
    struct Mark {
        std::uint32_t temporaries = 0;
        std::int32_t deferred = -1;
    };

    BlockWriter(Braces& braces, std::size_t number);

    Operand name(Word id);
    Operand constant(const Value& value);
    [[nodiscard]] static bool isName(Operand operand) { return operand >= kNameBase; }

    [[nodiscard]] Mark mark() const { return mark_; }
    void release(Mark mark) { mark_ = mark; }
    Operand push();
    /// Whether `operand` is the first temporary taken since `mark`.
    [[nodiscard]] static bool isFirstSince(Mark mark, Operand operand) {
        return operand == temporary(mark.temporaries);
    }
    void defer(Operand operand, bool asNumber, const Node& reader, std::uint32_t operandIndex);

    /// The reference is good until the next instruction is added.
    Instruction& emit(Op op, const Node& node, Operand a = kNoOperand, Operand b = kNoOperand);
    /// Emits an instruction whose result takes the place of all that has been pushed since `mark`.
    Instruction& produce(Mark mark, Op op, const Node& node, Operand a = kNoOperand, Operand b = kNoOperand);
    Instruction& last() { return block_->code.back(); }
    Origin& lastOrigin() { return block_->origins.back(); }

    [[nodiscard]] std::uint32_t here() const { return static_cast<std::uint32_t>(block_->code.size()); }
    void setJump(std::uint32_t from, std::uint32_t to);
    Block& block() { return *block_; }

    std::unique_ptr<Block> finish();

    const Node* sentence = nullptr;

private:
    /// Constants and names come after the temporaries, whose number is known only at the end.
    static constexpr Operand kConstantBase = Operand{1} << 29;
    static constexpr Operand kNameBase = Operand{1} << 30;

    void placeRegisters();
    void findLoops();
    void addShortcuts();

    std::unique_ptr<Block> block_ = std::make_unique<Block>();
    std::unordered_map<Word, Operand> names_;
    std::map<std::tuple<Form, Kind, std::int64_t>, Operand> constants_;
    Mark mark_;
    std::uint32_t mostTemporaries_ = 0;
};

}  // namespace menagerie::yazoo
