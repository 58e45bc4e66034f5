#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "native/builder.hpp"

/// Random programs in a small language of their own, which can be both evaluated and written as IR.
namespace menagerie::native::testing {

inline constexpr std::size_t kMostVariables = 96;
inline constexpr std::size_t kCells = 16;

/// All the memory that a program can touch, but for its far cells.
struct World {
    using Cells = std::array<std::int64_t, kCells>;
    std::array<std::int64_t, kMostVariables> variables{};
    std::array<std::int64_t, kMostVariables> exitArea{};
    Cells bytes{};
    Cells cells{};
    std::array<Cells, 2> objects{};
    Cells* object = nullptr;  ///< Calls change this, to null too.
    std::int64_t calls = 0;

    bool operator==(const World&) const = default;
};

struct Memory {
    World* world;
    World::Cells* far;
};

// clang-format off
enum class Kind : std::uint8_t {
    Constant, Variable, Load, Add, Subtract, Multiply, Divide, Remainder, CheckedAdd, CheckedSubtract,
    CheckedMultiply, And, Or, Xor, Not, Negate, ShiftLeft, ShiftRight, ShiftRightSigned, Narrow, SquareRoot, Absolute,
    Floor, Ceiling, ToDouble, Truncate, Reinterpret, Compare, Select, PureCall, ReadingCall,
    // Statements.
    Assign, Store, WritingCall, Guard, Label, Jump, Branch, Leave, Return,
};
// clang-format on

enum class Region : std::uint8_t { Bytes, Cells, Far, Object };
enum class Home : std::uint8_t { Local, State, Absolute };

/// An expression or a statement. An access has its index, if any, as its first child and its value as its second.
struct Node {
    Kind kind = Kind::Constant;
    Type type = Type::Integer;
    std::vector<int> children{};
    std::int64_t number = 0;  ///< A constant's bits, a variable, an offset, a label, an exit or a comparison.
    std::int64_t other = 0;   ///< A branch's second label, or whether a label is cold or a guard inverted.
    Storage storage = Storage::I64;
    Region region = Region::Bytes;
};

struct Variable {
    Type type;
    Home home;
};

struct ExitValue {
    int node;
    Storage storage;
};

struct Program {
    std::vector<Node> nodes;
    std::vector<int> statements;
    std::vector<Variable> variables;
    std::vector<std::vector<ExitValue>> exits;
    std::size_t labelCount = 0;
};

struct Outcome {
    std::int64_t code = 0;
    int failedCheck = -1;  ///< The guard or checked operation that ended the run.
};

/// Every such program ends. `size` is roughly its number of statements.
Program generateProgram(std::uint64_t seed, int size);
void fillMemory(std::uint64_t seed, const Program& program, const Memory& memory);
Outcome evaluate(const Program& program, const Memory& memory);
void write(const Program& program, const Memory& memory, Builder& builder);

// The C functions that programs call.
double mixArguments(std::int64_t a, double b, std::int64_t c, double d, std::int64_t e, std::int64_t f, std::int64_t g,
                    std::int64_t h);
std::int64_t readCell(const World* world, std::int64_t index);
void disturb(World* world, std::int64_t choice);

}  // namespace menagerie::native::testing
