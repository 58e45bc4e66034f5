#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "beast/instruction.hpp"
#include "exporter/block_writer.hpp"

namespace menagerie::exporter {

/// A BEAST word as the code that gives it, with what is known of its value.
struct Term {
    Expression code;
    Value value;
    Reasoner* reasoner = nullptr;

    [[nodiscard]] static Term apply(Op op, const Term& left, const Term& right);
    [[nodiscard]] std::optional<std::int32_t> known() const;

    friend Term operator+(const Term& left, const Term& right) { return apply(Op::Add, left, right); }
    friend Term operator-(const Term& left, const Term& right) { return apply(Op::Subtract, left, right); }
    friend Term operator&(const Term& left, const Term& right) { return apply(Op::And, left, right); }
    friend Term operator|(const Term& left, const Term& right) { return apply(Op::Or, left, right); }
    friend Term operator^(const Term& left, const Term& right) { return apply(Op::Xor, left, right); }
    friend Term isEqual(const Term& left, const Term& right) { return apply(Op::Equal, left, right); }
    friend Term shiftLeft(const Term& word, const Term& count) { return apply(Op::ShiftLeft, word, count); }
    friend Term shiftRight(const Term& word, const Term& count) { return apply(Op::ShiftRight, word, count); }
    friend Term rotateLeft(const Term& word, const Term& count) { return apply(Op::Rotate, word, count); }
    friend Term remainder(const Term& dividend, const Term& divisor) { return apply(Op::Remainder, dividend, divisor); }
};

[[nodiscard]] Term isGreater(const Term& left, const Term& right);
[[nodiscard]] Term choose(const Term& condition, const Term& whenTrue, const Term& whenFalse);
[[nodiscard]] Term lowByte(const Term& word);

/// The core on which the effects write statements, and bring the knowledge up to date.
class SymbolicCore {
public:
    /// A variable whose index may be computed.
    struct Operand {
        Term index;
        bool follow = false;
    };
    /// An operand, followed as far as is known.
    struct Target {
        Operand operand;
        std::int32_t kinds = kAnyKind;  ///< Those that it may have.
        bool isCertain = false;         ///< It is declared, the last of any links, and within one array.
    };

    SymbolicCore(Setting& setting, Point point, Knowledge knowledge);

    void begin(const beast::Instruction& instruction, std::int32_t address);
    /// After that, all effects are ignored.
    [[nodiscard]] bool hasEnded() const { return hasEnded_; }
    [[nodiscard]] WrittenBlock finish() { return std::move(block_); }

    // What the effects ask for.
    Term constant(std::int32_t number);
    Operand at(beast::Reference base, const Term& offset);
    Term read(beast::Reference reference) { return read(operandOf(reference)); }
    Term read(const Operand& operand);
    void write(beast::Reference reference, const Term& word) { write(operandOf(reference), word); }
    void write(const Operand& operand, const Term& word);
    void faultIfZero(const Term& word, beast::Fault fault);
    void jump(const Term& address);
    void jumpIf(const Term& condition, const std::function<Term()>& address);
    Term random() { return hold(make(Op::Random, {})); }

    // What the other operators need as well.
    Operand operandOf(beast::Reference reference) { return {constant(reference.index), reference.follow}; }
    Target resolve(Operand operand);
    /// Evaluates `code` here and now.
    Term hold(Expression code, Range range = {});
    /// Faults unless `word` lies in `range`. The result is the word with that known.
    Term require(Term word, Range range, beast::Fault fault);
    void emit(Statement statement);
    /// The last statement of the block.
    void end(Statement statement);
    /// The statement before, which may be changed; null if there is none.
    Statement* previous() { return block_.statements.empty() ? nullptr : &block_.statements.back(); }
    /// One of the variables gets this value.
    void noteWrite(Range indices, const Value& value);
    void forgetValues() { noteWrite({}, reasoner_.unknown()); }

    [[nodiscard]] std::int32_t kindsIn(Range indices);
    /// How many variables may have the kind.
    [[nodiscard]] Range countOfKind(std::int32_t kind);
    [[nodiscard]] Value valueIn(Range indices);
    void setKind(std::int32_t index, std::int32_t kinds);
    [[nodiscard]] const RunMap& strings() const { return *knowledge_.strings; }
    void setStrings(Range indices, std::int32_t text);

private:
    [[nodiscard]] Range declaredPart(Range indices);
    [[nodiscard]] Expression cellOf(const Term& index);
    void applyChecks(Value& value) const;
    void trustAim(Term& index);
    void leave(Point point, Knowledge knowledge);
    void change(std::shared_ptr<RunMap>& map, Range indices, std::int32_t value);

    Setting& setting_;
    Point point_;  ///< Its address is that of the present instruction.
    Knowledge knowledge_;
    Reasoner reasoner_;
    WrittenBlock block_;
    beast::Instruction instruction_;
    std::vector<Value> checked_;  ///< What the checks of this instruction have shown.
    std::int32_t temporaries_ = 0;
    bool hasEnded_ = false;
};

}  // namespace menagerie::exporter
