// One walk of the dominator tree does all the optimisations that feed one another: a forwarded load makes an address
// equal to an earlier one, which forwards the next load, which makes its guard a repeat.

#include <bit>
#include <utility>

#include "native/known_memory.hpp"
#include "native/passes.hpp"
#include "native/ranges.hpp"
#include "native/simplify.hpp"

namespace menagerie::native {
namespace {

class ValueNumbering {
public:
    explicit ValueNumbering(Function& function)
        : function_(function),
          ranges_(function),
          memory_(function),
          computed_(function.instructions.size() / 4),
          reached_(function.blocks.size()) {}

    bool run() {
        for (const BlockId id : function_.treeOrder)
            if (enter(id)) visitBlock();
        if (droppedEdge_) tidyControlFlow(function_);
        removeDeadCode(function_);
        return droppedEdge_;
    }

private:
    Block& block() { return function_.blocks[current_]; }

    bool enter(BlockId id) {
        current_ = id;
        liveEdges_.clear();
        for (std::size_t edge = 0; edge < block().predecessors.size(); ++edge) {
            const BlockId predecessor = block().predecessors[edge];
            const auto& targets = function_.blocks[predecessor].targets;
            if (reached_[predecessor] && (targets[0] == id || targets[1] == id)) liveEdges_.push_back(edge);
        }
        if (id != 0 && liveEdges_.empty() && !(block().irreducible && reached_[block().dominator])) return false;
        reached_[id] = true;
        ranges_.enter(id);
        if (block().predecessors.size() == 1) {
            const Block& before = function_.blocks[block().predecessors[0]];
            const Instruction& branch = function_[before.terminator];
            if (branch.op == Op::Branch) ranges_.assume(branch.operands[0], before.targets[0] == id);
        }
        return true;
    }

    void visitBlock() {
        memory_.enter(current_, liveEdges_);
        for (const ValueId phi : block().phis) visitPhi(phi);
        unvisited_.swap(block().code);
        block().code.clear();
        for (const ValueId value : unvisited_) {
            if (!visit(value)) return;
        }
        visitTerminator();
        memory_.leave(current_);
    }

    void visitPhi(ValueId phi) {
        const std::span inputs = function_.list(function_[phi]);
        if (block().irreducible) return;
        const ValueId first = function_.resolve(inputs[liveEdges_.front()]);
        Range range = ranges_.of(first);
        bool same = true;
        for (const std::size_t edge : liveEdges_) {
            const ValueId input = function_.resolve(inputs[edge]);
            same = same && input == first;
            range = range.joined(ranges_.of(input));
        }
        for (std::size_t edge = 0; edge < inputs.size() && function_.isLoopHeader(current_); ++edge) {
            if (block().predecessors[edge] < current_ || inputs[edge] == phi) continue;
            same = false;
            range = range.joined(rangeAfterIteration(phi, inputs[edge], range));
        }
        if (same) return function_.replace(phi, first);
        const Range limit = function_[phi].type == Type::Condition ? Range{0, 1} : rangeOf(function_[phi].storage);
        const Range bounded = range.met(limit);
        ranges_.define(phi, bounded.low <= bounded.high ? bounded : limit);
    }

    /// The range of `next`, which a loop has yet to compute, given the range of its counter `phi` so far.
    [[nodiscard]] Range rangeAfterIteration(ValueId phi, ValueId next, Range start) const {
        const Instruction& step = function_[next];
        if (step.op == Op::Constant) return ranges_.of(next);
        if (step.op == Op::Narrow || step.op == Op::Load) return rangeOf(step.storage);
        const bool exact = step.op == Op::CheckedAdd || (step.op == Op::Add && step.exact);
        if (exact && (step.operands[0] == phi || step.operands[1] == phi)) {
            const Range stride = ranges_.of(function_.resolve(step.operands[step.operands[0] == phi ? 1 : 0]));
            return {stride.low >= 0 ? start.low : INT64_MIN, stride.high <= 0 ? start.high : INT64_MAX};
        }
        if (step.op != Op::Remainder && step.op != Op::And) return {};
        // The operands that the loop computes have no ranges yet, so this trusts only those from outside.
        return ranges_.evaluate(step);
    }

    /// The best name for a value here: a constant, if its range leaves no choice.
    ValueId rename(ValueId value) {
        value = function_.resolve(value);
        if (function_.isConstant(value)) return value;
        const Range range = ranges_.of(value);
        return range.low == range.high ? function_.constant(function_[value].type, range.low) : value;
    }

    Instruction renamed(ValueId value) {
        Instruction instruction = function_[value];
        for (ValueId& operand : instruction.operands)
            if (operand != 0) operand = rename(operand);
        for (ValueId& element : function_.list(instruction)) element = rename(element);
        return instruction;
    }

