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

constexpr std::size_t kLargestPeeledLoop = 2000;

class Peeler {
public:
    explicit Peeler(Function& function)
        : function_(function), blockCount_(static_cast<BlockId>(function.blocks.size())), roles_(blockCount_) {}

    bool run() {
        std::vector<Loop> chosen;
        for (const Loop& loop : function_.loops) {
            if (!isWorthPeeling(loop)) continue;
            chosen.push_back(loop);
            assignRoles(loop);
        }
        if (chosen.empty()) return false;
        for (BlockId id = 0; id < blockCount_; ++id)
            if (roles_[id].peeled) demotePhis(id);
        demoteCrossingValues();
        copies_.resize(function_.instructions.size());
        for (const Loop& loop : chosen) peel(loop);
        tidyControlFlow(function_);
        promoteLocals(function_);
        return true;
    }

private:
    struct Role {
        bool peeled = false;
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

    [[nodiscard]] bool isWorthPeeling(const Loop& loop) const {
        if (loop.height != 0 || function_.blocks[loop.header].cold) return false;
        const BlockId latch = std::ranges::max(function_.blocks[loop.header].predecessors);
        std::size_t size = 0;
        for (BlockId id = loop.header; id < loop.end; ++id) {
            const Block& block = function_.blocks[id];
            size += block.code.size() + 1;
            const bool everyIteration = !block.cold && function_.dominates(id, latch);
            if (everyIteration && groupsWrittenByCalls(block) == Effects{}.writes) return false;
        }
        return size <= kLargestPeeledLoop;
    }

    void assignRoles(const Loop& loop) {
        std::vector<BlockId> work;
        for (BlockId id = loop.header; id < loop.end; ++id) {
            const Block& block = function_.blocks[id];
            roles_[id].peeled = true;
            roles_[id].startsDetour = block.cold && groupsWrittenByCalls(block) != 0;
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
        if (!roles_[home].peeled || home == user) return value;
        if (function_.blocks[home].loop == function_.blocks[user].loop && !roles_[user].inDetour) return value;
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
    std::vector<Demotion> demotions_;
    std::vector<ValueId> reads_;
    std::vector<ValueId> writes_;
    std::vector<ValueId> copies_;
};

}  // namespace

bool peelLoops(Function& function) { return Peeler(function).run(); }

}  // namespace menagerie::native
