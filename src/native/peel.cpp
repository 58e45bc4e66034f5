// Loop peeling. The first iteration of a loop gets a copy of its own, which dominates the steady state, so that value
// numbering finds invariant guards and loads already done. Nothing is moved, so nothing can fault early.
//
// A cold call that writes memory would spoil that knowledge if it rejoined the loop. So it finishes its iteration in
// a third, cold copy, the detour, which goes round to the first iteration again:
//
//     first:  ... cold call? -> detour ...  -> steady
//     steady: ... cold call? -> detour ...  -> steady
//     detour: call, rest of the body        -> first
//
// Values that cross from one copy to another are passed through locals, and `promoteLocals` then places their phis.

#include <algorithm>

#include "native/passes.hpp"

namespace menagerie::native {
namespace {

constexpr std::size_t kLargestInnerLoop = 2000;
constexpr std::size_t kLargestOuterLoop = 400;
/// An outer loop must shed at least this many instructions an iteration to be worth a second copy.
constexpr int kLeastOuterGain = 4;

class Peeler {
public:
    explicit Peeler(Function& function)
        : function_(function),
          blockCount_(static_cast<BlockId>(function.blocks.size())),
          roles_(blockCount_),
          fragileGroups_(findFragileGroups()) {}

    bool run(Peeling which) {
        std::vector<Loop> chosen;
        for (auto loop = function_.loops.rbegin(); loop != function_.loops.rend(); ++loop) {
            if (function_.blocks[loop->header].cold) continue;
            if (!(which == Peeling::InnerLoops ? isWorthPeelingInner(*loop) : isWorthPeelingOuter(*loop))) continue;
            chosen.push_back(*loop);
            assignRoles(*loop);
        }
        if (chosen.empty()) return false;
        for (BlockId id = 0; id < blockCount_; ++id)
            if (roles_[id].header != kNoBlock) demotePhis(id);
        demoteCrossingValues();
        copies_.resize(function_.instructions.size());
        for (const Loop& loop : chosen) peel(loop);
        tidyControlFlow(function_);
        promoteLocals(function_);
        return true;
    }

private:
    struct Role {
        BlockId header = kNoBlock;  ///< Of the loop that the block is peeled with.
        bool startsDetour = false;
        bool inDetour = false;
        BlockId first = kNoBlock;
        BlockId detour = kNoBlock;
    };

    struct Demotion {
        std::int64_t local = -1;
        BlockId reader = kNoBlock;
        ValueId read = 0;
    };

    [[nodiscard]] std::uint64_t groupsWrittenByCalls(const Block& block) const {
        std::uint64_t groups = 0;
        for (const ValueId value : block.code)
            if (function_[value].op == Op::Call) groups |= function_.effectsOf(function_[value]).writes;
        return groups;
    }

    [[nodiscard]] std::size_t sizeOf(const Loop& loop) const {
        std::size_t size = 0;
        for (BlockId id = loop.header; id < loop.end; ++id) size += function_.blocks[id].code.size() + 1;
        return size;
    }

    [[nodiscard]] bool runsEveryIteration(BlockId id, const Loop& loop) const {
        const auto passes = [&](BlockId latch) {
            return !loop.contains(latch) || function_.blocks[latch].cold || function_.dominates(id, latch);
        };
        return !function_.blocks[id].cold && std::ranges::all_of(function_.blocks[loop.header].predecessors, passes);
    }

    /// How many instructions of every iteration are sure to repeat what they did in the first.
    int countInvariants(const Loop& loop) {
        std::uint64_t groupsWritten = 0;
        std::vector<AliasClass> stored;
        for (BlockId id = loop.header; id < loop.end; ++id) {
            groupsWritten |= groupsWrittenByCalls(function_.blocks[id]);
            for (const ValueId value : function_.blocks[id].code)
                if (function_[value].op == Op::Store) stored.push_back(aliasOf(function_[value]));
        }
        invariant_.resize(function_.instructions.size());
        const auto isInvariant = [&](ValueId value) {
            return !loop.contains(function_[value].block) || invariant_[value];
        };
        int count = 0;
        for (BlockId id = loop.header; id < loop.end; ++id) {
            if (!runsEveryIteration(id, loop)) continue;
            for (const ValueId value : function_.blocks[id].code) {
                const Instruction& it = function_[value];
                const bool isSteadyLoad =
                    it.op == Op::Load && (groupsWritten >> it.group & 1) == 0 &&
                    std::ranges::none_of(stored, [&](AliasClass other) { return mayAlias(aliasOf(it), other); });
                const bool isPureCall = it.op == Op::Call && !function_.hasEffect(it) &&
                                        std::ranges::all_of(function_.list(it), isInvariant);
                invariant_[value] = (has(it.op, kShared) || it.op == Op::Guard || isSteadyLoad || isPureCall) &&
                                    std::ranges::all_of(it.operands, isInvariant);
                count += invariant_[value] ? 1 : 0;
            }
        }
        return count;
    }

