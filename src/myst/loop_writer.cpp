// The stack and the locals become SSA values. A block is written once for each combination of kinds that reaches it, so
// the code never tests a kind. Whatever would fail or needs the heap leaves for the interpreter.

#include "myst/loop_writer.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <set>
#include <utility>

#include "myst/native_operations.hpp"

namespace menagerie::myst {
namespace {

using loops::Leaving;
using loops::Position;

constexpr std::size_t kMostVersions = 6;         ///< Of one block.
constexpr std::size_t kMostExtraVersions = 100;  ///< In one loop, beyond the first of each block.
constexpr std::size_t kStackTaken =
    8;  ///< The loop may use this many of the values that are on the stack at its entry.

class LoopWriter {
public:
    LoopWriter(const loops::LoopShape& shape, const Machine& machine, native::Builder& builder)
        : shape_(shape), machine_(machine), builder_(builder), meter_(builder), operations_(builder, [this] {
              return exitTo(position_, Leaving::Before);
          }) {}

    LoopLayout writeAll() && {
        chooseSlots();
        for (std::size_t slot = 0; slot < layout_.entry.size(); ++slot) {
            const Kind kind = layout_.entry[slot];
            slots_.push_back({kind, builder_.load({builder_.state(), offsetOf(slot), storageOf(kind), {}})});
        }
        goTo(shape_.entry);
        for (; !pending_.empty(); pending_.pop_front()) writeVersion(pending_.front());
        return std::move(layout_);
    }

private:
    struct Version {
        int copy;
        Position start;
        Kinds kinds;
        native::Label label;
    };

    void chooseSlots() {
        for (const auto& [start, block] : shape_.blocks) {
            for (const Position position : block.instructions) {
                const Instruction& instruction = machine_.code[position];
                if (instruction.opcode != Opcode::GetLocal && instruction.opcode != Opcode::SetLocal) continue;
                if (slotOfLocal_.size() < Frame::kMostLocals &&
                    slotOfLocal_.emplace(instruction.operand, slotOfLocal_.size()).second) {
                    layout_.locals.push_back(instruction.operand);
                    layout_.entry.push_back(machine_.locals[instruction.operand].kind());
                }
                if (instruction.opcode == Opcode::SetLocal) setLocals_.insert(instruction.operand);
            }
        }
        for (std::size_t below = std::min(machine_.depth, kStackTaken); below > 0; --below) {
            layout_.entry.push_back(machine_.stack[machine_.depth - below].kind());
        }
    }

    void writeVersion(const Version& version) {
        builder_.bind(version.label);
        copy_ = version.copy;
        slots_.clear();
        for (const Kind kind : version.kinds) slots_.push_back({kind, builder_.get(localFor(slots_.size(), kind))});
        const loops::Block& block = shape_.blocks.at(version.start);
        meter_.beginBlock(block, copy_, [&] { return exitTo(version.start, Leaving::Before); });
        for (const Position position : block.instructions) {
            position_ = position;
            if (!translate(machine_.code[position])) {
                builder_.leave(exitTo(position, Leaving::Before));
                return;
            }
            if (position == block.instructions.back() && !jumpedForGood_) goTo(position + 1);
            jumpedForGood_ = false;
            meter_.endInstruction();
        }
    }

    /// Returns false, with the slots as they were, to leave the instruction to the interpreter.
    bool translate(const Instruction& instruction) {
        switch (instruction.opcode) {
            case Opcode::Nop:
            case Opcode::Label: return true;
            case Opcode::GetLocal: {
                const auto slot = slotOfLocal_.find(instruction.operand);
                if (slot == slotOfLocal_.end() || slots_[slot->second].kind == Kind::Unset) return false;
                NativeValue value = slots_[slot->second];
                const std::int64_t now = machine_.locals[instruction.operand].bits();
                if (value.kind == Kind::Integer && now > 0 && !setLocals_.contains(instruction.operand))
                    value.likely = now;
                return replace(0, value);
            }
            case Opcode::SetLocal: {
                const auto slot = slotOfLocal_.find(instruction.operand);
                if (slot == slotOfLocal_.end() || depth() == 0) return false;
                slots_[slot->second] = slots_.back();
                slots_.pop_back();
                return true;
            }
            case Opcode::Push: return replace(0, operations_.constant(instruction.constant));
            case Opcode::Pop:
                if (depth() == 0) return false;
                slots_.pop_back();
                return true;
            case Opcode::Dup: return repeat(1);
            case Opcode::DupN: return repeat(instruction.operand);
            case Opcode::Negate:
            case Opcode::Not: return depth() >= 1 && replace(1, operations_.unary(instruction.opcode, slots_.back()));
            case Opcode::Jump:
            case Opcode::JumpTo: return jumpIf(builder_.truth(true), instruction);
            case Opcode::JumpIf:
            case Opcode::JumpUnless: {
                if (depth() == 0) return false;
                const native::Value truth = operations_.isTrue(slots_.back());
                slots_.pop_back();
                return jumpIf(instruction.opcode == Opcode::JumpIf ? truth : builder_.bitNot(truth), instruction);
            }
            case Opcode::BuildArray:
            case Opcode::BuildMap:
            case Opcode::Splat:
            case Opcode::Write: return false;
            default:
                return depth() >= 2 &&
                       replace(2, operations_.binary(instruction.opcode, slots_.end()[-2], slots_.back()));
        }
    }

