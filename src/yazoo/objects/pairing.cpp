#include "yazoo/objects/pairing.hpp"

#include <algorithm>

#include "yazoo/objects/walk.hpp"

namespace menagerie::yazoo {
namespace {

const Type* typeOf(const Span& span) { return span.variable == nullptr ? nullptr : span.variable->type(); }

}  // namespace

std::optional<Mismatch> Pairing::visit(const Span& left, const Span& right) {
    if (left.variable == nullptr && right.variable == nullptr) return std::nullopt;
    const Mismatch mismatch{ErrorCode::TypeMismatch, typeOf(left), typeOf(right), !levels_.empty()};
    if (left.variable == nullptr || right.variable == nullptr) {
        return Mismatch{ErrorCode::MemberIsVoid, mismatch.left, mismatch.right, mismatch.isInside};
    }
    if (left.variable->kind != Kind::Composite || right.variable->kind != Kind::Composite) {
        if (!primitivesMatch(mismatch.left, mismatch.right)) return mismatch;
        if (left.count == 0 || right.count == 0) return std::nullopt;
        // A small composite can hold the same member any number of times.
        if (pairs.size() == pairs.capacity()) space_.heap.requireWorkingRoom(2 * pairs.size() * sizeof(Pair));
        pairs.push_back({left, right});
        return std::nullopt;
    }
    // As in `LeafWalk`: a cycle comes to match the level half way up.
    if (!levels_.empty()) {
        const Pair& earlier = levels_[levels_.size() / 2].spans;
        if (earlier.left == left && earlier.right == right) failSelfReference();
    }
    levels_.push_back({{left, right}});
    return std::nullopt;
}

std::optional<Mismatch> Pairing::advance() {
    Level& level = levels_.back();
    const auto [left, right] = level.spans;
    const Shape& leftShape = *left.variable->shape;
    const Shape& rightShape = *right.variable->shape;
    const std::uint32_t leftAt = level.leftPosition = nextVisible(leftShape, level.leftPosition);
    const std::uint32_t rightAt = level.rightPosition = nextVisible(rightShape, level.rightPosition);
    if (leftAt == leftShape.size && rightAt == rightShape.size) {
        levels_.pop_back();
        return std::nullopt;
    }
    if (leftAt == leftShape.size || rightAt == rightShape.size ||
        left.variable->slots[leftAt].indices() != right.variable->slots[rightAt].indices()) {
        return Mismatch{ErrorCode::TypeMismatch, leftShape.type, rightShape.type, levels_.size() > 1};
    }

    const bool byLink =
        leftShape.member(leftAt).has(Member::kIsProxy) || rightShape.member(rightAt).has(Member::kIsProxy);
    const std::uint32_t indices = left.variable->slots[leftAt].indices();
    if (byLink && left.count > 0 && right.count > 0 && level.link < std::max(left.count, right.count) * indices) {
        const std::uint32_t link = level.link++;
        std::optional<Mismatch> mismatch = visit(instanceBelow(left, leftAt, link % (left.count * indices)),
                                                 instanceBelow(right, rightAt, link % (right.count * indices)));
        if (mismatch && mismatch->code == ErrorCode::MemberIsVoid &&
            (mismatch->left == nullptr ? leftShape.member(leftAt) : rightShape.member(rightAt)).has(Member::kIsProxy)) {
            mismatch->code = ErrorCode::ProxyIsVoid;
        }
        return mismatch;
    }
    level = {level.spans, leftAt + 1, rightAt + 1};
    return byLink ? std::nullopt : visit(memberBelow(left, leftAt), memberBelow(right, rightAt));
}

std::optional<Mismatch> Pairing::add(const Span& left, const Span& right) {
    levels_.clear();
    std::optional<Mismatch> mismatch = visit(left, right);
    while (!mismatch && !levels_.empty()) {
        if (space_.signal.raised()) space_.checkStop();
        mismatch = advance();
    }
    return mismatch;
}

}  // namespace menagerie::yazoo
