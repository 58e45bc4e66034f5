#include "yazoo/interp/quick_edits.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <span>

#include "yazoo/interp/machine.hpp"
#include "yazoo/objects/columns.hpp"

namespace menagerie::yazoo {
namespace {

/// Whether `holds(column, instances)` for each column of an array's elements, with the instances that one index has.
template <typename Test>
bool allColumns(Variable& column, std::uint64_t instances, const Test& holds, int depth = 0) {
    constexpr int kDeepest = 4;
    if (!holds(column, instances)) return false;
    if (column.kind != Kind::Composite) return true;
    return depth < kDeepest && std::ranges::all_of(std::span(column.slots, column.shape->size), [&](const Slot& slot) {
               return !slot.isAlias() &&
                      (slot.target == nullptr || allColumns(*slot.target, instances * slot.width, holds, depth + 1));
           });
}

bool hasRoom(const Variable& column, std::uint64_t count) {
    if (count > kMaxCount) return false;
    if (column.kind == Kind::Composite) return true;
    const std::size_t needed = count * column.elementBytes();
    if (!column.has(Cell::kOwnsBuffer))
        return column.data == reinterpret_cast<const std::byte*>(&column.inlineData) &&
               needed <= sizeof column.inlineData;
    // An array that is mostly empty is for the general routine to give its memory back.
    const std::size_t capacity = Heap::bufferBytes(column);
    return needed <= capacity && (count >= column.count || !isMostlyEmpty(capacity, needed));
}

void editColumn(Variable& column, std::uint64_t first, std::int64_t change) {
    const std::size_t tail = column.count - first + std::min<std::int64_t>(change, 0);
    column.count += static_cast<std::uint32_t>(change);
    if (column.kind == Kind::Composite) return;
    const std::size_t width = column.elementBytes();
    std::byte* const start = column.data + first * width;
    const std::size_t bytes = std::abs(change) * width;
    if (tail > 0) std::memmove(change > 0 ? start + bytes : start, change > 0 ? start : start + bytes, tail * width);
    if (change > 0 && bytes == sizeof(std::uint64_t)) {
        std::memset(start, 0, sizeof(std::uint64_t));
    } else if (change > 0) {
        std::memset(start, 0, bytes);
    }
}

}  // namespace

std::int64_t pointsInto(const Variable* array, const Variable* column, Frame* frame) noexcept {
    const Frame* lowest = nullptr;
    if (frame != nullptr && frame->calls > 0) {
        auto& machine = static_cast<Machine&>(frame->block().braces->script.context.space.observer);
        const ColumnEdit edited{const_cast<Variable*>(column), {}};
        lowest = machine.deepFrames.lowestUser(frame, *array, {&edited, 1});
    }
    for (; frame != nullptr && frame >= lowest; frame = frame->parent) {
        if (frame->self == column) return 1;
        for (std::uint32_t index = 0; index < frame->ip->live; ++index) {
            // What is borrowed has its lender further down.
            const Value& value = frame->reg(temporary(index));
            if ((value.hasSpan() || value.form == Form::Raw) && value.variable == column) return 1;
            if (value.form == Form::Place && value.variable == array) return 1;
        }
    }
    return 0;
}

std::int64_t editAtOnce(Variable* array, std::int64_t first, std::int64_t change, Frame* callers) noexcept {
    const ArrayLayout layout = array->shape->layout;
    if ((layout != ArrayLayout::Fixed && layout != ArrayLayout::Proxy) || array->isColumn()) return 0;
    if (change == 0) return 1;
    Slot& slot = array->slots[0];
    const std::uint64_t length = std::uint64_t{slot.width} + change;
    if (array->has(Cell::kWatched) || length > kMaxCount) return 0;
    const bool moves = change < 0 || first != slot.width;
    // The general routine can be stopped part of the way.
    constexpr std::uint64_t kMostTouched = 1 << 20;
    const std::uint64_t touched = length - first;
    const auto isFree = [&](const Variable& column, std::uint64_t instances) {
        return column.isColumn() && !column.has(Cell::kWatched) && instances <= kMaxCount &&
               touched * instances <= kMostTouched && hasRoom(column, length * instances) &&
               !(moves && (column.aliased || pointsInto(array, &column, callers) != 0));
    };
    if (!allColumns(*slot.target, 1, isFree)) return 0;
    allColumns(*slot.target, 1, [&](Variable& column, std::uint64_t instances) {
        editColumn(column, first * instances, change * static_cast<std::int64_t>(instances));
        return true;
    });
    slot.width = static_cast<std::uint32_t>(length);
    return 1;
}

}  // namespace menagerie::yazoo