    [[nodiscard]] std::size_t depth() const { return slots_.size() - layout_.locals.size(); }

    bool replace(std::size_t count, std::optional<NativeValue> result) {
        if (!result || depth() - count == Frame::kMostStack) return false;
        slots_.resize(slots_.size() - count);
        slots_.push_back(*result);
        return true;
    }

    bool repeat(std::size_t count) {
        if (count > depth() || depth() + count > Frame::kMostStack) return false;
        for (std::size_t done = 0; done < count; ++done) slots_.push_back(slots_[slots_.size() - count]);
        return true;
    }

    bool jumpIf(native::Value condition, const Instruction& instruction) {
        const auto target = static_cast<Position>(instruction.operand);
        if (const auto known = builder_.constant(condition)) {
            jumpedForGood_ = *known != 0;
            if (jumpedForGood_) goTo(target);
            return true;
        }
        const native::Label taken = builder_.newLabel();
        const native::Label notTaken = builder_.newLabel();
        builder_.branch(condition, taken, notTaken);
        builder_.bind(taken);
        goTo(target);
        builder_.bind(notTaken);
        return true;
    }

    /// Ends the current instruction with a jump to the version of a block that suits the slots.
    void goTo(Position target) {
        const int copy = shape_.copyAfterJump(copy_, position_, target);
        std::map<Kinds, native::Label>& versions = versions_[{copy, target}];
        const Kinds kinds = currentKinds();
        if (!versions.contains(kinds)) {
            const bool hasRoom =
                versions.empty() || (versions.size() < kMostVersions && ++extraVersions_ <= kMostExtraVersions);
            if (!shape_.blocks.contains(target) || !hasRoom) {
                builder_.leave(exitTo(target, Leaving::After));
                return;
            }
            pending_.push_back({copy, target, kinds, versions[kinds] = builder_.newLabel()});
        }
        for (std::size_t slot = 0; slot < slots_.size(); ++slot)
            builder_.set(localFor(slot, kinds[slot]), slots_[slot].bits);
        builder_.jump(versions.at(kinds));
    }

    native::ExitId exitTo(Position position, Leaving leaving) {
        native::Exit exit = meter_.exitTo(builder_.integer(position), leaving);
        exit.code = std::ssize(layout_.exits);
        layout_.exits.push_back(currentKinds());
        for (std::size_t slot = 0; slot < slots_.size(); ++slot) {
            if (slot < layout_.locals.size() && !setLocals_.contains(layout_.locals[slot])) continue;
            exit.stores.push_back({offsetOf(slot), storageOf(slots_[slot].kind), slots_[slot].bits});
        }
        return builder_.addExit(std::move(exit));
    }

    [[nodiscard]] Kinds currentKinds() const {
        Kinds kinds(slots_.size());
        std::ranges::transform(slots_, kinds.begin(), &NativeValue::kind);
        return kinds;
    }

    native::Local localFor(std::size_t slot, Kind kind) {
        const native::Type type = kind == Kind::Float ? native::Type::Double : native::Type::Integer;
        const auto [found, isNew] = locals_.try_emplace({slot, type});
        if (isNew) found->second = builder_.newLocal(type);
        return found->second;
    }

    static native::Storage storageOf(Kind kind) {
        return kind == Kind::Float ? native::Storage::F64 : native::Storage::I64;
    }
    static std::int32_t offsetOf(std::size_t slot) {
        return static_cast<std::int32_t>(offsetof(Frame, slots) + slot * sizeof(std::int64_t));
    }

    const loops::LoopShape& shape_;
    const Machine& machine_;
    native::Builder& builder_;
    loops::StepMeter meter_;
    NativeOperations operations_;
    LoopLayout layout_;
    std::map<std::size_t, std::size_t> slotOfLocal_;
    std::set<std::size_t> setLocals_;
    std::map<std::pair<std::size_t, native::Type>, native::Local> locals_;
    std::map<std::pair<int, Position>, std::map<Kinds, native::Label>> versions_;
    std::size_t extraVersions_ = 0;
    std::deque<Version> pending_;

    int copy_ = 0;
    Position position_ = -1;
    std::vector<NativeValue> slots_;
    bool jumpedForGood_ = false;  ///< The current instruction never falls through.
};

}  // namespace

LoopLayout writeLoop(const loops::LoopShape& shape, const Machine& machine, native::Builder& builder) {
    return LoopWriter(shape, machine, builder).writeAll();
}

}  // namespace menagerie::myst
