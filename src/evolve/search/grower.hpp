#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "evolve/search/problem.hpp"
#include "evolve/search/random.hpp"

namespace menagerie::evolve {

/// The loops around a place in a program.
struct Scope {
    std::uint16_t loops = 0;
    std::uint16_t counters = 0;

    [[nodiscard]] Scope within(outline::Kind block) const {
        return {static_cast<std::uint16_t>(loops + (isLoop(block) ? 1 : 0)),
                static_cast<std::uint16_t>(counters + (isCounted(block) ? 1 : 0))};
    }
};

/// Writes random pieces of code for a problem. They are small, since what is large is better reached in steps, and lean
/// toward what people write: a loop over a list reads its items, and a variable is often updated from its old value.
class Grower {
public:
    using Code = outline::Code;

    explicit Grower(const Problem& problem);

    /// Must be called first. What grows next may read the variables that `program` sets.
    void prepare(Random& random, const Code& program);

    void statement(Code& out, Scope scope);
    void assignment(Code& out, Scope scope, std::uint16_t variable);
    /// Statements that gather something from the passes of a loop in `variable`.
    void fold(Code& out, Scope scope, std::uint16_t variable);
    /// A node that opens a block, with its operands.
    void branchHead(Code& out, Scope scope);
    void loopHead(Code& out, Scope scope);

    /// At most `depth` operators deep.
    void number(Code& out, Scope scope, int depth);
    void leaf(Code& out, Scope scope);
    void condition(Code& out, Scope scope);
    /// A comparison of `operand` with something new.
    void conditionOn(Code& out, Scope scope, std::span<const outline::Node> operand);
    /// An operator, with `operand` on one side and something new on the other.
    void combination(Code& out, Scope scope, std::span<const outline::Node> operand);
    /// A value that could stand where `label` does.
    void answer(Code& out, Scope scope, outline::Node label);

    outline::Kind arithmetic();
    outline::Kind comparison();
    /// A constant to use with `other`.
    std::int32_t constant(const outline::Node* other = nullptr);
    std::uint16_t writableVariable();
    [[nodiscard]] bool canReadLists() const { return !inputLists_.empty() || !otherLists_.empty(); }
    std::uint16_t anyList();
    /// One that the program does not set yet, if there is any.
    std::optional<std::uint16_t> freshVariable();
    void allowReading(std::uint16_t variable) { readable_.push_back(variable); }
    /// Whether the variable holds only labels, which are no use in arithmetic.
    [[nodiscard]] bool holdsLabels(std::uint16_t variable) const;

private:
    void output(Code& out, Scope scope, const Target& target);
    void keepTested(Code& out, std::size_t condition);
    void simultaneousAssignment(Code& out, Scope scope);
    void whileLoop(Code& out, Scope scope);
    void nonConstantLeaf(Code& out, Scope scope);
    void rightOperand(Code& out, Scope scope, outline::Kind operation, outline::Node left, int depth);
    void item(Code& out, Scope scope);

    const Problem& problem_;
    std::vector<std::uint16_t> inputVariables_;
    std::vector<std::uint16_t> localVariables_;
    std::vector<std::uint16_t> inputLists_;
    std::vector<std::uint16_t> otherLists_;
    bool hasLists_ = false;

    Random* random_ = nullptr;
    std::vector<std::uint16_t> readable_;  ///< Other than inputs.
};

}  // namespace menagerie::evolve
