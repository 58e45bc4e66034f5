#pragma once

#include <cstdint>

#include "yazoo/bytecode/opcode.hpp"
#include "yazoo/objects/value.hpp"

namespace menagerie::yazoo {

class Braces;
struct EntryPoint;
struct Frame;
struct Instruction;
class Machine;

/// The interpreter's code for one instruction; see `interp/routine.hpp`. The last three start with the result of the
/// instruction before in hand.
enum class Pause : std::uint8_t;
using Routine = Pause (*)(Instruction*, Frame*, Machine*);
using IntegerRoutine = Pause (*)(Instruction*, Frame*, Machine*, std::int64_t, Kind);
using RealRoutine = Pause (*)(Instruction*, Frame*, Machine*, double);
using ObjectRoutine = Pause (*)(Instruction*, Frame*, Machine*, Variable*, std::uint32_t);

/// A register, as its distance in bytes from the start of the frame. First come the temporaries, which are used as a
/// stack; then the constants; then one for each name, which caches what the name means.
using Operand = std::int32_t;
inline constexpr Operand kNoOperand = 0;

/// The operations of the register form. Each reads `a`, `b` and `c` and writes `result`, as far as it has them.
enum class Op : std::uint8_t {
    // In the order of `Arithmetic`. With `assigns`, the number is stored into what `result` stands for.
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Modulo,

    // Conditions. `detail` is the set of `Ordering`s that make one true; `Logic` has a truth table there.
    // With a `jump` it is taken if the condition is true; without, the result is 1 or 0.
    Compare,
    Equal,
    Same,
    Logic,

    Move,
    ReadNumber,     ///< Reads `a` now, because what follows could change it.
    ReadPrimitive,  ///< The same for `==`, which takes anything.
    This,
    That,
    Args,
    ArgumentCodes,  ///< `args` on the right of `<<`, where only its codes count.
    Argument,       ///< `args[b]`
    ArgumentCount,  ///< `top(args)`
    Member,         ///< `a.immediate`
    Index,          ///< `a[b]`
    Braces,
    BlockType,
    Append,
    Substitute,
    CodeNumber,
    MakeList,   ///< The composite of list `hint`, whose `count` items start at `b`.
    Temporary,  ///< A new variable of the type of `a`, to be constructed.
    Builtin,    ///< Its `count` arguments are the operand list at `hint`, or else the indices of `a`.

    Native,  ///< Runs the C++ function that this block stands for.

    Assign,
    ForceAssign,
    AssignLists,     ///< `{ ... } = { ... }`: lists `hint` and `immediate`, of `count` items each from `b` on.
    AssignFromList,  ///< `a = { ... }`: list `hint`, of `count` items from `b` on.
    AssignToList,    ///< `{ ... } = a`, likewise; without `a`, `{ ... } = args`.

    QuickCopyAll,  ///< Does `a[*] = b[*]` and jumps, if the arrays are alike; the general way follows it.

    PlaceName,  ///< The member `immediate`, sought as the `Search` in `detail` says.
    PlaceStep,  ///< The step whose `Opcode` is in `detail`.
    Follow,     ///< The value at the place `a`.
    Remove,
    Delete,

    Reserve,        ///< Walks the name `a` as the left side of a define, ahead of a right side that has effects.
    RequireMember,  ///< The same for `a.immediate`.
    ListHidden,     ///< Lists the void hidden member `immediate`.
    QuickDefine,    ///< Defines the name `a` as `b` and jumps, in the common cases; the general way follows it.
    QuickRelink,    ///< The same for `a.immediate =@ b`.
    QuickDeclare,   ///< The same for `a.immediate :: b`, `a[c] :: b` and `a[*] :: b`, whose step is in `detail`.
    Define,
    Construct,
    FinishDefine,

    Call,         ///< Block `immediate` of `a`, with `count` arguments from `b` on and their head at `c`.
    SkipOptions,  ///< Jumps over `(a << args)()`, with a void result, if the arguments have no code to run.
    RunInCaller,  ///< All blocks of `a`, for a `trap` whose argument is not written in place.
    Return,
    End,
    Jump,
    Loop,  ///< A backward jump, to loop number `hint`.
    TrapBegin,
    TrapEnd,
    Fail,  ///< With the error `immediate`.
    Trace,

