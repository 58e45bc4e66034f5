#include "myst/loop_compiler.hpp"

#include <algorithm>

#include "myst/loop_writer.hpp"

namespace menagerie::myst {
namespace {

/// Generated code makes no objects and frees none. It only borrows those that the machine's values keep alive.
class Loop final : public loops::CompiledLoop {
public:
    explicit Loop(Machine& machine) : machine_(machine) {}

    loops::LoopFrame& frame() override { return frame_.loop; }

    void write(const loops::LoopShape& shape, native::Builder& builder) override {
        layout_ = writeLoop(shape, machine_, builder);
        leaving_.reserve(frame_.slots.size());
    }

    bool enter() override {
        const std::size_t taken = layout_.entry.size() - layout_.locals.size();
        if (machine_.depth < taken || machine_.stack.size() - machine_.depth < Frame::kMostStack) return false;
        stackBase_ = machine_.depth - taken;
        for (std::size_t slot = 0; slot < layout_.entry.size(); ++slot) {
            if (home(slot).kind() != layout_.entry[slot]) return false;
            frame_.slots[slot] = home(slot).bits();
        }
        return true;
    }

    void leave(std::int64_t exitCode) override {
        // Every new value takes its share before any old one gives up its own.
        const Kinds& kinds = layout_.exits[exitCode];
        for (std::size_t slot = 0; slot < kinds.size(); ++slot) {
            leaving_.push_back(Value::fromBits(kinds[slot], frame_.slots[slot]));
        }
        leaving_.resize(std::max(kinds.size(), layout_.entry.size()));
        for (std::size_t slot = 0; slot < leaving_.size(); ++slot) home(slot) = std::move(leaving_[slot]);
        leaving_.clear();
        machine_.depth = stackBase_ + kinds.size() - layout_.locals.size();
        machine_.position = frame_.loop.position;
    }

private:
    Value& home(std::size_t slot) {
        const std::size_t locals = layout_.locals.size();
        return slot < locals ? machine_.locals[layout_.locals[slot]] : machine_.stack[stackBase_ + slot - locals];
    }

    Machine& machine_;
    Frame frame_;
    LoopLayout layout_;
    std::size_t stackBase_ = 0;
    std::vector<Value> leaving_;
};

}  // namespace

std::unique_ptr<loops::CompiledLoop> makeLoop(Machine& machine) { return std::make_unique<Loop>(machine); }

}  // namespace menagerie::myst
