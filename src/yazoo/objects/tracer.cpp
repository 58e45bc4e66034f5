#include "yazoo/objects/tracer.hpp"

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

void Tracer::scanSlots(Variable& holder, std::size_t count) {
    for (const Slot& slot : std::span(holder.slots, count)) {
        if (slot.target == nullptr) continue;
        mark(slot.target);
        // The lists of holders are made anew by each marking, so that they name only reachable aliases.
        if (slot.isAlias() && slot.target->isColumn()) space_.noteAlias(*slot.target, holder);
    }
}

void Tracer::scan(Cell& cell) {
    switch (cell.kind) {
        case Kind::Composite: {
            auto& object = static_cast<Variable&>(cell);
            mark(object.shape);
            mark(object.paths);
            scanSlots(object, object.shape->size);
            break;
        }
        case Kind::Links: scanSlots(static_cast<Variable&>(cell), cell.count); break;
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

void Tracer::finish() {
    while (!cells_.empty() || !descriptors_.empty()) {
        while (!cells_.empty()) {
            Cell* const cell = cells_.back();
            cells_.pop_back();
            scan(*cell);
        }
        if (descriptors_.empty()) break;
        const Descriptor* const descriptor = descriptors_.back();
        descriptors_.pop_back();
        descriptor->trace(*this);
    }
}

}  // namespace menagerie::yazoo
