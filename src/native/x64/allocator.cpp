// Register allocation in one pass over the blocks, after Braun and Hack. The allocator carries the contents of the
// registers along. When they run out it evicts the value that hot code needs last, and a live value that is in no
// register is always in its stack slot. A join takes its state from a hot predecessor and a loop chooses its own;
// every other edge then conforms, so a cold path pays for its own calls. Uses by exits and by cold code do not count
// as needs.

#include "native/x64/allocator.hpp"

#include <algorithm>
#include <queue>
#include <tuple>

namespace menagerie::native::x64 {
namespace {

/// Added to the distance of a use that comes only after the current loop.
constexpr Position kBeyondLoop = Position{1} << 30;
/// The registers of a class that a loop's phis leave for temporaries.
constexpr int kTemporaries = 2;

struct RegisterState {
    std::array<ValueId, kRegisterCount> values{};
    RegisterSet occupied = 0;
    RegisterSet saved = 0;  ///< Those whose value is in its slot as well.

    [[nodiscard]] Register find(ValueId value) const {
        return static_cast<Register>(std::ranges::find(values, value) - values.begin());
    }
    [[nodiscard]] bool isUnsaved(Register reg) const { return (only(reg) & ~saved) != 0; }
};

class Allocator {
public:
    Allocator(const Function& function, const Liveness& liveness)
        : function_(function),
          liveness_(liveness),
          registerOf_(function.instructions.size(), kNoRegister),
          preferred_(function.instructions.size(), kNoRegister),
          families_(function.instructions.size()),
          liveAt_(function.instructions.size(), kNoBlock),
          atStart_(function.blocks.size()),
          atEnd_(function.blocks.size()),
          phiRegisters_(function.loops.size()) {
        result_.uses.resize(liveness.uses().size());
        result_.edgeMoves.resize(function.blocks.size());
    }

    Allocation run() {
        findFamilies();
        for (block_ = 0; block_ < function_.blocks.size(); ++block_) {
            position_ = liveness_.startOf(block_);
            enterBlock();
            atStart_[block_] = state_;
            for (; position_ < liveness_.startOf(block_ + 1); ++position_) allocateInstruction();
            atEnd_[block_] = state_;
        }
        result_.moveStarts.push_back(static_cast<std::uint32_t>(result_.moves.size()));
        for (block_ = 0; block_ < function_.blocks.size(); ++block_)
            if (block().predecessors.size() > 1) connectEdges();
        assignSlots();
        return std::move(result_);
    }

private:
    [[nodiscard]] const Block& block() const { return function_.blocks[block_]; }
    [[nodiscard]] ValueId familyOf(ValueId value) const { return families_[value] != 0 ? families_[value] : value; }
    [[nodiscard]] RegisterSet classOf(ValueId value) const { return registersFor(function_[value].type); }

    /// Values that flow into one phi form a family, which tries to keep to one register.
    void findFamilies() {
        for (auto id = static_cast<BlockId>(function_.blocks.size()); id-- > 0;) {
            const Block& current = function_.blocks[id];
            if (current.cold) continue;
            const std::span<const Use> passed = liveness_.usesAt(liveness_.startOf(id + 1) - 1);
            for (std::size_t index = 0; current.successors().size() == 1 && index < passed.size(); ++index) {
                const ValueId input = passed[index].value;
                const BlockId join = current.targets[0];
                const ValueId family = familyOf(function_.blocks[join].phis[index]);
                if (passed[index].last && (families_[input] == 0 || join <= id)) families_[input] = family;
            }
            for (Position position = liveness_.startOf(id + 1); position-- > liveness_.startOf(id);) addHints(position);
        }
    }

    void addHints(Position position) {
        const ValueId value = liveness_.instructionAt(position);
        const Instruction& instruction = function_[value];
        ArgumentRegisters arguments;
        for (const Use& use : liveness_.usesAt(position)) {
            const bool isArgument = instruction.op == Op::Call && use.kind == Use::Kind::Passed;
            const Register argument = isArgument ? arguments.next(function_[use.value].type) : kNoRegister;
            if (!use.last || families_[use.value] != 0) continue;
            if (isArgument) preferred_[use.value] = argument;
            if (instruction.op == Op::Return) preferred_[use.value] = kRax;
        }
    }