    bool isWorthPeelingInner(const Loop& loop) {
        if (loop.height != 0 || sizeOf(loop) > kLargestInnerLoop) return false;
        bool loads = false;
        for (BlockId id = loop.header; id < loop.end; ++id) {
            const Block& block = function_.blocks[id];
            if (groupsWrittenByCalls(block) == Effects{}.writes && runsEveryIteration(id, loop)) return false;
            loads = loads ||
                    std::ranges::any_of(block.code, [&](ValueId value) { return function_[value].op == Op::Load; });
        }
        return loads || countInvariants(loop) != 0;
    }

    /// A loop with a detour is left alone: a second one would hold whole inner loops, as cold code.
    bool isWorthPeelingOuter(const Loop& loop) {
        if (loop.height == 0 || loop.end - loop.header > kLargestOuterLoop || sizeOf(loop) > kLargestOuterLoop)
            return false;
        for (BlockId id = loop.header; id < loop.end; ++id)
            if (roles_[id].header != kNoBlock || startsDetour(function_.blocks[id])) return false;
        return countInvariants(loop) >= kLeastOuterGain;
    }

    [[nodiscard]] bool startsDetour(const Block& block) const {
        return block.cold && (groupsWrittenByCalls(block) & fragileGroups_) != 0;
    }

    /// The groups of which something is known that a cold path could not simply load again.
    [[nodiscard]] std::uint64_t findFragileGroups() const {
        std::uint64_t groups = 0;
        for (const Block& block : function_.blocks) {
            for (const ValueId value : block.code) {
                const Instruction& it = function_[value];
                if (it.op == Op::Load && !it.alwaysValid) groups |= std::uint64_t{1} << it.group;
                if (it.op == Op::Call && !function_.hasEffect(it)) groups |= function_.effectsOf(it).reads;
            }
        }
        return groups;
    }

    void assignRoles(const Loop& loop) {
        std::vector<BlockId> work;
        for (BlockId id = loop.header; id < loop.end; ++id) {
            roles_[id].header = loop.header;
            roles_[id].startsDetour = startsDetour(function_.blocks[id]);
            if (roles_[id].startsDetour) work.push_back(id);
        }
        while (!work.empty()) {
            const BlockId id = work.back();
            work.pop_back();
            if (id == loop.header || !loop.contains(id) || roles_[id].inDetour) continue;
            roles_[id].inDetour = true;
            for (const BlockId successor : function_.blocks[id].successors()) work.push_back(successor);
        }
    }

    std::int64_t newLocal(Type type) {
        function_.locals.push_back(type);
        return std::ssize(function_.locals) - 1;
    }

    void demotePhis(BlockId id) {
        Block& block = function_.blocks[id];
        for (const ValueId phi : block.phis) {
            const Instruction old = function_[phi];
            const std::int64_t local = newLocal(old.type);
            for (std::size_t edge = 0; edge < block.predecessors.size(); ++edge)
                function_.append(block.predecessors[edge],
                                 {.op = Op::SetLocal, .operands = {function_.list(old)[edge]}, .immediate = local});
            function_[phi] = {.op = Op::GetLocal, .type = old.type, .immediate = local, .block = id};
        }
        block.code.insert(block.code.begin(), block.phis.begin(), block.phis.end());
        block.phis.clear();
    }

