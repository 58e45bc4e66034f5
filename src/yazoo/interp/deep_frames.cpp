#include "yazoo/interp/deep_frames.hpp"

#include <algorithm>
#include <new>

namespace menagerie::yazoo {
namespace {

Value* headOfCall(Frame& frame) {
    Value* const head = frame.ip->op == Op::Call ? &frame.reg(frame.ip->c) : nullptr;
    return head != nullptr && head->form == Form::Arguments ? head : nullptr;
}

bool isNoted(Frame& frame) { return headOfCall(frame) != nullptr && headOfCall(frame)->has(Value::kNoted); }

}  // namespace

void DeepFrames::note(const Value& value) {
    if (value.hasSpan() || (value.form == Form::Raw && value.variable != nullptr)) instances_.insert(value.variable);
    if (value.form == Form::Place) places_.insert(value.variable);
}

void DeepFrames::noteFrom(Frame* first) {
    Frame* end = first;
    while (end != nullptr && !isNoted(*end)) end = end->parent;
    if (end == nullptr) *this = {};
    for (Frame* frame = first; frame != end; frame = frame->parent) {
        instances_.insert(frame->self);
        for (std::uint32_t index = 0; index < frame->ip->liveDuringCall(); ++index) note(frame->reg(temporary(index)));
    }
    for (Frame* frame = first; frame != end; frame = frame->parent) {
        if (Value* const head = headOfCall(*frame)) head->flags |= Value::kNoted;
    }
}

const Frame* DeepFrames::lowestUser(Frame* top, const Variable& owner, std::span<const ColumnEdit> columns) noexcept
    try {
    // Those near the top come and go too fast to be worth noting, as do all of a stack that is not deep.
    constexpr int kNear = 6;
    constexpr int kDeep = 24;
    Frame* lowest = nullptr;
    Frame* frame = top;
    for (int depth = 1; depth <= kDeep; ++depth, frame = frame->parent) {
        if (frame == nullptr) return nullptr;
        if (depth == kNear) lowest = frame;
        if (depth > kNear && isNoted(*frame)) break;
    }
    noteFrom(lowest->parent);
    const auto isHeld = [&](const ColumnEdit& moved) { return instances_.contains(moved.column); };
    return places_.contains(&owner) || std::ranges::any_of(columns, isHeld) ? nullptr : lowest;
} catch (const std::bad_alloc&) {
    return nullptr;
}

void DeepFrames::forgetUnmarked() {
    const auto isDead = [](const Variable* variable) { return !Heap::isMarked(variable); };
    std::erase_if(instances_, isDead);
    std::erase_if(places_, isDead);
}

}  // namespace menagerie::yazoo
