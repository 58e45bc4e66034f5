#include "yazoo/interp/quick_arrays.hpp"

#include <cstring>

#include "yazoo/interp/machine.hpp"
#include "yazoo/objects/columns.hpp"

namespace menagerie::yazoo {
namespace {

/// The column of an array of numbers or strings that is not itself part of an array.
Variable* scalarColumnOf(const Variable& array) {
    const bool isSimple = isScalar(array.shape->elementKind) && !array.isColumn();
    return isSimple ? array.slots[0].target : nullptr;
}

bool isInUse(const Variable& array, Variable& column, Frame* frame) {
    if (frame == nullptr) return false;
    auto& machine = static_cast<Machine&>(frame->block().braces->script.context.space.observer);
    const ColumnEdit shortened{&column, {}};
    const Frame* const lowest =
        frame->calls == 0 ? nullptr : machine.deepFrames.lowestUser(frame, array, {&shortened, 1});
    for (; frame != nullptr && frame >= lowest; frame = frame->parent) {
        for (std::uint32_t index = 0; index < frame->ip->live; ++index) {
            // What is borrowed has its lender further down.
            const Value& value = frame->reg(temporary(index));
            if ((value.hasSpan() || value.form == Form::Raw) && value.variable == &column) return true;
            if (value.form == Form::Place && value.variable == &array) return true;
        }
    }
    return false;
}

}  // namespace

std::int64_t resizeAtOnce(Variable* array, std::int64_t length, Frame* callers) noexcept {
    Variable* const column = scalarColumnOf(*array);
    if (column == nullptr || static_cast<std::uint64_t>(length) > kMaxCount) return 0;
    if (((array->flags | column->flags) & Cell::kWatched) != 0 || !column->has(Cell::kOwnsBuffer)) return 0;
    const std::size_t bytes = scalarBytes(column->kind);
    const std::size_t needed = length * bytes;
    if (length < column->count) {
        // An array that is mostly empty is for the general routine to give its memory back.
        if (column->aliased || isMostlyEmpty(Heap::bufferBytes(*column), needed) || isInUse(*array, *column, callers))
            return 0;
    } else if (needed > Heap::bufferBytes(*column)) {
        return 0;
    } else if (needed - column->count * bytes == sizeof(std::uint64_t)) {
        std::memset(column->data + needed - sizeof(std::uint64_t), 0, sizeof(std::uint64_t));
    } else {
        std::memset(column->data + column->count * bytes, 0, needed - column->count * bytes);
    }
    column->count = array->slots[0].width = static_cast<std::uint32_t>(length);
    return 1;
}

std::int64_t copyAllAtOnce(const Variable* left, const Variable* right) noexcept {
    const Variable* const target = scalarColumnOf(*left);
    const Variable* const source = scalarColumnOf(*right);
    if (target == nullptr || source == nullptr || target->kind != source->kind || target->count != source->count)
        return 0;
    // The general routine can be stopped part of the way.
    constexpr std::uint32_t kMostElements = 1 << 20;
    if (target->count > kMostElements) return 0;
    std::memmove(target->data, source->data, target->count * scalarBytes(target->kind));
    return 1;
}

}  // namespace menagerie::yazoo
