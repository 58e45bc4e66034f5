#pragma once

#include <cstdint>

#include "yazoo/interp/frame.hpp"

/// Short ways with arrays of primitives, for both engines. Each returns 0, having changed nothing, where the general
/// routine is needed, and 1 when it is done.
namespace menagerie::yazoo {

enum class EndChange {
    None,
    Resize,  ///< `a[^n]` as a sentence.
    Push,    ///< `a[+i]` or `a+[i]`.
    Pop,     ///< `delete a[i]`, which is this instruction and the next.
};

/// What a `PlaceStep` may be.
inline EndChange endChangeOf(const Instruction& step) {
    const Instruction& next = (&step)[1];
    if (step.has(Instruction::kMaking) || step.c != kNoOperand) return EndChange::None;
    const bool isSentence = temporary(next.live) <= step.result;
    switch (static_cast<Opcode>(step.detail)) {
        case Opcode::Resize: return isSentence ? EndChange::Resize : EndChange::None;
        case Opcode::InsertAt:
        case Opcode::InsertAfter:
            return isSentence || step.has(Instruction::kFollows) ? EndChange::Push : EndChange::None;
        case Opcode::StepToIndex: return next.op == Op::Delete ? EndChange::Pop : EndChange::None;
        default: return EndChange::None;
    }
}

/// `left[*] = right[*]`, for arrays of one kind and length.
std::int64_t copyAllAtOnce(const Variable* left, const Variable* right) noexcept;

}  // namespace menagerie::yazoo
