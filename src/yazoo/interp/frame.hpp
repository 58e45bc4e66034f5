#pragma once

#include <cstddef>
#include <cstdint>

#include "yazoo/lower/block.hpp"

namespace menagerie::yazoo {

/// One running block. Its registers follow it, and the frame that it calls follows those, so calls take no C stack.
struct Frame {
    /// The `instance` of a frame whose element has been deleted under it.
    static constexpr std::uint32_t kDeleted = UINT32_MAX;

    /// Tells generated code that what it keeps in machine registers is out of date.
    enum Disturbance : std::uint32_t {
        kArguments = 1,  ///< The arguments of the call that this frame is making.
        kOther = 2,
    };

    Frame* parent = nullptr;
    Instruction* ip = nullptr;  ///< Kept up to date only while something else could look at it.
    Variable* self = nullptr;
    Scope* path = nullptr;
    Value* arguments = nullptr;  ///< The head of the argument list; its items lie just before it.
    Value* result = nullptr;
    /// The codes that are being run one after another; null if this block is all there is to run.
    Recipe* sequence = nullptr;
    std::uint32_t instance = 0;
    std::uint32_t count = 0;
    std::uint32_t calls = 0;          ///< How deep it is in calls,
    std::uint32_t constructions = 0;  ///< and in constructors.

    std::uint64_t epoch = 0;  ///< When its names were bound.
    Operand lastBound = 0;    ///< The bound names are a list, linked through their `count`.
    std::uint32_t disturbed = 0;
    std::uint32_t code = 0;   ///< Its place in `sequence`,
    std::uint32_t piece = 0;  ///< and among the pieces of what is being constructed, or the blocks that a trap runs.

    /// The block of the frame above this one, for as long as that frame's constants and names are as it left them.
    /// Calling it again in the same object then costs no setting up.
    alignas(16) const Block* lastChild = nullptr;

    [[nodiscard]] Block& block() const { return *ip->block; }
    [[nodiscard]] Span span() const { return {self, instance == kDeleted ? 0 : instance, count}; }
    [[nodiscard]] Value& reg(Operand operand) {
        return *reinterpret_cast<Value*>(reinterpret_cast<std::byte*>(this) + operand);
    }
    [[nodiscard]] Frame* next(const Block& own) { return reinterpret_cast<Frame*>(&reg(own.frameBytes)); }

    /// Fills in its constants, and makes all its names unbound, whatever their registers hold.
    void prepare(const Block& own, std::uint64_t now) {
        // Byte for byte, so a constant is still read from the block.
        auto* target = reinterpret_cast<std::byte*>(&reg(own.firstConstant));
        for (const Value& value : own.image)
            target = static_cast<std::byte*>(std::memcpy(target, static_cast<const void*>(&value), sizeof value)) +
                     sizeof value;
        lastChild = nullptr;
        lastBound = kNoOperand;
        epoch = now;
    }
    void listBound(Operand name) {
        reg(name).count = static_cast<std::uint32_t>(lastBound);
        lastBound = name;
    }
    void unbindNames() {
        for (Operand name = lastBound; name != kNoOperand; name = static_cast<Operand>(reg(name).count))
            reg(name).setTag(Form::Unbound);
        lastBound = kNoOperand;
    }
    /// Unbinds its names if they could have come to mean something else.
    void refreshNames(std::uint64_t now) {
        if (epoch == now) [[likely]]
            return;
        unbindNames();
        epoch = now;
    }
};

static_assert(sizeof(Frame) == kFrameHeaderBytes);

}  // namespace menagerie::yazoo
