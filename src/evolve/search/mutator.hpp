#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "evolve/search/grower.hpp"

namespace menagerie::evolve {

/// Makes programs from others by adding, deleting and changing whole statements and expressions, so that every child
/// is well-formed. Each thread has its own.
class alignas(64) Mutator {
public:
    using Code = outline::Code;

    explicit Mutator(const Problem& problem) : problem_(problem), grower_(problem) {}

    /// `donor` lends the pieces for crossover. The child is a copy of `parent` only if nothing else would do.
    void breed(Random& random, const Code& parent, const Code& donor, std::size_t mostNodes, Code& child);
    /// As `breed`, for a child that is no more complex than its parent.
    void simplify(Random& random, const Code& parent, Code& child);

private:
    /// A node, or the end of the program.
    struct Site {
        std::size_t at;
        Scope scope;
    };
    using Change = void (Mutator::*)();

    void apply(Change change);
    [[nodiscard]] bool isViable(const Code& parent);
    [[nodiscard]] bool computesLabels(const Code& code) const;
    Change anyChange();
    Change shrinkingChange();

    void addStatement();
    void deleteStatement();
    void replaceStatement();
    void moveStatement();
    void copyStatement();
    void addBlock();
    void deleteBlock();
    void addVariable();
    void inlineVariable();
    void addOperator();
    void deleteOperator();
    void replaceExpression();
    void copyExpression();
    void changeNode();
    void changeConstant();
    void swapOperands();

    void changeNodeAt(Site site);
    void nudge(std::int32_t& value);
    /// Picks one of the nodes in `code` whose kind `isWanted`, if there are any.
    std::optional<Site> pick(const Code& code, auto isWanted, std::size_t from = 0, std::size_t to = SIZE_MAX);
    std::optional<Site> pickStatement(const Code& code);
    std::optional<Site> pickExpression(const Code& code, std::size_t from = 0, std::size_t to = SIZE_MAX);
    /// A place between statements.
    Site pickGap();
    [[nodiscard]] Scope scopeAt(const Code& code, std::size_t at);
    /// Replaces the nodes from `from` up to `to` with `piece_`, which it empties.
    void splice(std::size_t from, std::size_t to);
    void take(const Code& code, std::size_t from, std::size_t to);

    const Problem& problem_;
    Grower grower_;

    Random* random_ = nullptr;
    const Code* donor_ = nullptr;
    Code code_;
    Code piece_;
    std::vector<std::size_t> candidates_;
    std::vector<Scope> scopes_;
};

}  // namespace menagerie::evolve