    /// Returns false if the rest of the block cannot run.
    bool visit(ValueId value) {
        Instruction instruction = renamed(value);
        if (instruction.op == Op::Guard || instruction.op == Op::Assume) return visitGuard(value, instruction);
        ValueId known = simplify(function_, instruction);
        if (known == 0 && has(instruction.op, kShared)) known = reduce(instruction);
        if (known == 0) {
            function_[value] = instruction;
            known = findEarlier(value);
        }
        if (known != 0) {
            function_.replace(value, known);
        } else {
            block().code.push_back(value);
        }
        return true;
    }

    ValueId emit(Instruction instruction) {
        instruction.block = current_;
        const ValueId value = function_.add(instruction);
        visit(value);
        return function_.resolve(value);
    }

    bool visitGuard(ValueId value, Instruction guard) {
        if (function_[guard.operands[0]].op == Op::Not) {
            guard.operands[0] = rename(function_[guard.operands[0]].operands[0]);
            guard.inverted = !guard.inverted;
        }
        const Instruction& condition = function_[guard.operands[0]];
        if (condition.op != Op::Constant) {
            ranges_.assume(guard.operands[0], !guard.inverted);
            function_[value] = guard;
            block().code.push_back(value);
            return true;
        }
        if ((condition.immediate != 0) != guard.inverted || guard.op == Op::Assume) return true;
        guard.op = Op::Leave;
        guard.operands = {};
        function_[value] = guard;
        block().terminator = value;
        block().targets = {kNoBlock, kNoBlock};
        droppedEdge_ = true;
        return false;
    }

    void visitTerminator() {
        Instruction terminator = renamed(block().terminator);
        if (terminator.op == Op::Branch && function_.isConstant(terminator.operands[0])) {
            block().targets = {block().targets[function_[terminator.operands[0]].immediate != 0 ? 0 : 1], kNoBlock};
            terminator = {.op = Op::Jump};
            droppedEdge_ = true;
        }
        function_[block().terminator] = terminator;
    }

    /// Uses the ranges of the operands to cheapen an operation, or to find the value that it equals.
    ValueId reduce(Instruction& instruction) {
        const auto [leftId, rightId, third] = instruction.operands;
        if (instruction.op == Op::Truncate && function_[leftId].op == Op::ToDouble) {
            constexpr Range kExactAsDouble{-(std::int64_t{1} << 53), std::int64_t{1} << 53};
            const ValueId whole = function_[leftId].operands[0];
            return ranges_.of(whole).within(kExactAsDouble) ? whole : 0;
        }
        if (instruction.type == Type::Double || function_[leftId].type != Type::Integer) return 0;
        const Range left = ranges_.of(leftId);
        const Range right = ranges_.of(rightId);
        instruction.small = instruction.small || left.joined(right).within(rangeOf(Storage::I32));
        switch (instruction.op) {
            case Op::CheckedAdd:
            case Op::CheckedSubtract:
            case Op::CheckedMultiply:
                if (!ranges_.cannotOverflow(instruction)) return 0;
                return emit({.op = unchecked(instruction.op), .operands = instruction.operands});
            case Op::Add: instruction.exact = instruction.exact || ranges_.cannotOverflow(instruction); return 0;
            case Op::Narrow: return left.within(rangeOf(instruction.storage)) ? leftId : 0;
            case Op::And: return isLowMask(right) && left.within({0, right.low}) ? leftId : 0;
            case Op::Divide:
            case Op::Remainder: return reduceDivision(instruction, left, right);
            case Op::Equal: return reduceEqual(leftId, rightId);
            case Op::Less: return holds(Op::Less, rightId, leftId) == true ? function_.truth(false) : 0;
            case Op::Below: return isKnownBelow(leftId, rightId) ? function_.truth(true) : 0;
            default: return 0;
        }
    }

    static bool isLowMask(Range range) {
        return range.low == range.high && std::has_single_bit(static_cast<std::uint64_t>(range.low) + 1);
    }

    /// The exponent of a constant positive power of two.
    static std::optional<int> exponentOf(Range range) {
        const auto bits = static_cast<std::uint64_t>(range.low);
        if (range.low != range.high || range.low <= 0 || !std::has_single_bit(bits)) return std::nullopt;
        return std::countr_zero(bits);
    }

    ValueId reduceDivision(Instruction& division, Range dividend, Range divisor) {
        division.nonNegative = division.nonNegative || dividend.low >= 0;
        const ValueId value = division.operands[0];
        if (!division.nonNegative) return 0;
        if (dividend.high < divisor.low) return division.op == Op::Divide ? function_.integer(0) : value;
        const std::optional<int> exponent = exponentOf(divisor);
        if (!exponent) return 0;
        if (division.op == Op::Divide)
            return emit({.op = Op::ShiftRight, .operands = {value, function_.integer(*exponent)}});
        return emit({.op = Op::And, .operands = {value, function_.integer(divisor.low - 1)}});
    }

