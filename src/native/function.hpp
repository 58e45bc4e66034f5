#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "native/id_table.hpp"
#include "native/ir.hpp"

/// The IR as the passes see it. Nothing outside this folder needs it.
namespace menagerie::native {

/// An index into `Function::instructions`. Zero is "none".
using ValueId = std::uint32_t;
using BlockId = std::uint32_t;
using LoopId = std::uint32_t;
inline constexpr BlockId kNoBlock = UINT32_MAX;
inline constexpr LoopId kNoLoop = UINT32_MAX;

enum OpTraits : std::uint8_t {
    kResult = 1,
    kShared = 2,  ///< Equal operands give an equal result.
    kEffect = 4,  ///< Kept even if unused.
    kExits = 8,   ///< `immediate` is an exit, and the list holds that exit's operands.
    kCommutes = 16,
    kArithmetic = kResult | kShared,
    kChecked = kArithmetic | kEffect | kExits,
};

// clang-format off
#define MENAGERIE_NATIVE_OPS(ROW) \
    ROW(Nothing, "nothing", 0) \
    ROW(Constant, "constant", kResult)            /* Lives in no block. `immediate` holds the bits. */ \
    ROW(Copy, "copy", kResult)                    /* A replaced value, until `removeDeadCode` renames its uses. */ \
    ROW(State, "state", kResult | kEffect) \
    ROW(Self, "self", kArithmetic) \
    ROW(StackPointer, "stack_pointer", kArithmetic) \
    ROW(Phi, "phi", kResult)                      /* The list has a value for each predecessor. */ \
    ROW(GetLocal, "get", kResult)                 /* `immediate` is the local. */ \
    ROW(SetLocal, "set", kEffect) \
    ROW(Add, "add", kArithmetic | kCommutes) \
    ROW(Subtract, "subtract", kArithmetic) \
    ROW(Multiply, "multiply", kArithmetic | kCommutes) \
    ROW(Divide, "divide", kArithmetic) \
    ROW(Remainder, "remainder", kArithmetic) \
    ROW(CheckedAdd, "checked_add", kChecked | kCommutes) \
    ROW(CheckedSubtract, "checked_subtract", kChecked) \
    ROW(CheckedMultiply, "checked_multiply", kChecked | kCommutes) \
    ROW(And, "and", kArithmetic | kCommutes) \
    ROW(Or, "or", kArithmetic | kCommutes) \
    ROW(Xor, "xor", kArithmetic | kCommutes) \
    ROW(Not, "not", kArithmetic)                  /* Of a condition. */ \
    ROW(ShiftLeft, "shift_left", kArithmetic) \
    ROW(ShiftRight, "shift_right", kArithmetic) \
    ROW(ShiftRightSigned, "shift_right_signed", kArithmetic) \
    ROW(Rotate32, "rotate_32", kArithmetic)       /* Leftward, by a constant. */ \
    ROW(Narrow, "narrow", kArithmetic) \
    ROW(Negate, "negate", kArithmetic)            /* Of a double, as are the next four. */ \
    ROW(Absolute, "absolute", kArithmetic) \
    ROW(SquareRoot, "square_root", kArithmetic) \
    ROW(Floor, "floor", kArithmetic) \
    ROW(Ceiling, "ceiling", kArithmetic) \
    ROW(ToDouble, "to_double", kArithmetic) \
    ROW(Truncate, "truncate", kArithmetic) \
    ROW(Reinterpret, "reinterpret", kArithmetic) \
    ROW(Equal, "equal", kArithmetic | kCommutes) \
    ROW(Less, "less", kArithmetic) \
    ROW(LessOrEqual, "less_or_equal", kArithmetic) /* Of doubles; integers use `Not` and `Less`. */ \
    ROW(Below, "below", kArithmetic) \
    ROW(Select, "select", kArithmetic) \
    ROW(Load, "load", kResult)                    /* Operands are base and index; `immediate` is the offset. */ \
    ROW(LoadVolatile, "load_volatile", kResult | kEffect) \
    ROW(Store, "store", kEffect)                  /* As a load; the third operand is the value. */ \
    ROW(Call, "call", kResult)                    /* The list holds the arguments. */ \
    ROW(Assume, "assume", kEffect) \
    ROW(Guard, "guard", kEffect | kExits) \
    ROW(Jump, "jump", kEffect) \
    ROW(Branch, "branch", kEffect) \
    ROW(Leave, "leave", kEffect | kExits) \
    ROW(Return, "return", kEffect) \
    ROW(Materialize, "materialize", kResult)      /* From here on, made by instruction selection. */ \
    ROW(MultiplyHigh, "multiply_high", kResult)   /* Unsigned if `nonNegative`. */
// clang-format on

enum class Op : std::uint8_t {
#define MENAGERIE_NATIVE_ENUMERATOR(name, mnemonic, traits) name,
    MENAGERIE_NATIVE_OPS(MENAGERIE_NATIVE_ENUMERATOR)
#undef MENAGERIE_NATIVE_ENUMERATOR
};

struct OpInfo {
    std::string_view mnemonic;
    unsigned traits;
};

inline constexpr std::array kOps{
#define MENAGERIE_NATIVE_INFO(name, mnemonic, traits) OpInfo{mnemonic, traits},
    MENAGERIE_NATIVE_OPS(MENAGERIE_NATIVE_INFO)
#undef MENAGERIE_NATIVE_INFO
};

[[nodiscard]] constexpr bool has(Op op, OpTraits trait) {
    return (kOps[static_cast<std::size_t>(op)].traits & trait) != 0;
}
[[nodiscard]] constexpr bool isComparison(Op op) {
    return op == Op::Equal || op == Op::Less || op == Op::LessOrEqual || op == Op::Below;
}
[[nodiscard]] constexpr bool isAccess(Op op) { return op == Op::Load || op == Op::LoadVolatile || op == Op::Store; }
[[nodiscard]] constexpr Op unchecked(Op op) {
    if (op == Op::CheckedAdd) return Op::Add;
    if (op == Op::CheckedSubtract) return Op::Subtract;
    return op == Op::CheckedMultiply ? Op::Multiply : op;
}

[[nodiscard]] constexpr int widthOf(Storage storage) {
    constexpr std::array kWidths{1, 1, 2, 2, 4, 4, 8, 4, 8};
    return kWidths[static_cast<std::size_t>(storage)];
}
[[nodiscard]] constexpr Type typeIn(Storage storage) {
    return storage == Storage::F32 || storage == Storage::F64 ? Type::Double : Type::Integer;
}
[[nodiscard]] constexpr bool fitsInt32(std::int64_t value) { return value >= INT32_MIN && value <= INT32_MAX; }
[[nodiscard]] constexpr std::int64_t wrappingAdd(std::int64_t left, std::int64_t right) {
    return static_cast<std::int64_t>(static_cast<std::uint64_t>(left) + static_cast<std::uint64_t>(right));
}
[[nodiscard]] constexpr std::int64_t wrappingMultiply(std::int64_t left, std::int64_t right) {
    return static_cast<std::int64_t>(static_cast<std::uint64_t>(left) * static_cast<std::uint64_t>(right));
}

struct Instruction {
    Op op = Op::Nothing;
    Type type = Type::Integer;
    std::array<ValueId, 3> operands{};
    std::int64_t immediate = 0;
    std::int64_t part = AliasClass::kAnyPart;
    std::uint32_t listStart = 0;
    std::uint32_t listSize = 0;
    BlockId block = 0;
    /// Of an access or `Narrow`. For a phi, what its inputs are known to fit.
    Storage storage = Storage::I64;
    std::uint8_t scale = 1;
    std::uint8_t group = 0;
    bool exact : 1 = false;        ///< An addition that is known not to wrap.
    bool small : 1 = false;        ///< A comparison or division whose operands fit 32 signed bits.
    bool nonNegative : 1 = false;  ///< A division of a dividend that is not negative.
    bool alwaysValid : 1 = false;  ///< An access that was written as a constant address or the state plus an offset.
    bool fused : 1 = false;        ///< In no block: its one user computes it.
    bool inverted : 1 = false;     ///< A guard that wants its condition false.
};

[[nodiscard]] constexpr AliasClass aliasOf(const Instruction& access) { return {access.group, access.part}; }
[[nodiscard]] constexpr bool partsMeet(std::int64_t first, std::int64_t second) {
    return first == second || first == AliasClass::kAnyPart || second == AliasClass::kAnyPart;
}
[[nodiscard]] constexpr bool mayAlias(AliasClass first, AliasClass second) {
    return first.group == second.group && partsMeet(first.part, second.part);
}

/// A store of an exit: `addend`, plus the exit's operand number `operand` if there is one.
struct ExitStore {
    static constexpr std::uint32_t kNoOperand = UINT32_MAX;
    std::int32_t offset;
    Storage storage;
    std::uint32_t operand;
    std::int64_t addend;
};

/// What all the guards of one exit share. If it has stores, its first operand is the state.
struct ExitPlan {
    std::int64_t code = 0;
    std::vector<ExitStore> stores;
};

struct Block {
    std::vector<ValueId> phis;
    std::vector<ValueId> code;
    ValueId terminator = 0;
    /// A branch goes to the first if its condition holds.
    std::array<BlockId, 2> targets{kNoBlock, kNoBlock};
    std::vector<BlockId> predecessors;
    bool cold = false;