    /// Where a value is when it is in no register.
    [[nodiscard]] Location homeOf(ValueId value) const {
        const Instruction& instruction = function_[value];
        if (instruction.op == Op::Materialize) return {Location::Kind::Constant, instruction.operands[0]};
        return {instruction.op == Op::Constant ? Location::Kind::Constant : Location::Kind::InSlot, value};
    }

    [[nodiscard]] Location locate(ValueId value, Register reg) const {
        return reg != kNoRegister ? Location::of(reg) : homeOf(value);
    }

    void assign(ValueId value, Register reg, bool saved) {
        state_.values[reg] = value;
        state_.occupied |= only(reg);
        if (saved || homeOf(value).isConstant()) state_.saved |= only(reg);
        registerOf_[value] = reg;
        result_.usedRegisters |= only(reg);
    }

    void release(Register reg) {
        if ((state_.occupied & only(reg)) == 0) return;
        registerOf_[state_.values[reg]] = kNoRegister;
        state_.values[reg] = 0;
        state_.occupied &= ~only(reg);
        state_.saved &= ~only(reg);
    }

    void evict(Register reg) {
        if (state_.values[reg] != 0 && state_.isUnsaved(reg))
            result_.moves.push_back({homeOf(state_.values[reg]), Location::of(reg)});
        release(reg);
    }

    [[nodiscard]] Position nextUse(ValueId value, Position from) const {
        const std::span uses = liveness_.hotUsesOf(value);
        const auto next = std::ranges::lower_bound(uses, from);
        return next == uses.end() ? kNever : *next;
    }

    /// How far off the next hot use is, going round the current loop if need be.
    [[nodiscard]] Position distanceToUse(ValueId value, Position from) const {
        const Position next = nextUse(value, from);
        if (block().loop == kNoLoop) return next == kNever ? kNever : next - from;
        const Loop& loop = function_.loops[block().loop];
        const Position start = liveness_.startOf(loop.header);
        const Position end = liveness_.startOf(loop.end);
        if (next < end) return next - from;
        if (const Position again = nextUse(value, start); again < end && function_[value].block < loop.header)
            return end - from + again - start;
        return next == kNever ? kBeyondLoop * 2 : kBeyondLoop + next - from;
    }

    [[nodiscard]] bool isWantedSoon(ValueId value, Position from) const {
        const Position next = nextUse(value, from);
        const bool inLoop = block().loop == kNoLoop || next < liveness_.startOf(function_.loops[block().loop].end);
        return next != kNever && next <= liveness_.nextCall(from) && inLoop;
    }

    [[nodiscard]] Register leastWanted(RegisterSet candidates) const {
        Register best = kNoRegister;
        std::uint64_t bestScore = 0;
        forEachRegister(candidates, [&](Register reg) {
            const std::uint64_t distance = distanceToUse(state_.values[reg], position_);
            // A value that is saved already costs a load to bring back, but no store.
            const std::uint64_t score = state_.isUnsaved(reg) ? distance : 2 * distance;
            if (best != kNoRegister && score <= bestScore) return;
            best = reg;
            bestScore = score;
        });
        return best;
    }

    /// The best of the free registers `candidates` for a value, with `convenient` ones as a second choice.
    [[nodiscard]] Register choose(ValueId value, RegisterSet candidates, RegisterSet convenient = 0) const {
        const auto prefer = [&](RegisterSet better) {
            if ((candidates & better) != 0) candidates &= better;
        };
        // Outside loops, saving a register around a call is as cheap as saving it in the prologue, and rarer.
        if (block().loop != kNoLoop && !block().cold)
            prefer(~liveness_.clobbersBetween(position_ + 1, liveness_.intervalOf(value).last));
        prefer(only(preferred_[familyOf(value)]));
        prefer(convenient);
        if (block().loop != kNoLoop) prefer(~phiRegisters_[block().loop]);
        prefer(kCallerSaved | result_.usedRegisters);
        return firstOf(candidates);
    }