    /// Whether a remainder by a power of two is zero does not depend on the sign.
    ValueId reduceEqual(ValueId left, ValueId right) {
        const Instruction remainder = function_[left];
        if (remainder.op != Op::Remainder || right != function_.integer(0)) return 0;
        const Range divisor = ranges_.of(remainder.operands[1]);
        if (!exponentOf(divisor)) return 0;
        const ValueId bits =
            emit({.op = Op::And, .operands = {remainder.operands[0], function_.integer(divisor.low - 1)}});
        return emit({.op = Op::Equal, .type = Type::Condition, .operands = {bits, right}});
    }

    /// A loop's own test often implies its bounds check, whether it counts from zero or from one.
    bool isKnownBelow(ValueId index, ValueId length) {
        if (ranges_.of(index).low < 0) return false;
        if (holds(Op::Less, index, length) == true) return true;
        const Instruction& sum = function_[index];
        if (unchecked(sum.op) != Op::Add || ranges_.of(sum.operands[1]).high >= 0) return false;
        const ValueId counter = sum.operands[0];
        return ranges_.of(counter).low >= 0 &&
               (holds(Op::Less, length, counter) == false || holds(Op::Less, counter, length) == true);
    }

    /// The outcome of a comparison that has already been tested.
    std::optional<bool> holds(Op op, ValueId left, ValueId right) {
        const ValueId test = slotOf({.op = op, .type = Type::Condition, .operands = {left, right}});
        if (!isAvailable(test)) return std::nullopt;
        const Range range = ranges_.of(test);
        return range.low == range.high ? std::optional(range.low != 0) : std::nullopt;
    }

    [[nodiscard]] bool isAvailable(ValueId value) const {
        return value != 0 && function_.dominates(function_[value].block, current_);
    }

    /// The slot of the latest instruction that computes the same, checked or not.
    ValueId& slotOf(const Instruction& key) {
        const Op op = unchecked(key.op);
        std::uint64_t hash = mixHash(static_cast<std::uint64_t>(op) << 32 | key.operands[0],
                                     std::uint64_t{key.operands[1]} << 32 | key.operands[2]);
        if (op == Op::Call)
            for (const ValueId argument : function_.list(key)) hash = mixHash(hash, argument);
        return computed_.slot(hash, [&](ValueId value) {
            const Instruction& other = function_[value];
            if (unchecked(other.op) != op || other.operands != key.operands || other.storage != key.storage)
                return false;
            return op != Op::Call ||
                   (other.type == key.type && function_.effectsOf(other).reads == function_.effectsOf(key).reads &&
                    std::ranges::equal(function_.list(other), function_.list(key)));
        });
    }

    /// Returns an earlier value that makes this instruction needless, or else records what it computes or stores.
    ValueId findEarlier(ValueId value) {
        const Instruction instruction = function_[value];
        if (instruction.op == Op::Store) return visitStore(instruction);
        if (instruction.op == Op::Call) return visitCall(value);
        const Range range = ranges_.evaluate(instruction);
        ranges_.define(value, range);
        if (instruction.op == Op::Load) return findOrRemember(memory_.placeOf(instruction), value);
        if (!has(instruction.op, kShared)) return 0;
        const bool checked = has(instruction.op, kExits);
        if (range.low == range.high && !checked) return function_.constant(instruction.type, range.low);
        ValueId& earlier = slotOf(instruction);
        if (isAvailable(earlier) && (!checked || has(function_[earlier].op, kExits) || function_[earlier].exact)) {
            ranges_.restrict(earlier, range);
            return earlier;
        }
        earlier = value;
        return 0;
    }

    ValueId findOrRemember(KnownMemory::PlaceId place, ValueId value) {
        const ValueId known = memory_.find(place);
        if (known == 0) memory_.remember(place, value);
        return known;
    }

    ValueId visitStore(const Instruction& store) {
        ValueId stored = store.operands[2];
        if (widthOf(store.storage) < 8)
            stored = emit({.op = Op::Narrow, .type = store.type, .operands = {stored}, .storage = store.storage});
        const KnownMemory::PlaceId place = memory_.placeOf(store);
        if (const ValueId known = memory_.find(place); known != 0 && rename(known) == stored) return known;
        memory_.store(place, stored);
        return 0;
    }

    ValueId visitCall(ValueId value) {
        if (const std::uint64_t writes = function_.effectsOf(function_[value]).writes; writes != 0) {
            memory_.forgetGroups(writes);
            return 0;
        }
        ValueId& model = slotOf(function_[value]);
        if (model == 0) model = value;
        return findOrRemember(memory_.placeOfResult(model), value);
    }

    Function& function_;
    Ranges ranges_;
    KnownMemory memory_;
    IdTable computed_;
    std::vector<bool> reached_;
    std::vector<std::size_t> liveEdges_;
    std::vector<ValueId> unvisited_;
    BlockId current_ = 0;
    bool droppedEdge_ = false;
};

}  // namespace

bool numberValues(Function& function) { return ValueNumbering(function).run(); }

}  // namespace menagerie::native
