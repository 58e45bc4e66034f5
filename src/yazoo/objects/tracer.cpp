#include "yazoo/objects/tracer.hpp"

#include <array>
#include <span>

#include "yazoo/objects/object_space.hpp"
#include "yazoo/objects/value.hpp"

namespace menagerie::yazoo {

void Tracer::mark(const Value& value) {
    if (value.hasSpan() || value.form == Form::Raw) mark(value.variable);
    if (value.form == Form::Held && value.kind == Kind::String) mark(value.text);
    if (value.form == Form::Dressed) mark(value.recipe);
    if (value.form == Form::Type) {
        mark(value.type);
        mark(value.paths);
    }
}

// The lists of holders are made anew by each marking, so that they name only reachable aliases.
inline void Tracer::markSlot(Variable& holder, const Slot& slot) {
    if (slot.target == nullptr) return;
    if (Heap::mark(slot.target)) {
        cells_.push_back({slot.target, slot.isAlias() ? &holder : nullptr});
    } else if (slot.isAlias() && slot.target->isColumn()) {
        space_.noteAlias(*slot.target, holder);
    }
}

[[gnu::always_inline]] inline void Tracer::scan(Cell& cell) {
    switch (cell.kind) {
        case Kind::Composite: {
            auto& object = static_cast<Variable&>(cell);
            mark(object.shape);
            mark(object.paths);
            // Last first, so that they are scanned in the order in which they were probably made.
            for (std::uint32_t position = object.shape->size; position-- > 0;) {
                if (isNumeric(object.shape->member(position).fixed)) {
                    Heap::mark(object.slots[position].target);
                } else {
                    markSlot(object, object.slots[position]);
                }
            }
            break;
        }
        case Kind::Links:
            for (const Slot& link : std::span(static_cast<Variable&>(cell).slots, cell.count))
                markSlot(static_cast<Variable&>(cell), link);
            break;
        case Kind::Block: mark(static_cast<Variable&>(cell).primitiveType); break;
        case Kind::String:
            for (std::size_t index = 0; index < cell.count; ++index) mark(static_cast<Variable&>(cell).text(index));
            break;
        case Kind::Text:
            if (!static_cast<Text&>(cell).isShort()) mark(static_cast<LongText&>(cell).owner);
            break;
        case Kind::Scope: {
            auto& scope = static_cast<Scope&>(cell);
            mark(scope.object);
            mark(scope.parent);
            if (!scope.follows && scope.object->isColumn()) space_.noteAlias(*scope.object, scope);
            break;
        }
        case Kind::PathList:
            for (Scope* scope : std::span(static_cast<PathList&>(cell).scopes, cell.count)) mark(scope);
            break;
        case Kind::Recipe:
            mark(static_cast<Recipe&>(cell).type);
            mark(static_cast<Recipe&>(cell).paths);
            break;
        default: break;
    }
}

void Tracer::scanCells() {
    // Cells wait in a short queue while they are fetched, as nearly all of the time would otherwise go into that.
    std::array<Pending, 8> queue{};
    for (std::size_t first = 0, last = 0; first != last || !cells_.empty(); ++first) {
        for (; last - first < queue.size() && !cells_.empty(); cells_.pop_back()) {
            Pending& next = queue[last++ % queue.size()];
            next.cell = cells_.back().cell;
            next.aliasHolder = cells_.back().aliasHolder;
            __builtin_prefetch(next.cell);
            __builtin_prefetch(reinterpret_cast<const std::byte*>(next.cell) + sizeof(Variable) + sizeof(Slot));
        }
        const auto [cell, holder] = queue[first % queue.size()];
        if (holder != nullptr && cell->has(Cell::kColumn)) space_.noteAlias(static_cast<Variable&>(*cell), *holder);
        scan(*cell);
    }
}

void Tracer::finish() {
    while (!cells_.empty() || !descriptors_.empty()) {
        scanCells();
        if (descriptors_.empty()) break;
        const Descriptor* const descriptor = descriptors_.back();
        descriptors_.pop_back();
        descriptor->trace(*this);
    }
}

}  // namespace menagerie::yazoo
