#include "yazoo/foreign/c_data.hpp"

#include "yazoo/objects/walk.hpp"

namespace menagerie::yazoo::foreign {

std::vector<Span> columnsOf(ObjectSpace& space, const Span& start) {
    struct Level {
        Span owner;
        std::uint32_t position = 0;
        std::uint32_t link = 0;
    };
    std::vector<Span> columns;
    std::vector<Level> levels;
    const auto reach = [&](const Span& span) {
        if (span.variable == nullptr) return;
        if (span.variable->kind != Kind::Composite) {
            space.heap.requireRoom(columns.size() * sizeof(Span));
            return columns.push_back(span);
        }
        // A walk that has entered a cycle comes to match the level half way up.
        if (!levels.empty() && levels[levels.size() / 2].owner == span) failSelfReference();
        levels.push_back({span});
    };
    for (reach(start); !levels.empty(); space.checkStop()) {
        Level& level = levels.back();
        const Shape& shape = *level.owner.variable->shape;
        level.position = nextVisible(shape, level.position);
        if (level.position == shape.size) {
            levels.pop_back();
        } else if (!shape.member(level.position).has(Member::kIsProxy)) {
            reach(memberBelow(level.owner, level.position++));
        } else if (level.link < memberBelow(level.owner, level.position).count) {
            reach(instanceBelow(level.owner, level.position, level.link++));
        } else {
            level = {level.owner, level.position + 1};
        }
    }
    return columns;
}

std::optional<Span> soleColumn(const Span& composite) {
    // More dimensions than anyone uses; it ends the descent into a composite that contains itself.
    constexpr int kMostDimensions = 64;
    Span span = composite;
    for (int depth = 0; depth < kMostDimensions && span.variable != nullptr; ++depth) {
        if (span.variable->kind != Kind::Composite) return span;
        const Shape& shape = *span.variable->shape;
        const std::uint32_t position = nextVisible(shape, 0);
        if (position == shape.size || nextVisible(shape, position + 1) != shape.size) break;
        if (shape.member(position).has(Member::kIsProxy)) break;
        span = memberBelow(span, position);
    }
    return std::nullopt;
}

Variable* makeArrayOf(ObjectSpace& space, Variable* column) {
    Variable* const array = space.makeVariable(space.types.blank());
    space.addMember(*array, {0, column->type(), Member::kIsWide, column->kind}, {column, 0, column->count});
    return array;
}

}  // namespace menagerie::yazoo::foreign
