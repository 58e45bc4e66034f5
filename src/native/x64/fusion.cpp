#include <algorithm>
#include <utility>

#include "native/passes.hpp"
#include "native/x64/selection.hpp"

namespace menagerie::native::x64 {
namespace {

/// How many levels of `and` and `or` a guard tests by jumping.
constexpr int kFusedConditionDepth = 2;

std::vector<std::uint32_t> countUses(const Function& function, bool countExits) {
    std::vector<std::uint32_t> uses(function.instructions.size());
    for (const Block& block : function.blocks) {
        forEachInstruction(block, [&](ValueId value) {
            const Instruction& user = function[value];
            for (const ValueId operand : user.operands) ++uses[operand];
            if (has(user.op, kExits) && !countExits) return;
            for (const ValueId element : function.list(user)) ++uses[element];
        });
    }
    return uses;
}

class Fusion {
public:
    explicit Fusion(Function& function)
        : function_(function), uses_(countUses(function, true)), epochs_(function.instructions.size()) {}

    void run() {
        for (const Block& block : function_.blocks) {
            ++epoch_;
            forEachInstruction(block, [&](ValueId value) { visit(value); });
        }
        removeDeadCode(function_);
        for (Block& block : function_.blocks)
            std::erase_if(block.code, [&](ValueId value) { return function_[value].fused; });
    }

private:
    void visit(ValueId value) {
        Instruction user = function_[value];
        switch (user.op) {
            case Op::Guard: user.operands[0] = fuseCondition(user.operands[0], kFusedConditionDepth, true); break;
            case Op::Branch:
            case Op::Select: user.operands[0] = fuseCondition(user.operands[0], 0, true); break;
            case Op::Add:
                if (user.type == Type::Integer && fuseEither(user, [&](ValueId term) { return fuseScaling(term); }))
                    break;
                [[fallthrough]];
            case Op::Multiply:
            case Op::And:
            case Op::Or:
            case Op::Xor:
                if (!function_.isConstant(user.operands[1]))
                    fuseEither(user, [&](ValueId operand) { return fuseWholeLoad(operand); });
                break;
            case Op::Subtract: fuseWholeLoad(user.operands[1]); break;
            case Op::Divide:
                if (user.type == Type::Double) fuseWholeLoad(user.operands[1]);
                break;
            case Op::Store:
            case Op::Call: ++epoch_; break;
            default: break;
        }
        function_[value] = user;
        epochs_[value] = epoch_;
    }

    /// Leaves the fused operand second.
    template <typename Fuse>
    static bool fuseEither(Instruction& user, Fuse fuse) {
        if (fuse(user.operands[1])) return true;
        if (!fuse(user.operands[0])) return false;
        std::swap(user.operands[0], user.operands[1]);
        return true;
    }

    /// Whether the value can be computed here instead, since nothing else uses it and memory is unchanged.
    [[nodiscard]] bool canSink(ValueId value) const { return uses_[value] == 1 && epochs_[value] == epoch_; }

    bool fuseIf(ValueId value, bool suitable) {
        if (!suitable || !canSink(value)) return false;
        function_[value].fused = true;
        return true;
    }

    bool fuseWholeLoad(ValueId value) {
        return fuseIf(value, function_[value].op == Op::Load && widthOf(function_[value].storage) == 8);
    }

    bool fuseAnyLoad(ValueId value) {
        if (function_[value].type == Type::Double) return fuseWholeLoad(value);
        return fuseIf(value, function_[value].op == Op::Load || function_[value].op == Op::LoadVolatile);
    }

    bool fuseScaling(ValueId value) {
        const Instruction& count = function_[function_[value].operands[1]];
        return fuseIf(value, function_[value].op == Op::ShiftLeft && count.op == Op::Constant && count.immediate <= 3);
    }

    bool fuseBitTest(const Instruction& comparison) {
        const Instruction& zero = function_[comparison.operands[1]];
        const Instruction& bits = function_[comparison.operands[0]];
        const Instruction& mask = function_[bits.operands[1]];
        return fuseIf(comparison.operands[0], comparison.op == Op::Equal && zero.op == Op::Constant &&
                                                  zero.immediate == 0 && bits.op == Op::And &&
                                                  mask.op == Op::Constant && fitsInt32(mask.immediate));
    }

    /// Returns a fused copy of the condition. Comparing again is as cheap as testing a saved outcome.
    ValueId fuseCondition(ValueId value, int depth, bool soleUser) {
        Instruction test = function_[value];
        auto& [left, right, unused] = test.operands;
        soleUser = soleUser && uses_[value] == 1;
        if (test.op == Op::Not) {
            left = fuseCondition(left, depth, soleUser);
        } else if ((test.op == Op::And || test.op == Op::Or) && depth > 0) {
            left = fuseCondition(left, depth - 1, soleUser);
            right = fuseCondition(right, depth - 1, soleUser);
        } else if (!isComparison(test.op)) {
            return value;
        } else if (soleUser && !fuseBitTest(test) && !fuseAnyLoad(right)) {
            fuseAnyLoad(left);
        }
        test.fused = true;
        return function_.add(test);
    }

    Function& function_;
    std::vector<std::uint32_t> uses_;
    std::vector<std::uint32_t> epochs_;
    std::uint32_t epoch_ = 0;  ///< Changes with the block, and whenever memory may.
};

}  // namespace

std::vector<std::int64_t> deferExitAddends(Function& function) {
    std::vector<std::int64_t> addends(function.lists.size());
    const std::vector<std::uint32_t> otherUses = countUses(function, false);
    bool changed = false;
    for (const Block& block : function.blocks) {
        forEachInstruction(block, [&](ValueId value) {
            const Instruction& guard = function[value];
            if (!has(guard.op, kExits)) return;
            for (std::uint32_t at = guard.listStart; at < guard.listStart + guard.listSize; ++at) {
                const Instruction& sum = function[function.lists[at]];
                if (sum.op != Op::Add || sum.type != Type::Integer || otherUses[function.lists[at]] != 0 ||
                    !function.isConstant(sum.operands[1]))
                    continue;
                addends[at] = function[sum.operands[1]].immediate;
                function.lists[at] = sum.operands[0];
                changed = true;
            }
        });
    }
    if (changed) removeDeadCode(function);
    return addends;
}

void fuseOperands(Function& function) { Fusion(function).run(); }

}  // namespace menagerie::native::x64
