#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "beast/fault.hpp"
#include "exporter/expression.hpp"

/// The form between BEAST and the languages that it is exported to: named variables and arrays, and flow without goto.
namespace menagerie::exporter {

struct Statement;
using Statements = std::vector<Statement>;

struct Statement {
    enum class Kind : std::uint8_t {
        Assign,    ///< `value` to `target`.
        Evaluate,  ///< The call `value`.
        PrintNumber,
        PrintByte,  ///< The lowest of `value`.
        PrintText,  ///< `text`, which is UTF-8 with no control character but tab and line feed.
        EndLine,    ///< Prints a line feed unless the line is empty.
        If,
        While,
        DoWhile,
        Switch,  ///< `body` has only cases, in rising order, and `value` is that of one. No Break leaves it.
        Case,
        Break,
        Continue,  ///< Never in a DoWhile.
        Return,    ///< `value`, if the routine has a result. That of the main one is the return code.
        Fault,     ///< The message is `text`, then `value` if there is one, then `tail`.
    };

    Kind kind;
    Expression value{};
    Expression target{};
    Statements body{};
    Statements otherwise{};
    std::string text{};
    std::string tail{};
};
using Kind = Statement::Kind;

struct Variable {
    enum class Scope : std::uint8_t {
        Local,   ///< Only one routine uses it.
        Shared,  ///< Several may.
        Port,    ///< The caller can see it.
    };

    std::string name;  ///< Any text.
    Scope scope = Scope::Local;
    std::int32_t count = 1;
    bool isArray = false;
    /// What the caller passes unless it is told otherwise. All else starts at 0.
    std::vector<std::int32_t> defaults{};
    bool isInput = false;   ///< Whether any of it comes from the caller.
    bool isOutput = false;  ///< Whether any of it goes back.
    /// Unless this is empty, the variable is a constant array of these signed bytes.
    std::string bytes{};
};

/// An input or an output, which is all or part of a variable.
struct Port {
    std::string name;  ///< Its index, if it has no other.
    bool isInput = false;
    std::int32_t variable = 0;
    std::int32_t offset = 0;
    std::int32_t count = 0;
    Expression length{};  ///< Of a list.
    Expression given{};   ///< How many values an input got, if the program can tell.
};

struct Routine {
    std::string name;
    std::string comment;
    std::vector<std::int32_t> parameters{};
    Statements body{};
    bool hasResult = false;
};

/// The first variables hold what one instruction has read.
inline constexpr std::int32_t kTemporaries = 4;
/// The one after them says where to go, when the flow cannot.
inline constexpr std::int32_t kNextPlace = kTemporaries;

struct Program {
    std::vector<Variable> variables;
    std::vector<Port> ports;
    /// Each calls only those before it. One without a body is not needed.
    std::vector<Routine> routines;
    Routine main;
    Routine showOutputs;
    bool hasComputedJumps = false;  ///< Whether a jump may go anywhere.

    /// Adds a variable, and gives the expression that stands for it.
    Expression add(Variable added);
};

[[nodiscard]] Statement assign(Expression target, Expression value);
[[nodiscard]] Statement when(Expression condition, Statements body, Statements otherwise = {});
[[nodiscard]] Statement loopWhile(Expression condition, Statements body);
[[nodiscard]] Statement returning(Expression value);
/// `detail` is the number in the machine's message, if that has one.
[[nodiscard]] Statement faultWith(beast::Fault fault, const Expression& detail = constant(0));
/// Prints any bytes.
[[nodiscard]] Statements printing(std::string_view bytes);
void append(Statements& statements, Statements more);

/// Ifs that find `value` among the rising constants of the cases by halving. Each case takes the values up to the next.
[[nodiscard]] Statements searchCases(const Expression& value, const Statements& cases);

/// Whether the statement after these cannot be reached through them.
[[nodiscard]] bool leaves(const Statements& statements);
/// Visits the statements and all that are nested in them.
void forEachStatement(const Statements& statements, const std::function<void(const Statement&)>& visit);
/// Visits each node that the statement evaluates, at any depth; of a target, that is only the index.
void forEachRead(const Statement& statement, const std::function<void(const Node&)>& visit);
void rewriteReads(Statement& statement, const std::function<Expression(const Expression&)>& replace);

}  // namespace menagerie::exporter
