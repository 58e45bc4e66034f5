// Turns a branch between two short arms into selects, since a branch that depends on data is often mispredicted.
// Both arms then always run: a store of the arm that was not taken writes back what is there, and its checks are
// given operands that pass.

#include <algorithm>
#include <utility>

#include "native/passes.hpp"

namespace menagerie::native {
namespace {

/// In instructions, for both arms together.
constexpr std::size_t kLongestArms = 8;
constexpr std::ptrdiff_t kMostSelectedPhis = 3;

class BranchRemover {
public:
    BranchRemover(Function& function, BlockId head)
        : function_(function), head_(head), arms_(function.blocks[head].targets) {}

    bool run() {
        if (!isWorthIt()) return false;
        condition_ = function_[function_.blocks[head_].terminator].operands[0];
        for (const bool side : {true, false}) {
            side_ = side;
            for (const ValueId value : std::exchange(function_.blocks[arms_[side ? 0 : 1]].code, {})) hoist(value);
        }
        side_ = true;
        for (const ValueId phi : join().phis) {
            if (inputOf(phi, 0) == inputOf(phi, 1)) continue;
            const ValueId chosen = ifTaken(inputOf(phi, 0), inputOf(phi, 1));
            inputOf(phi, 0) = chosen;
        }
        Block& head = function_.blocks[head_];
        function_[head.terminator] = {.op = Op::Jump};
        head.targets[1] = kNoBlock;
        return true;
    }

private:
    [[nodiscard]] const Block& join() const { return function_.blocks[function_.blocks[arms_[0]].targets[0]]; }
    ValueId& inputOf(ValueId phi, std::size_t arm) {
        return function_.list(function_[phi])[join().indexOfPredecessor(arms_[arm])];
    }

    bool isWorthIt() {
        if (arms_[1] == kNoBlock) return false;
        const Block& first = function_.blocks[arms_[0]];
        const Block& second = function_.blocks[arms_[1]];
        if (first.cold || second.cold || first.successors().size() != 1 || first.targets != second.targets ||
            first.targets[0] <= head_ || first.code.size() + second.code.size() > kLongestArms) {
            return false;
        }
        const auto canHoist = [&](ValueId value) { return isHarmless(function_[value]); };
        const auto differs = [&](ValueId phi) { return inputOf(phi, 0) != inputOf(phi, 1); };
        return std::ranges::all_of(first.code, canHoist) && std::ranges::all_of(second.code, canHoist) &&
               std::ranges::count_if(join().phis, differs) <= kMostSelectedPhis &&
               std::ranges::none_of(join().phis,
                                    [&](ValueId phi) { return differs(phi) && function_[phi].type != Type::Integer; });
    }

    [[nodiscard]] bool isHarmless(const Instruction& it) const {
        if (it.op == Op::Load || it.op == Op::Store) return it.type == Type::Integer && isValid(it);
        if (it.op == Op::Guard) {
            const Instruction& test = function_[it.operands[0]];
            return !it.inverted && test.op == Op::Below && function_.isConstant(test.operands[1]) &&
                   function_[test.operands[1]].immediate != 0;
        }
        if (it.op == Op::Divide || it.op == Op::Remainder) return false;
        return has(it.op, kShared) && it.type != Type::Double;
    }

    /// Whether the address is good whichever way the branch goes.
    [[nodiscard]] bool isValid(const Instruction& access) const {
        if (access.alwaysValid) return true;
        const std::vector<ValueId>& code = function_.blocks[head_].code;
        for (auto value = code.rbegin(); value != code.rend() && function_[*value].op != Op::Call; ++value) {
            const Instruction& other = function_[*value];
            if (isAccess(other.op) && other.operands[0] == access.operands[0] &&
                other.operands[1] == access.operands[1] && other.immediate == access.immediate &&
                other.scale == access.scale && other.storage == access.storage) {
                return true;
            }
        }
        return false;
    }

    /// `taken` if the arm that is being hoisted would have run.
    ValueId ifTaken(ValueId taken, ValueId otherwise) {
        return function_.append(
            head_, {.op = Op::Select, .operands = {condition_, side_ ? taken : otherwise, side_ ? otherwise : taken}});
    }

    void hoist(ValueId value) {
        Instruction it = function_[value];
        // What was known of its operands may have come from the branch.
        it.exact = it.small = it.nonNegative = false;
        it.block = head_;
        if (it.op == Op::Store) {
            Instruction old = it;
            old.op = Op::Load;
            old.operands[2] = 0;
            it.operands[2] = ifTaken(it.operands[2], function_.append(head_, old));
        } else if (it.op == Op::Guard) {
            Instruction test = function_[it.operands[0]];
            test.small = false;
            test.operands[0] = ifTaken(test.operands[0], function_.integer(0));
            it.operands[0] = function_.append(head_, test);
        } else if (has(it.op, kExits)) {
            ValueId& operand = it.operands[it.op == Op::CheckedMultiply ? 0 : 1];
            operand = ifTaken(operand, function_.integer(0));
        }
        function_[value] = it;
        function_.blocks[head_].code.push_back(value);
    }

    Function& function_;
    BlockId head_;
    std::array<BlockId, 2> arms_;
    ValueId condition_ = 0;
    bool side_ = true;
};

}  // namespace

bool makeSelects(Function& function) {
    bool changed = false;
    for (BlockId id = 0; id < function.blocks.size(); ++id) changed = BranchRemover(function, id).run() || changed;
    if (!changed) return false;
    tidyControlFlow(function);
    removeDeadCode(function);
    return true;
}

}  // namespace menagerie::native
