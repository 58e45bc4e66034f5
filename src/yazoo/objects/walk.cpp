#include "yazoo/objects/walk.hpp"

#include <utility>

#include <algorithm>
#include "yazoo/objects/operands.hpp"

namespace menagerie::yazoo {

void failSelfReference() { fail(ErrorCode::SelfReference, "the composite contains itself, so it has no end"); }

Span memberBelow(const Span& owner, std::uint32_t position) {
    const Slot& slot = owner.variable->slots[position];
    if (slot.isUnjammed()) failUnjammed(false);
    return spanBelow(owner, slot);
}

Span instanceBelow(const Span& owner, std::uint32_t position, std::uint32_t instance) {
    const Span below = memberBelow(owner, position);
    if (below.variable == nullptr || below.variable->kind != Kind::Links)
        return {below.variable, below.offset + instance, 1};
    const Slot& link = below.variable->slots[below.offset + instance];
    if (link.isUnjammed()) failUnjammed(true);
    return {link.target, link.offset, 1};
}

std::vector<Span> indexRuns(const Span& composite) {
    std::vector<Span> runs;
    const Shape& shape = *composite.variable->shape;
    runs.reserve(shape.size);
    for (std::uint32_t position = nextVisible(shape, 0); position < shape.size;
         position = nextVisible(shape, position + 1)) {
        const Span below = memberBelow(composite, position);
        if (shape.member(position).has(Member::kIsProxy)) {
            for (std::uint32_t link = 0; link < below.count; ++link)
                runs.push_back(instanceBelow(composite, position, link));
        } else if (below.count > 0) {
            runs.push_back(below);
        }
    }
    return runs;
}

Span LeafWalk::advance() {
    Level& level = levels_.back();
    const Shape& shape = *level.rest.variable->shape;
    const Span instance{level.rest.variable, level.rest.offset, 1};
    level.position = nextVisible(shape, level.position);
    if (level.position == shape.size) {
        level = {level.start, {instance.variable, instance.offset + 1, level.rest.count - 1}};
        if (level.rest.count == 0) levels_.pop_back();
        return {};
    }
    if (!shape.member(level.position).has(Member::kIsProxy)) return memberBelow(instance, level.position++);
    if (level.link < instance.variable->slots[level.position].indices()) {
        return instanceBelow(instance, level.position, level.link++);
    }
    level = {level.start, level.rest, level.position + 1};
    return {};
}

std::uint32_t elementsBetweenPolls(const Variable& primitive) {
    constexpr std::size_t kBytes = std::size_t{256} << 10;
    return static_cast<std::uint32_t>(kBytes / (primitive.elementBytes() + 1) + 1);
}

Span LeafWalk::takePiece(const Span& run) {
    if (run.count == 1) return run;
    if (space_.signal.raised()) space_.checkStop();
    const std::uint32_t count = std::min(run.count, elementsBetweenPolls(*run.variable));
    next_ = {run.variable, run.offset + count, run.count - count};
    return {run.variable, run.offset, count};
}

std::optional<Span> LeafWalk::next() {
    for (Span span = std::exchange(next_, {});; span = advance()) {
        if (span.variable != nullptr && span.count > 0) {
            if (span.variable->kind != Kind::Composite) return takePiece(span);
            // A walk that has entered a cycle repeats itself for ever, so it comes to match the level half way up.
            if (!levels_.empty() && levels_[levels_.size() / 2].start == span) failSelfReference();
            levels_.push_back({span, span});
        }
        if (levels_.empty()) return std::nullopt;
        if (space_.signal.raised()) space_.checkStop();
    }
}

}  // namespace menagerie::yazoo
