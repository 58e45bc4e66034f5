// Generated code never faults. An instruction first reads, computes and guards; only then are its writes made. So any
// guard can hand the whole instruction to the interpreter, which does whatever is rare or wrong about it.

#include "beast/loop_writer.hpp"

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "beast/effects.hpp"
#include "beast/native_word.hpp"

namespace menagerie::beast {
namespace {

using loops::Leaving;
using loops::Position;
using native::Comparison;
using native::Storage;
using native::Value;

constexpr native::AliasClass kFrameMemory{0};
constexpr native::AliasClass kValueMemory{1};
constexpr native::AliasClass kFlagMemory{2};

/// The core that writes IR.
class LoopWriter {
public:
    /// A variable whose index is known only when the code runs.
    struct Indirect {
        NativeWord index;
    };

    LoopWriter(const loops::LoopShape& shape, const LoopPlan& plan, Variables& variables, native::Builder& builder)
        : shape_(shape),
          plan_(plan),
          variables_(variables),
          builder_(builder),
          meter_(builder),
          values_(builder.load(inFrame(offsetof(Frame, values)))),
          flags_(builder.load(inFrame(offsetof(Frame, flags)))),
          flatSize_(builder.load(inFrame(offsetof(Frame, flatSize)))) {}

    void writeAll() {
        for (const auto& [index, variable] : plan_.variables) {
            if (!variable.heldAt) continue;
            const native::Local local = locals_[index] = builder_.newLocal(native::Type::Integer);
            builder_.set(local, builder_.load(inFrame(offsetOfHeld(variable), Storage::I32)));
        }
        builder_.jump(labelOf(0, shape_.entry));
        for (copy_ = 0; copy_ < shape_.copies; ++copy_) {
            for (const auto& [start, block] : shape_.blocks) writeBlock(block);
        }
    }

    NativeWord constant(std::int32_t number) { return word(builder_.integer(number)); }
    NativeWord read(Reference variable) {
        if (isFollowed(variable)) return read(targetOf(variable.index));
        noteAccess(variable.index, Access::Read);
        NativeWord value = valueOf(variable.index);
        const std::int32_t now = *variables_.find(variable.index).value;
        if (!plan_.variables.at(variable.index).written && now != 0) value.likely = now;
        return value;
    }
    void write(Reference variable, NativeWord value) {
        if (isFollowed(variable)) {
            write(targetOf(variable.index), value);
        } else {
            noteAccess(variable.index, Access::Write);
            namedWrites_[variable.index] = value;
        }
    }
    Indirect at(Reference base, NativeWord offset) { return {constant(base.index) + offset}; }
    NativeWord read(Indirect variable) { return word(builder_.load(plainAddress(variable, Access::Read))); }
    void write(Indirect variable, NativeWord value) {
        const native::Address address = plainAddress(variable, Access::Write);
        commitInOrder();
        stores_.emplace_back(address, value.bits);
    }
    void faultIfZero(NativeWord value, Fault /*fault*/) { builder_.guard(value.isNonzero(), exitBefore()); }
    void jump(NativeWord address) { goTo(address); }
    void jumpIf(NativeWord condition, auto address) {
        const native::Label taken = builder_.newLabel();
        const native::Label notTaken = builder_.newLabel();
        const Value holds = condition.isNonzero();
        builder_.branch(holds, taken, notTaken);
        builder_.bind(taken);
        learn(holds, true);
        goTo(address());
        builder_.bind(notTaken);
        learn(holds, false);
    }
    NativeWord random() {
        const native::Address counter = inFrame(offsetof(Frame, randomCounter));
        const std::array advanced{builder_.add(builder_.load(counter), builder_.integer(kRandomStride))};
        stores_.emplace_back(counter, advanced[0]);
        const Value scramble = builder_.pointer(reinterpret_cast<const void*>(&RandomSource::scramble));
        return word(builder_.call(scramble, advanced, native::Type::Integer, native::kPure));
    }

private:
    static constexpr auto kRandomStride = static_cast<std::int64_t>(RandomSource::kStride);

    void writeBlock(const loops::Block& block) {
        block_ = &block;
        position_ = block.instructions.front();
        known_.clear();
        builder_.bind(labelOf(copy_, position_));
        meter_.beginBlock(block, copy_, [this] { return exitBefore(); });
        for (const Position position : block.instructions) {
            position_ = position;
            const auto found = plan_.instructions.find(position);
            if (found == plan_.instructions.end()) {
                builder_.leave(exitBefore());
                return;
            }
            perform(Effects(*this), found->second);
            commit();
            if (position == block.instructions.back()) goTo(constant(found->second.next));
            meter_.endInstruction();
        }
    }

    /// A variable that holds the result of a comparison is a constant on each side of a jump on it. Often no register
    /// then has to hold it at all.
    void learn(Value condition, bool holds) {
        const Value opposite = builder_.bitNot(condition);
        for (const auto& [index, value] : known_) {
            if (value.truth != condition && value.truth != opposite) continue;
            builder_.set(locals_.at(index), builder_.integer((value.truth == condition) == holds ? 1 : 0));
        }
    }

    /// Ends the current instruction, which has no writes left to make.
    void goTo(NativeWord address) {
        const Value target = address.asSigned();
        const std::optional<std::int64_t> known = builder_.constant(target);
        for (const Position successor : block_->successors) {
            if (!shape_.blocks.contains(successor) || (known && *known != successor)) continue;
            const native::Label other = builder_.newLabel();
            builder_.branch(builder_.compare(Comparison::Equal, target, builder_.integer(successor)),
                            labelOf(shape_.copyAfterJump(copy_, position_, successor), successor), other);
            builder_.bind(other);
        }
        builder_.leave(exitTo(target, Leaving::After, LoopExit::Other));
    }

