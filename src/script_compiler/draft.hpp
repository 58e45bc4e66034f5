#pragma once

#include <cstddef>
#include <functional>
#include <set>
#include <string>
#include <vector>

#include "outline/assembly.hpp"
#include "outline/well_formed.hpp"
#include "script_compiler/formula.hpp"

namespace menagerie::script_compiler {

using outline::Role;

struct Statement;
using Block = std::vector<Statement>;

/// A statement of an outline, with its blocks inside it. A counted loop keeps its counter in variable `slot`.
struct Statement {
    Kind kind = Kind::Stop;
    std::size_t slot = 0;
    std::vector<Formula> operands{};
    std::string text{};  ///< What is printed, or what has gone wrong if a Require fails.
    Block body{};
    Block otherwise{};
    bool isContinue = false;  ///< Of a Break. None is left once its loop is complete.
};

/// The variables and lists that something reads, or that it writes. A list stands for its items and its length.
struct Footprint {
    std::set<std::size_t> variables;
    std::set<std::size_t> lists;
    std::set<std::size_t> lengths;

    /// Whether the value of `formula` depends on any of this.
    [[nodiscard]] bool affects(const Formula& formula) const;
};

/// A program on its way from a script to an outline.
struct Draft {
    struct Variable {
        std::string name;
        Role role = Role::Local;
        bool isSetFirst = false;   ///< Nothing can read it before it is set.
        bool isTemporary = false;  ///< The script has no name for it.
        Range range{};
    };

    struct List {
        std::string name;
        Role role = Role::Local;
        bool isSizedFirst = false;  ///< Nothing can look at it before it is resized.
        bool isGiven = false;       ///< A port whose capacity and length the caller chose.
        bool isOpenEnded = false;   ///< No bound on its length is known.
        std::int32_t capacity = 0;
        std::int32_t length = 0;
        Range lengths{0, outline::kMostItems};
        std::size_t offset = 0;  ///< Of its definition.
    };

    struct Routine {
        std::string name;
        Block code;
        Footprint writes;
    };

    /// Includes what the routines that it calls write.
    [[nodiscard]] Footprint writesOf(std::span<const Statement> statements) const;
    /// The routines that can run, in their order.
    [[nodiscard]] std::vector<std::size_t> liveRoutines() const;
    /// Their code, and last the main block.
    [[nodiscard]] std::vector<Block*> liveBlocks();

    std::vector<Variable> variables;
    std::size_t givenVariables = 0;  ///< How many of the first the caller chose.
    std::vector<List> lists;
    std::vector<Routine> routines;
    Block main;
    /// The capacity of a list that may grow without a bound.
    std::int32_t usualCapacity = 10'000;
    outline::Defaults defaults;
};

/// Calls `visit` for each statement, and for those inside it.
void forEachStatement(std::span<const Statement> statements, const std::function<void(const Statement&)>& visit);
/// Calls `visit` for each part of each formula in the statements.
void forEachFormula(std::span<const Statement> statements, const std::function<void(const Formula&)>& visit);
/// Whether running the block never reaches its end.
[[nodiscard]] bool alwaysLeaves(const Block& block);

}  // namespace menagerie::script_compiler