    /// What `user` should use for `value`: itself, or a read of the local that now carries it.
    ValueId carry(ValueId value, BlockId user) {
        const BlockId home = function_[value].block;
        if (roles_[home].header == kNoBlock || home == user) return value;
        if (roles_[home].header == roles_[user].header && !roles_[user].inDetour) return value;
        Demotion& demotion = demotions_[value];
        const Type type = function_[value].type;
        if (demotion.local < 0) {
            demotion.local = newLocal(type);
            writes_.push_back(
                function_.add({.op = Op::SetLocal, .operands = {value}, .immediate = demotion.local, .block = home}));
        }
        if (demotion.reader != user) {
            demotion.reader = user;
            demotion.read =
                function_.add({.op = Op::GetLocal, .type = type, .immediate = demotion.local, .block = user});
            reads_.push_back(demotion.read);
        }
        return demotion.read;
    }

    void demoteCrossingValues() {
        demotions_.resize(function_.instructions.size());
        for (BlockId id = 0; id < blockCount_; ++id) {
            Block& block = function_.blocks[id];
            forEachInstruction(block, [&](ValueId value) {
                Instruction instruction = function_[value];
                if (instruction.op == Op::Phi) return;
                for (ValueId& operand : instruction.operands) operand = carry(operand, id);
                for (ValueId& element : function_.list(instruction)) element = carry(element, id);
                function_[value] = instruction;
            });
            for (const BlockId successor : block.successors()) {
                const Block& join = function_.blocks[successor];
                if (join.phis.empty()) continue;
                const std::size_t edge = join.indexOfPredecessor(id);
                for (const ValueId phi : join.phis) {
                    ValueId& input = function_.list(function_[phi])[edge];
                    input = carry(input, id);
                }
            }
            block.code.insert(block.code.begin(), reads_.begin(), reads_.end());
            reads_.clear();
        }
        for (const ValueId write : writes_) function_.blocks[function_[write].block].code.push_back(write);
    }

    BlockId copyBlock(BlockId id, const Loop& loop, bool cold) {
        const BlockId copyId = function_.addBlock(cold);
        const auto copy = [&](ValueId value) {
            Instruction instruction = function_[value];
            function_.unshareList(instruction);
            copies_[value] = function_.add(instruction);
            forEachInput(function_, copies_[value], [&](ValueId& input) {
                if (loop.contains(function_[input].block)) input = copies_[input];
            });
            return copies_[value];
        };
        const Block& original = function_.blocks[id];
        Block& block = function_.blocks[copyId];
        block.code.reserve(original.code.size());
        for (const ValueId value : original.code) block.code.push_back(copy(value));
        block.terminator = copy(original.terminator);
        block.targets = original.targets;
        return copyId;
    }

    /// Sends the edges of `from` that stay in the loop to the copies that `choose` names.
    template <typename Choose>
    void link(BlockId from, const Loop& loop, Choose choose) {
        for (BlockId& target : function_.blocks[from].targets) {
            if (target == kNoBlock) continue;
            const BlockId old = target;
            if (loop.contains(old)) target = roles_[old].startsDetour ? roles_[old].detour : choose(old);
            if (target != old || from >= blockCount_) function_.blocks[target].predecessors.push_back(from);
        }
    }

    void peel(const Loop& loop) {
        for (BlockId id = loop.header; id < loop.end; ++id)
            if (!roles_[id].startsDetour) roles_[id].first = copyBlock(id, loop, function_.blocks[id].cold);
        for (BlockId id = loop.header; id < loop.end; ++id)
            if (roles_[id].inDetour) roles_[id].detour = copyBlock(id, loop, true);

        const BlockId start = roles_[loop.header].first;
        for (const BlockId entry : function_.blocks[loop.header].predecessors)
            if (!loop.contains(entry)) link(entry, loop, [&](BlockId) { return start; });
        for (BlockId id = loop.header; id < loop.end; ++id) {
            const Role& role = roles_[id];
            if (role.inDetour)
                link(role.detour, loop, [&](BlockId to) { return to == loop.header ? start : roles_[to].detour; });
            if (role.startsDetour) continue;
            link(role.first, loop, [&](BlockId to) { return to == loop.header ? to : roles_[to].first; });
            link(id, loop, [](BlockId to) { return to; });
        }
    }

    Function& function_;
    BlockId blockCount_;
    std::vector<Role> roles_;
    std::uint64_t fragileGroups_;
    std::vector<bool> invariant_;
    std::vector<Demotion> demotions_;
    std::vector<ValueId> reads_;
    std::vector<ValueId> writes_;
    std::vector<ValueId> copies_;
};

}  // namespace

bool peelLoops(Function& function, Peeling which) { return Peeler(function).run(which); }

}  // namespace menagerie::native