    // Each is the operation that it is named after. The interpreter may run what follows it in the same step.
    AddThenLoop,  ///< The step and the jump of a `for`, whose test starts `immediate` bytes on if the counter has the
                  ///< flags `count`.
    // Arithmetic that assigns.
    AddInto,
    SubtractInto,
    MultiplyInto,
    DivideInto,
    PowerInto,
    ModuloInto,
};

/// The defines that `QuickDefine` knows, in its `detail`.
enum class QuickKind : std::uint8_t {
    None,
    Declare,        ///< `::`
    DeclareScalar,  ///< The same with a number type or `string`, whose kind is in `seen`.
    Copy,           ///< `:=` of a number or a string
    Restrict,       ///< `*::`
    Relink,         ///< `=@`, `:=@`, `::@` and the token that is an alias
    CopyToken,
};

/// What a `QuickDefine` has come upon, in its `count`.
enum QuickCase : std::uint8_t { kMetVariable = 1, kMetVoid = 2, kMetNoMember = 4 };

/// The operation without the interpreter's shortcut.
constexpr Op plain(Op op) {
    if (op >= Op::AddInto) return static_cast<Op>(static_cast<int>(op) - static_cast<int>(Op::AddInto));
    return op == Op::AddThenLoop ? Op::Add : op;
}

struct Instruction {
    /// Bits of `flags` above a define's.
    enum Flag : std::uint16_t {
        kMaking = 1 << 10,        ///< A step may make what is missing.
        kFollows = 1 << 11,       ///< A step yields the value at its place.
        kInheritsThat = 1 << 12,  ///< The constructor sees the same `that` as this frame.
        kListIsBuilt = 1 << 13,   ///< A call's argument list is a composite already.
        kListHasCode = 1 << 15,   ///< A call's argument list has more than its constructor.
        kRunsNothing = 1 << 14,   ///< The constructors of `shape` would do nothing.
    };
    static constexpr unsigned kDefineFlags = (1 << 10) - 1;

    Routine routine = nullptr;
    union {
        IntegerRoutine afterInteger = nullptr;
        ObjectRoutine afterObject;
    };
    RealRoutine afterReal = nullptr;

    Op op = Op::End;
    std::uint8_t detail = 0;
    std::uint16_t flags = 0;
    bool assigns = false;

    // What has happened here, for the compiler.
    Kind seen = Kind::None;    ///< The kind of the last result.
    bool executed = false;     ///< The general routine has run.
    std::uint8_t caution = 0;  ///< How often assumptions about it have kept failing.

    Operand result = kNoOperand;
    Operand a = kNoOperand;
    Operand b = kNoOperand;
    Operand c = kNoOperand;
    std::int32_t jump = 0;   ///< In instructions, from this one.
    std::uint32_t hint = 0;  ///< For a member: its position last time.
    std::uint32_t count = 0;
    std::uint32_t live = 0;  ///< The temporaries in use as it starts.
    union {
        Word immediate = 0;
        yazoo::Braces* braces;
    };
    Shape* shape = nullptr;        ///< Of the composite that it last stepped into, called or constructed.
    Shape* sourceShape = nullptr;  ///< Of the record that it last copied from.
    union {
        Block* callee = nullptr;  ///< What `shape` runs, if that is a single block.
        EntryPoint* loop;         ///< The one that it jumps back to.
    };
    Block* block = nullptr;  ///< The one that it is part of.

    [[nodiscard]] bool has(Flag flag) const { return (flags & flag) != 0; }
    /// Notes the kind of a result.
    void note(const Value& value) {
        if (value.kind != Kind::None) seen = value.kind;
    }
    /// A call adds the head of its argument list to the temporaries in use.
    [[nodiscard]] std::uint32_t liveDuringCall() const { return live + (op == Op::Call && !has(kListIsBuilt) ? 1 : 0); }
    /// The flags of the head that a call writes.
    [[nodiscard]] std::uint16_t headFlags() const { return has(kListHasCode) ? Value::kHasCode : 0; }
    [[nodiscard]] unsigned defineFlags() const { return flags & kDefineFlags; }
};

}  // namespace menagerie::yazoo