    // Found by `tidyControlFlow`.
    bool irreducible = false;  ///< Entered from a later block that it does not dominate.
    BlockId dominator = kNoBlock;
    LoopId loop = kNoLoop;  ///< The innermost one.
    /// The block's place in a preorder walk of the dominator tree, and the place after its last descendant.
    std::uint32_t treeStart = 0;
    std::uint32_t treeEnd = 0;

    [[nodiscard]] std::span<const BlockId> successors() const {
        return {targets.data(), std::size_t{targets[0] != kNoBlock} + std::size_t{targets[1] != kNoBlock}};
    }
    [[nodiscard]] std::size_t indexOfPredecessor(BlockId predecessor) const;
};

/// A natural loop: the blocks from `header` up to `end`. A loop comes before those inside it.
struct Loop {
    BlockId header = 0;
    BlockId end = 0;
    LoopId parent = kNoLoop;
    std::uint32_t height = 0;  ///< Zero for an innermost loop.

    [[nodiscard]] bool contains(BlockId block) const { return block >= header && block < end; }
};

/// Adding an instruction, a list or a block invalidates references to the others of its kind.
struct Function {
    std::vector<Instruction> instructions{1};
    std::vector<ValueId> lists;
    std::vector<Block> blocks;  ///< The first is the entry.
    std::vector<Loop> loops;
    std::vector<BlockId> treeOrder;  ///< A preorder of the dominator tree in which forward edges still go forward.
    std::vector<Type> locals;
    std::vector<ExitPlan> exits;
    std::vector<Effects> effects;  ///< A call's `immediate` indexes this.
    IdTable constants;
    ValueId state = 0;
    const void* context = nullptr;
    std::string fault;  ///< The first rule that the front end broke.