    void define(ValueId value, Register reg) {
        assign(value, reg, false);
        Register& preferred = preferred_[familyOf(value)];
        if (preferred == kNoRegister) preferred = reg;
    }

    void markLiveIn() {
        for (const ValueId value : liveness_.liveIn(block_)) liveAt_[value] = block_;
    }

    void enterBlock() {
        forEachRegister(state_.occupied, [&](Register reg) { release(reg); });
        if (block_ == 0) return;
        markLiveIn();
        earlierEdges_.clear();
        for (const bool cold : {false, true}) {
            const std::vector<BlockId>& predecessors = block().predecessors;
            for (std::size_t edge = 0; edge < predecessors.size(); ++edge)
                if (predecessors[edge] < block_ && function_.blocks[predecessors[edge]].cold == cold)
                    earlierEdges_.push_back(edge);
            if (!earlierEdges_.empty()) break;
        }
        // The edge from the latest block is most often the one out of a loop, or the one that falls through.
        modelEdge_ = std::ranges::max(earlierEdges_, {}, [&](std::size_t edge) { return block().predecessors[edge]; });
        if (function_.isLoopHeader(block_) && !block().cold) {
            enterLoop();
        } else {
            inheritRegisters();
            placePhis();
        }
    }

    [[nodiscard]] const RegisterState& stateOn(std::size_t edge) const { return atEnd_[block().predecessors[edge]]; }

    [[nodiscard]] bool isSavedOnEntry(ValueId value) const {
        return std::ranges::none_of(
            earlierEdges_, [&](std::size_t edge) { return stateOn(edge).isUnsaved(stateOn(edge).find(value)); });
    }

    void inheritRegisters() {
        const RegisterState& model = stateOn(modelEdge_);
        forEachRegister(model.occupied, [&](Register reg) {
            const ValueId value = model.values[reg];
            if (liveAt_[value] != block_) return;
            if (earlierEdges_.size() == 1) return assign(value, reg, !model.isUnsaved(reg));
            const bool everywhere = std::ranges::all_of(
                earlierEdges_, [&](std::size_t edge) { return stateOn(edge).find(value) != kNoRegister; });
            if (everywhere || isWantedSoon(value, position_)) assign(value, reg, isSavedOnEntry(value));
        });
    }

    [[nodiscard]] Register registerOnModelEdge(ValueId value) const {
        const bool isOwnPhi = function_[value].op == Op::Phi && function_[value].block == block_;
        return stateOn(modelEdge_).find(isOwnPhi ? function_.list(function_[value])[modelEdge_] : value);
    }

    void placePhis() {
        for (const ValueId phi : block().phis) {
            const Register inherited = registerOnModelEdge(phi);
            if ((only(inherited) & ~state_.occupied) != 0) define(phi, inherited);
        }
        for (const ValueId phi : block().phis) {
            if (registerOf_[phi] != kNoRegister) continue;
            if ((classOf(phi) & ~state_.occupied) == 0) {
                const Register victim = leastWanted(classOf(phi));
                if (distanceToUse(state_.values[victim], position_) <= distanceToUse(phi, position_)) continue;
                release(victim);
            }
            define(phi, choose(phi, classOf(phi) & ~state_.occupied));
        }
    }

    struct Candidate {
        ValueId value;
        std::ptrdiff_t uses;
        bool isPhi;
    };

