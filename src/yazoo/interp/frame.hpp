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

    Frame* parent;
    Instruction* ip;  ///< Kept up to date only while something else could look at it.
    Variable* self;
    Scope* path;
    Value* arguments;  ///< The head of the argument list; its items lie just before it.
    Value* result;
    /// The codes that are being run one after another; null if this block is all there is to run.
    Recipe* sequence;
    std::uint32_t instance;
    std::uint32_t count;
    std::uint32_t calls;          ///< How deep it is in calls,
    std::uint32_t constructions;  ///< and in constructors.

    std::uint64_t epoch;  ///< When its names were bound.
    Operand lastBound;    ///< The bound names are a list, linked through their `count`.
    std::uint32_t disturbed;
    std::uint32_t code;   ///< Its place in `sequence`,
    std::uint32_t piece;  ///< and among the pieces of what is being constructed, or the blocks that a trap runs.

    [[nodiscard]] Block& block() const { return *ip->block; }
    [[nodiscard]] Span span() const { return {self, instance == kDeleted ? 0 : instance, count}; }
    [[nodiscard]] Value& reg(Operand operand) {
        return *reinterpret_cast<Value*>(reinterpret_cast<std::byte*>(this) + operand);
    }
    [[nodiscard]] Frame* next(const Block& own) { return reinterpret_cast<Frame*>(&reg(own.frameBytes)); }

    /// Makes all its names unbound, whatever their registers hold.
    void resetNames(const Block& own, std::uint64_t now) {
        for (Operand name = own.firstName; name < own.frameBytes; name += kRegisterBytes)
            reg(name).setTag(Form::Unbound);
        lastBound = kNoOperand;
        epoch = now;
    }
    /// Unbinds its names if they could have come to mean something else.
    void refreshNames(std::uint64_t now) {
        if (epoch == now) return;
        for (; lastBound != kNoOperand; lastBound = static_cast<Operand>(reg(lastBound).count))
            reg(lastBound).setTag(Form::Unbound);
        epoch = now;
    }
};

static_assert(sizeof(Frame) == kFrameHeaderBytes);

}  // namespace menagerie::yazoo
