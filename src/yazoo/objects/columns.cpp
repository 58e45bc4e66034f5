#include "yazoo/objects/columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <vector>

#include "yazoo/objects/search_path.hpp"

namespace menagerie::yazoo {
namespace {

std::span<Slot> slotsOf(Variable& holder) {
    return {holder.slots, holder.kind == Kind::Links ? holder.count : holder.shape->size};
}

std::size_t capacityOf(const Variable& column) {
    return column.has(Cell::kOwnsBuffer) ? Heap::bufferBytes(column) : sizeof column.inlineData;
}

/// An embedding host can share its own memory as a column.
bool belongsToHost(const Variable& column) {
    return column.kind != Kind::Composite && !column.has(Cell::kOwnsBuffer) &&
           column.data != reinterpret_cast<const std::byte*>(&column.inlineData);
}

/// Adds the columns below those in `columns`. An array has no alias fields, so any that it meets become proxies.
void gatherColumns(ObjectSpace& space, std::vector<ColumnEdit>& columns) {
    for (std::size_t next = 0; next < columns.size(); ++next) {
        const auto [column, edit] = columns[next];
        static_cast<void>(instanceCount(edit.rows, edit.newWidth()));
        if (column->kind != Kind::Composite) continue;
        for (std::uint32_t position = 0; position < column->shape->size; ++position) {
            if (column->slots[position].isAlias()) convertToProxy(space, *column, position);
            const Slot& slot = column->slots[position];
            if (slot.target != nullptr) columns.push_back({slot.target, edit.scaled(slot.indices())});
        }
    }
}

/// An ordinary member turns into an array the first time that it is resized.
void markAsColumns(ObjectSpace& space, std::span<const ColumnEdit> columns) {
    std::vector<Variable*> converted;
    for (const auto& [column, edit] : columns) {
        if (column->isColumn()) continue;
        column->flags |= Cell::kColumn;
        if (column->aliased) space.forgetHolders();
        converted.push_back(column);
    }
    for (Variable* column : converted) {
        if (column->kind == Kind::Composite) column->paths = unpinPaths(space, column->paths, *column);
        space.noteChange(*column);
    }
}

bool isUnjammable(Variable& holder, const Slot& slot) {
    if (holder.kind == Kind::Links) return holder.has(Cell::kUnjammableLinks);
    return holder.shape->member(static_cast<std::uint32_t>(&slot - holder.slots)).has(Member::kIsUnjammable);
}

template <typename Visit>
void forEachAlias(ObjectSpace& space, Variable& column, Visit visit) {
    for (Cell* holder : space.holdersOf(column)) {
        if (holder->kind == Kind::Scope) continue;
        auto& variable = static_cast<Variable&>(*holder);
        for (Slot& slot : slotsOf(variable)) {
            if (slot.target == &column && slot.isAlias()) visit(variable, slot);
        }
    }
}

/// Whether `slot` is a link that this very edit deletes.
bool isDeleted(const Variable& holder, const Slot& slot, std::span<const ColumnEdit> columns) {
    const auto found = std::ranges::find(columns, &holder, &ColumnEdit::column);
    return holder.kind == Kind::Links && found != columns.end() && !found->edit.map(&slot - holder.slots, 1);
}

void checkJams(ObjectSpace& space, std::span<const ColumnEdit> columns) {
    if (!space.knowsAllHolders()) throw NeedsCollection{};
    for (const ColumnEdit& moving : columns) {
        forEachAlias(space, *moving.column, [&](Variable& holder, const Slot& slot) {
            if (moving.edit.map(slot.offset, slot.indices()) || isUnjammable(holder, slot)) return;
            if (isDeleted(holder, slot, columns)) return;
            if (!space.justCollected) throw NeedsCollection{};
            fail(ErrorCode::VariableIsJammed, "an alias points at elements that this would delete or pull apart");
        });
    }
}

void moveAliases(ObjectSpace& space, const ColumnEdit& moving) {
    forEachAlias(space, *moving.column, [&](Variable&, Slot& slot) {
        const std::optional<std::uint32_t> offset = moving.edit.map(slot.offset, slot.indices());
        slot = offset ? Slot{slot.target, *offset, slot.width} : Slot{nullptr, Slot::kUnjammed, slot.indices()};
    });
    for (Cell* holder : space.holdersOf(*moving.column)) {
        if (holder->kind != Kind::Scope) continue;
        auto& scope = static_cast<Scope&>(*holder);
        const std::optional<std::uint32_t> offset = moving.edit.map(scope.instance, scope.count);
        scope.deleted = scope.deleted || !offset;
        scope.instance = offset.value_or(0);
    }
}

/// Gives a column a buffer of `bytes`, and tells the machine at once, since the next column may fail to get one.
void relocate(ObjectSpace& space, Variable& owner, std::uint32_t position, Variable& column, std::size_t bytes) {
    space.heap.resizeBuffer(column, bytes, column.count * column.elementBytes());
    const ColumnEdit relocation{&column, {1, column.count}};
    space.observer.elementsMoved(owner, position, {1, owner.slots[position].indices()}, {&relocation, 1});
    space.noteChange(column);
}

void reserve(ObjectSpace& space, Variable& owner, std::uint32_t position, const ColumnEdit& growing) {
    Variable& column = *growing.column;
    if (column.kind == Kind::Composite) return;
    const std::size_t needed = growing.edit.rows * growing.edit.newWidth() * column.elementBytes();
    const std::size_t capacity = capacityOf(column);
    if (needed > capacity)
        relocate(space, owner, position, column, std::max({needed, capacity + capacity / 2, std::size_t{32}}));
}

void trim(ObjectSpace& space, Variable& owner, std::uint32_t position, Variable& column) {
    if (column.kind == Kind::Composite) return;
    const std::size_t needed = column.count * column.elementBytes();
    if (isMostlyEmpty(capacityOf(column), needed)) relocate(space, owner, position, column, 2 * needed);
}

void moveData(Variable& column, const Edit& instances) {
    column.count = static_cast<std::uint32_t>(instances.rows * instances.newWidth());
    if (column.kind == Kind::Composite) return;
    const Edit edit = instances.scaled(column.elementBytes());
    if (edit.removed == 0 && edit.inserted == 0) return;
    const std::size_t tail = edit.width - edit.position - edit.removed;
    // Each row moves before another can overwrite it: last first when they spread, first first when they close up.
    for (std::uint64_t step = 0; step < edit.rows; ++step) {
        const std::uint64_t row = edit.inserted > 0 ? edit.rows - 1 - step : step;
        const std::byte* const from = column.data + row * edit.width;
        std::byte* const to = column.data + row * edit.newWidth();
        if (row > 0 && edit.inserted == 0) std::memmove(to, from, edit.position);
        if (tail > 0) std::memmove(to + edit.position + edit.inserted, from + edit.position + edit.removed, tail);
        if (row > 0 && edit.inserted > 0) std::memmove(to, from, edit.position);
        std::memset(to + edit.position, 0, edit.inserted);
    }
}

void applyEdit(ObjectSpace& space, Variable& owner, std::uint32_t position, const Edit& edit,
               std::span<const ColumnEdit> columns) {
    for (const ColumnEdit& column : columns) {
        if (belongsToHost(*column.column))
            fail(ErrorCode::VariableIsJammed, "an array that the host shares cannot be resized");
    }
    const bool moves = !edit.onlyAppends();
    if (moves) checkJams(space, columns);
    for (const ColumnEdit& column : columns) reserve(space, owner, position, column);

    for (const ColumnEdit& column : columns) {
        if (moves) moveAliases(space, column);
    }
    for (const ColumnEdit& column : columns) moveData(*column.column, column.edit);
    owner.slots[position].width = static_cast<std::uint32_t>(edit.newWidth());
    owner.shape->forgetTotalsFrom(position);

    if (moves) space.observer.elementsMoved(owner, position, edit, columns);
    // Names are bound to plain members only, so they can be left alone unless an alias or the running element moved.
    if (moves && (columns.size() != 1 || columns[0].column->kind == Kind::Composite)) ++space.epoch;
    if (owner.has(Cell::kWatched)) space.observer.watchedChanged(owner, std::nullopt);
    for (const ColumnEdit& column : columns) {
        if (column.column->has(Cell::kWatched)) space.observer.watchedChanged(*column.column, std::nullopt);
        if (moves) trim(space, owner, position, *column.column);
    }
}

}  // namespace

std::uint32_t instanceCount(std::uint64_t rows, std::uint64_t indices) {
    if (indices > kMaxCount || rows * indices > kMaxCount) {
        fail(ErrorCode::OutOfMemory, fmt::format("an array holds at most {} elements", kMaxCount));
    }
    return static_cast<std::uint32_t>(rows * indices);
}

void editIndices(ObjectSpace& space, const Span& owner, std::uint32_t position, std::uint64_t first,
                 std::uint64_t removed, std::uint64_t inserted) {
    if (removed == 0 && inserted == 0) return;
    Variable& object = *owner.variable;
    if (!owner.isWhole()) {
        fail(ErrorCode::IncompleteVariable,
             "all elements of an array have the same size; change them together, with [*]");
    }
    const Slot slot = object.slots[position];
    if (slot.isAlias()) fail(ErrorCode::VariableIsJammed, "an alias to other elements cannot be resized");
    const Edit edit{object.count, slot.indices(), first, removed, std::min<std::uint64_t>(inserted, kMaxCount + 1ULL)};
    static_cast<void>(instanceCount(edit.rows, edit.newWidth()));

    if (Member member = object.shape->member(position); !member.has(Member::kIsWide)) {
        member.flags |= Member::kIsWide;
        space.changeMember(object, position, member);
    }
    if (slot.target == nullptr) return applyEdit(space, object, position, edit, {});
    const ColumnEdit top{slot.target, edit};
    if (slot.target->isColumn() && slot.target->kind != Kind::Composite) {
        return applyEdit(space, object, position, edit, {&top, 1});
    }
    std::vector<ColumnEdit>& columns = space.editedColumns;
    columns.assign(1, top);
    gatherColumns(space, columns);
    markAsColumns(space, columns);
    applyEdit(space, object, position, edit, columns);
}

void resizeMember(ObjectSpace& space, const Span& owner, std::uint32_t position, std::uint64_t indices) {
    const std::uint64_t old = owner.variable->slots[position].indices();
    const std::uint64_t kept = std::min(old, indices);
    editIndices(space, owner, position, kept, old - kept, indices - kept);
}

void convertToProxy(ObjectSpace& space, Variable& owner, std::uint32_t position) {
    Member member = owner.shape->member(position);
    const Slot old = owner.slots[position];
    Variable* const links =
        space.makeLinks(instanceCount(owner.count, old.indices()), member.has(Member::kIsUnjammable));
    for (std::uint32_t index = 0; index < links->count; ++index) {
        if (old.target != nullptr) space.link(*links, links->slots[index], {old.target, old.offset + index, 1});
        if (old.isUnjammed()) links->slots[index].offset = Slot::kUnjammed;
    }
    member.flags |= Member::kIsProxy;
    member.fixed = Kind::None;
    space.changeMember(owner, position, member);
    owner.slots[position] = {links, 0, old.indices()};
}

}  // namespace menagerie::yazoo