    /// The loop's phis and then its invariants, each with the most used first.
    [[nodiscard]] std::vector<Candidate> rankForLoop(Position end) const {
        std::vector<Candidate> ranked;
        const auto add = [&](ValueId value, bool isPhi) {
            const std::span uses = liveness_.hotUsesOf(value);
            const auto count = std::ranges::lower_bound(uses, end) - std::ranges::lower_bound(uses, position_);
            if (isPhi || count != 0 || registerOnModelEdge(value) != kNoRegister)
                ranked.push_back({value, count, isPhi});
        };
        for (const ValueId phi : block().phis) add(phi, true);
        for (const ValueId value : liveness_.liveIn(block_)) add(value, false);
        std::ranges::sort(ranked, {}, [](const Candidate& it) { return std::tuple(!it.isPhi, -it.uses, it.value); });
        return ranked;
    }

    /// The registers of each class that are left for invariants when the loop is at its busiest; may be negative.
    [[nodiscard]] Liveness::Pressure roomForInvariants(const Loop& loop) const {
        Liveness::Pressure most{};
        for (BlockId id = loop.header; id < loop.end; ++id)
            most = {std::max(most[0], liveness_.pressureIn(id)[0]), std::max(most[1], liveness_.pressureIn(id)[1])};
        Liveness::Pressure room{std::popcount(kIntegerRegisters) - most[0], std::popcount(kDoubleRegisters) - most[1]};
        for (const ValueId value : liveness_.liveIn(block_)) ++room[Liveness::classOf(function_[value].type)];
        return room;
    }

    void enterLoop() {
        const Loop& loop = function_.loops[block().loop];
        const Position end = liveness_.startOf(loop.end);
        const RegisterSet clobbers = liveness_.clobbersBetween(position_, end);
        Liveness::Pressure room = roomForInvariants(loop);
        Liveness::Pressure phiRoom{std::popcount(kIntegerRegisters) - kTemporaries,
                                   std::popcount(kDoubleRegisters) - kTemporaries};
        std::vector<Candidate> chosen = rankForLoop(end);
        // An invariant address that stays on the stack needs a register for a moment.
        const auto usedIntegers = std::ranges::count_if(chosen, [&](const Candidate& it) {
            return !it.isPhi && it.uses != 0 && classOf(it.value) == kIntegerRegisters;
        });
        if (usedIntegers > room[0]) --room[0];
        std::erase_if(chosen, [&](const Candidate& it) {
            return (it.isPhi ? phiRoom : room)[Liveness::classOf(function_[it.value].type)]-- <= 0;
        });

        const auto place = [&](const Candidate& it, RegisterSet wanted) {
            const RegisterSet free = classOf(it.value) & ~state_.occupied & wanted;
            if (registerOf_[it.value] != kNoRegister || free == 0) return;
            const Register inherited = registerOnModelEdge(it.value);
            const Register reg = (free & only(inherited)) != 0 ? inherited : choose(it.value, free);
            assign(it.value, reg, !it.isPhi && isSavedOnEntry(it.value));
            if (!it.isPhi) return;
            preferred_[familyOf(it.value)] = reg;
            phiRegisters_[block().loop] |= only(reg);
        };
        // Where calls leave few registers, rank decides who gets them. Otherwise everyone can stay put.
        for (const Candidate& it : chosen)
            if (clobbers != kCallerSaved) place(it, only(registerOnModelEdge(it.value)) & ~clobbers);
        for (const Candidate& it : chosen)
            if (it.uses != 0 || it.isPhi) place(it, ~clobbers);
        for (const Candidate& it : chosen)
            if (it.isPhi) place(it, ~RegisterSet{0});
    }

    void loadOperands(std::span<const Use> uses) {
        RegisterSet locked = 0;
        for (const Use& use : uses)
            if (use.kind == Use::Kind::Address || use.kind == Use::Kind::Operand)
                locked |= only(registerOf_[use.value]);
        for (const Use& use : uses) {
            if (use.kind != Use::Kind::Address) continue;
            if (registerOf_[use.value] == kNoRegister) locked |= only(load(use.value, locked));
        }
        for (const Use& use : uses) {
            if (use.kind != Use::Kind::Operand || use.last || registerOf_[use.value] != kNoRegister ||
                !isWantedSoon(use.value, position_ + 1))
                continue;
            const RegisterSet others = classOf(use.value) & ~locked;
            if (others == 0) continue;
            if ((others & ~state_.occupied) != 0 ||
                distanceToUse(state_.values[leastWanted(others)], position_) > distanceToUse(use.value, position_ + 1))
                locked |= only(load(use.value, locked));
        }
    }