    native::Label labelOf(int copy, Position start) {
        const auto [found, isNew] = labels_.try_emplace({copy, start});
        if (isNew) found->second = builder_.newLabel();
        return found->second;
    }

    native::ExitId exitBefore(LoopExit kind = LoopExit::Other) {
        return exitTo(builder_.integer(position_), Leaving::Before, kind);
    }

    native::ExitId exitTo(Value position, Leaving leaving, LoopExit kind) {
        native::Exit exit = meter_.exitTo(position, leaving);
        exit.code = static_cast<std::int64_t>(kind);
        for (const auto& [index, local] : locals_) {
            const LoopPlan::Variable& variable = plan_.variables.at(index);
            if (variable.written) exit.stores.push_back({offsetOfHeld(variable), Storage::I32, builder_.get(local)});
        }
        return builder_.addExit(std::move(exit));
    }

    [[nodiscard]] bool isFollowed(Reference variable) const {
        return variable.follow && (plan_.variables.at(variable.index).flags & kLink) != 0;
    }

    /// An effect reads nothing after its first write except where a link points, and no indirect write reaches a link.
    /// So the named writes are all that a read can be waiting for.
    NativeWord valueOf(std::int32_t index) {
        if (const auto found = namedWrites_.find(index); found != namedWrites_.end()) return found->second;
        if (const auto found = known_.find(index); found != known_.end()) return found->second;
        const auto local = locals_.find(index);
        return word(local != locals_.end() ? builder_.get(local->second) : builder_.load(valueAddress(index)));
    }

    /// This need not wait for the guards: an interpreter that takes over makes the same access first.
    void noteAccess(std::int32_t index, Access access) {
        if ((plan_.variables.at(index).flags & clearedBy(access)) == 0) return;
        const native::Address address{flags_, index, Storage::U8, kFlagMemory};
        builder_.store(address, builder_.bitAnd(builder_.load(address), builder_.integer(~clearedBy(access))));
    }

    /// Expects the chain to stay as long as it is now.
    Indirect targetOf(std::int32_t link) {
        Indirect target{valueOf(link)};
        Cell cell = variables_.find(*variables_.find(link).value);
        // A write that is still to be made could re-aim a link further down the chain.
        const bool chainIsCurrent = namedWrites_.empty();
        for (int length = 1; length < kLongestChain && chainIsCurrent && cell && cell.has(kLink); ++length) {
            target = {word(builder_.load(guardedAddress(target, kUndeclared | kLink | kHeld, kLink)))};
            cell = variables_.find(*cell.value);
        }
        return target;
    }

    native::Address plainAddress(Indirect variable, Access access) {
        return guardedAddress(variable, obstaclesTo(access, true) | kHeld, 0);
    }

    native::Address guardedAddress(Indirect variable, std::uint8_t mask, std::uint8_t expected) {
        const Value index = variable.index.asUnsigned();
        const native::ExitId exit = exitBefore(LoopExit::IndirectAccess);
        builder_.guard(builder_.compare(Comparison::Below, index, flatSize_), exit);
        const Value flags = builder_.load({flags_, 0, Storage::U8, kFlagMemory, index});
        const Value tested = builder_.bitAnd(flags, builder_.integer(mask));
        builder_.guard(builder_.compare(Comparison::Equal, tested, builder_.integer(expected)), exit);
        return {values_, 0, Storage::I32, kValueMemory, index, sizeof(std::int32_t)};
    }

    /// Queues the named writes to memory so far, since an indirect write that follows may hit the same variable.
    void commitInOrder() {
        std::erase_if(namedWrites_, [this](const auto& write) {
            if (locals_.contains(write.first)) return false;
            stores_.emplace_back(valueAddress(write.first), write.second.bits);
            return true;
        });
    }

    void commit() {
        commitInOrder();
        for (const auto& [address, value] : stores_) builder_.store(address, value);
        for (const auto& [index, value] : namedWrites_) {
            builder_.set(locals_.at(index), value.bits);
            known_[index] = {&builder_, value.bits, value.truth};
        }
        stores_.clear();
        namedWrites_.clear();
    }

    NativeWord word(Value bits) { return {&builder_, bits}; }
    native::Address inFrame(std::int32_t offset, Storage storage = Storage::I64) {
        return {builder_.state(), offset, storage, kFrameMemory};
    }
    [[nodiscard]] native::Address valueAddress(std::int32_t index) const {
        return {values_, index * static_cast<std::int32_t>(sizeof(std::int32_t)), Storage::I32, kValueMemory};
    }
    static std::int32_t offsetOfHeld(const LoopPlan::Variable& variable) {
        return static_cast<std::int32_t>(offsetof(Frame, held) + variable.heldAt.value_or(0) * sizeof(std::int32_t));
    }

    const loops::LoopShape& shape_;
    const LoopPlan& plan_;
    Variables& variables_;
    native::Builder& builder_;
    loops::StepMeter meter_;
    Value values_;
    Value flags_;
    Value flatSize_;
    std::map<std::int32_t, native::Local> locals_;
    std::map<std::pair<int, Position>, native::Label> labels_;

    int copy_ = 0;
    const loops::Block* block_ = nullptr;
    Position position_ = 0;
    std::map<std::int32_t, NativeWord> known_;  ///< The held variables that this block has written.

    // The writes of the current instruction.
    std::map<std::int32_t, NativeWord> namedWrites_;
    std::vector<std::pair<native::Address, Value>> stores_;
};

}  // namespace

void writeLoop(const loops::LoopShape& shape, const LoopPlan& plan, Variables& variables, native::Builder& builder) {
    LoopWriter(shape, plan, variables, builder).writeAll();
}

}  // namespace menagerie::beast