    Instruction& operator[](ValueId value) { return instructions[value]; }
    const Instruction& operator[](ValueId value) const { return instructions[value]; }

    ValueId constant(Type type, std::int64_t bits);
    ValueId integer(std::int64_t value) { return constant(Type::Integer, value); }
    ValueId truth(bool value) { return constant(Type::Condition, value ? 1 : 0); }
    ValueId real(double value);
    [[nodiscard]] bool isConstant(ValueId value) const { return instructions[value].op == Op::Constant; }

    /// Adds an instruction that is in no block's code yet.
    ValueId add(const Instruction& instruction);
    ValueId append(BlockId block, Instruction instruction);
    /// Adds a phi whose inputs are still "none".
    ValueId addPhi(BlockId block, Type type);
    BlockId addBlock(bool cold);
    /// Ends `from` with a jump, and adds it to the predecessors of `to`.
    void addJump(BlockId from, BlockId to);
    /// Makes every use of `value` mean `replacement`.
    void replace(ValueId value, ValueId replacement);
    /// Looks through replacements.
    [[nodiscard]] ValueId resolve(ValueId value) const {
        while (instructions[value].op == Op::Copy) value = instructions[value].operands[0];
        return value;
    }

    /// `values` must not lie in `lists`.
    void setList(Instruction& instruction, std::span<const ValueId> values);
    /// Gives a copy of an instruction a list of its own.
    void unshareList(Instruction& instruction);
    std::span<ValueId> list(const Instruction& instruction) {
        return {lists.data() + instruction.listStart, instruction.listSize};
    }
    [[nodiscard]] std::span<const ValueId> list(const Instruction& instruction) const {
        return {lists.data() + instruction.listStart, instruction.listSize};
    }
    [[nodiscard]] const Effects& effectsOf(const Instruction& call) const {
        return effects[static_cast<std::size_t>(call.immediate)];
    }
    [[nodiscard]] const ExitPlan& exitOf(const Instruction& guard) const {
        return exits[static_cast<std::size_t>(guard.immediate)];
    }
    [[nodiscard]] bool hasEffect(const Instruction& instruction) const {
        return has(instruction.op, kEffect) || (instruction.op == Op::Call && effectsOf(instruction).writes != 0);
    }

    [[nodiscard]] bool dominates(BlockId above, BlockId below) const {
        return blocks[above].treeStart <= blocks[below].treeStart && blocks[below].treeStart < blocks[above].treeEnd;
    }
    [[nodiscard]] bool isLoopHeader(BlockId block) const {
        return blocks[block].loop != kNoLoop && loops[blocks[block].loop].header == block;
    }
};

/// Visits the operands and the list of an instruction. `visit` must add nothing to the function.
template <typename SomeFunction, typename Visit>
void forEachInput(SomeFunction& function, ValueId value, Visit visit) {
    auto& instruction = function[value];
    for (auto& operand : instruction.operands)
        if (operand != 0) visit(operand);
    for (auto& element : function.list(instruction)) visit(element);
}

/// Visits the phis, the code and the terminator of a block.
template <typename Visit>
void forEachInstruction(const Block& block, Visit visit) {
    for (const ValueId value : block.phis) visit(value);
    for (const ValueId value : block.code) visit(value);
    if (block.terminator != 0) visit(block.terminator);
}

/// The function as text, for tests and debugging.
[[nodiscard]] std::string print(const Function& function);

}  // namespace menagerie::native