    Register load(ValueId value, RegisterSet locked) {
        const RegisterSet allowed = classOf(value) & ~locked;
        if ((allowed & ~state_.occupied) == 0) evict(leastWanted(allowed));
        const Register reg = choose(value, allowed & ~state_.occupied);
        result_.moves.push_back({Location::of(reg), homeOf(value)});
        assign(value, reg, true);
        return reg;
    }

    /// Gets the values that outlive this instruction out of the registers that it destroys.
    void vacate(RegisterSet clobbers, RegisterSet dying) {
        const bool isCall = clobbers == kCallerSaved;
        const bool worthMoving = !isCall || (block().loop != kNoLoop && !block().cold);
        forEachRegister(clobbers & state_.occupied & ~dying, [&](Register reg) {
            const ValueId value = state_.values[reg];
            const RegisterSet refuges = classOf(value) & ~state_.occupied & ~clobbers;
            const bool saved = !state_.isUnsaved(reg);
            if (refuges == 0 || !worthMoving || (isCall && saved)) return evict(reg);
            const Register refuge = choose(value, refuges);
            result_.moves.push_back({Location::of(refuge), Location::of(reg)});
            release(reg);
            assign(value, refuge, saved);
        });
    }

    /// The registers of dying operands that the result may take. A failed check must find its exit's values intact,
    /// except that an addition or subtraction in place can be undone.
    [[nodiscard]] RegisterSet reusable(const Instruction& instruction, std::span<const Use> uses,
                                       RegisterSet dying) const {
        if (!has(instruction.op, kExits)) return dying;
        const auto [left, right, unused] = instruction.operands;
        const bool undoable = instruction.op != Op::CheckedMultiply && left != right;
        for (const Use& use : uses)
            if (use.kind == Use::Kind::Exit && !(undoable && use.value == left)) dying &= ~only(registerOf_[use.value]);
        return dying;
    }

    Register chooseResult(ValueId value, RegisterSet reusable) {
        const Instruction& instruction = function_[value];
        if (instruction.op == Op::State) return kRdi;
        if (instruction.op == Op::Call) return instruction.type == Type::Double ? kXmm0 : kRax;
        const RegisterSet free = classOf(value) & (~state_.occupied | reusable);
        if (free == 0) {
            const Register victim = leastWanted(classOf(value));
            evict(victim);
            return victim;
        }
        if (clobbersOf(instruction) != 0) return choose(value, free, only(instruction.op == Op::Divide ? kRax : kRdx));
        const RegisterSet left = only(registerOf_[instruction.operands[instruction.op == Op::Select ? 2 : 0]]) & free;
        const bool eitherWillDo = has(instruction.op, kCommutes) || instruction.op == Op::Select;
        return choose(value, free, left != 0 || !eitherWillDo ? left : only(registerOf_[instruction.operands[1]]));
    }

    void allocateInstruction() {
        const ValueId value = liveness_.instructionAt(position_);
        const Instruction& instruction = function_[value];
        const std::span uses = liveness_.usesAt(position_);
        result_.moveStarts.push_back(static_cast<std::uint32_t>(result_.moves.size()));
        result_.results.push_back(kNoRegister);
        if (instruction.op == Op::Jump) return;

        loadOperands(uses);
        Location* const locations = result_.uses.data() + liveness_.firstUseAt(position_);
        RegisterSet dying = 0;
        for (std::size_t index = 0; index < uses.size(); ++index) {
            locations[index] = locate(uses[index].value, registerOf_[uses[index].value]);
            if (uses[index].last) dying |= only(locations[index].reg());
        }
        if (const RegisterSet clobbers = clobbersOf(instruction); clobbers != 0) vacate(clobbers, dying);
        const Register reg =
            has(instruction.op, kResult) ? chooseResult(value, reusable(instruction, uses, dying)) : kNoRegister;
        // Making room for the result may have evicted a value of the exit.
        for (std::size_t index = 0; reg != kNoRegister && index < uses.size(); ++index)
            if (uses[index].kind == Use::Kind::Exit)
                locations[index] = locate(uses[index].value, registerOf_[uses[index].value]);
        forEachRegister(dying, [&](Register freed) { release(freed); });
        result_.results.back() = reg;
        result_.usedRegisters |= only(reg);
        if (reg != kNoRegister && liveness_.isUsed(value)) define(value, reg);
    }

    void connectEdges() {
        markLiveIn();
        const RegisterState& wanted = atStart_[block_];
        for (std::size_t edge = 0; edge < block().predecessors.size(); ++edge) {
            const RegisterState& given = stateOn(edge);
            std::vector<Move>& moves = result_.edgeMoves[block().predecessors[edge]];
            const auto transfer = [&](Location to, ValueId value) {
                if (const Location from = locate(value, given.find(value)); from != to) moves.push_back({to, from});
            };
            for (const ValueId phi : block().phis)
                transfer(locate(phi, wanted.find(phi)), function_.list(function_[phi])[edge]);
            forEachRegister(wanted.occupied, [&](Register reg) {
                const ValueId value = wanted.values[reg];
                if (liveAt_[value] == block_ && given.values[reg] != value) transfer(Location::of(reg), value);
            });
            forEachRegister(given.occupied & ~given.saved, [&](Register reg) {
                const ValueId value = given.values[reg];
                if (liveAt_[value] == block_ &&
                    !wanted.isUnsaved(wanted.values[reg] == value ? reg : wanted.find(value)))
                    moves.push_back({homeOf(value), Location::of(reg)});
            });
        }
    }

    /// Values whose intervals are apart share a word of the frame.
    void assignSlots() {
        std::vector<ValueId> spilled;
        const auto note = [&](const Move& move) {
            if (move.to.kind == Location::Kind::InSlot) spilled.push_back(move.to.index);
        };
        std::ranges::for_each(result_.moves, note);
        for (const std::vector<Move>& moves : result_.edgeMoves) std::ranges::for_each(moves, note);
        std::ranges::sort(spilled, {},
                          [&](ValueId value) { return std::pair(liveness_.intervalOf(value).first, value); });
        spilled.erase(std::unique(spilled.begin(), spilled.end()), spilled.end());

        using Tenancy = std::pair<Position, std::uint32_t>;
        std::priority_queue<Tenancy, std::vector<Tenancy>, std::greater<>> tenancies;
        result_.slots.resize(function_.instructions.size());
        for (const ValueId value : spilled) {
            const Liveness::Interval interval = liveness_.intervalOf(value);
            if (!tenancies.empty() && tenancies.top().first < interval.first) {
                result_.slots[value] = tenancies.top().second;
                tenancies.pop();
            } else {
                result_.slots[value] = result_.slotCount++;
            }
            tenancies.emplace(interval.last, result_.slots[value]);
        }
    }

    const Function& function_;
    const Liveness& liveness_;
    Allocation result_;
    BlockId block_ = 0;
    Position position_ = 0;
    RegisterState state_;
    std::vector<Register> registerOf_;
    std::vector<Register> preferred_;  ///< By family.
    std::vector<ValueId> families_;
    std::vector<BlockId> liveAt_;
    std::vector<RegisterState> atStart_;
    std::vector<RegisterState> atEnd_;
    std::vector<RegisterSet> phiRegisters_;  ///< By loop; temporaries keep out of them if they can.
    std::vector<std::size_t> earlierEdges_;  ///< The edges from allocated blocks; only the hot ones, if there are any.
    std::size_t modelEdge_ = 0;
};

}  // namespace

Allocation allocateRegisters(const Function& function, const Liveness& liveness) {
    return Allocator(function, liveness).run();
}

}  // namespace menagerie::native::x64
