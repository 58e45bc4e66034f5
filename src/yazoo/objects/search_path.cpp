#include "yazoo/objects/search_path.hpp"

#include <algorithm>
#include <vector>

namespace menagerie::yazoo {
namespace {

Scope* allocateScope(ObjectSpace& space, const Span& span, Scope* parent, bool follows) {
    auto* scope = space.heap.allocate<Scope>(Kind::Scope, span.count);
    scope->object = span.variable;
    scope->parent = parent;
    scope->instance = span.offset;
    scope->follows = follows;
    scope->anyFollows = follows || (parent != nullptr && parent->anyFollows);
    scope->isLibrary = false;
    scope->deleted = false;
    if (!follows) space.noteAlias(*span.variable, *scope);
    return scope;
}

/// Whether `part` is `whole` or one of the columns that it owns, at any depth.
bool contains(const Variable& whole, const Variable& part) {
    std::vector<const Variable*> open{&whole};
    while (!open.empty()) {
        const Variable* const object = open.back();
        open.pop_back();
        if (object == &part) return true;
        if (object->kind != Kind::Composite) continue;
        for (const Slot& slot : std::span(object->slots, object->shape->size)) {
            if (slot.ownsTarget()) open.push_back(slot.target);
        }
    }
    return false;
}

Scope* pin(ObjectSpace& space, Scope* path, const Span& self) {
    std::vector<const Scope*> stops;
    for (; path != nullptr && path->anyFollows; path = path->parent) stops.push_back(path);
    for (std::size_t index = stops.size(); index-- > 0;) path = makeScope(space, enter(*stops[index], self), path);
    return path;
}

Scope* unpin(ObjectSpace& space, Scope* path, const Variable& part) {
    std::vector<Scope*> stops;
    std::size_t around = 0;  // The stops up to the outermost array around `part`.
    for (Scope* stop = path; stop != nullptr; stop = stop->parent) {
        stops.push_back(stop);
        if (stop->object->isColumn() && contains(*stop->object, part)) around = stops.size();
    }
    if (around == 0) return path;

    const Variable& array = *stops[around - 1]->object;
    path = stops[around - 1]->parent;
    for (std::size_t index = around; index-- > 0;) {
        const Scope& stop = *stops[index];
        const Variable& object = *stop.object;
        // Another field of the same array has an instance for the running element as well.
        const bool follows = contains(object, part) || (object.count == array.count && contains(array, object));
        path = allocateScope(space, {stop.object, stop.instance, stop.count}, path, follows);
    }
    return path;
}

template <typename Change>
Cell* changeEach(ObjectSpace& space, Cell* paths, Change change) {
    if (paths == nullptr || paths->kind == Kind::Scope) return change(static_cast<Scope*>(paths));
    const std::span old(static_cast<PathList*>(paths)->scopes, paths->count);
    std::vector<Scope*> changed(old.size());
    std::ranges::transform(old, changed.begin(), change);
    return std::ranges::equal(old, changed) ? paths : makePaths(space, changed);
}

bool samePath(const Scope* left, const Scope* right) {
    for (; left != right; left = left->parent, right = right->parent) {
        if (left == nullptr || right == nullptr) return false;
        if (left->object != right->object || left->follows != right->follows || left->deleted) return false;
        if (!left->follows && (left->instance != right->instance || left->count != right->count)) return false;
    }
    return true;
}

}  // namespace

Span enter(const Scope& scope, const Span& self) {
    Variable* const array = scope.object;
    Span span{array, scope.instance, scope.count};
    if (scope.follows) {
        const std::uint64_t instances = self.variable->count;
        if (instances == array->count) return {array, self.offset, self.count};
        if (self.isWhole()) return wholeOf(array);
        const std::uint64_t last = std::uint64_t{self.offset} + std::max(self.count, 1U) - 1;
        span.offset = static_cast<std::uint32_t>(self.offset * std::uint64_t{array->count} / instances);
        span.count =
            self.count == 0 ? 0 : static_cast<std::uint32_t>(last * array->count / instances) - span.offset + 1;
    }
    if (scope.deleted || std::uint64_t{span.offset} + span.count > array->count) {
        fail(ErrorCode::TargetWasDeleted, "the search path leads through an array element that has been deleted");
    }
    return span;
}

Scope* makeScope(ObjectSpace& space, const Span& span, Scope* parent) {
    return allocateScope(space, span, parent, false);
}

Cell* makePaths(ObjectSpace& space, std::span<Scope* const> scopes) {
    if (scopes.size() <= 1) return scopes.empty() ? nullptr : scopes[0];
    const bool isInline = sizeof(PathList) + scopes.size_bytes() <= Heap::kLargestCell;
    auto* list = space.heap.allocate<PathList>(Kind::PathList, static_cast<std::uint32_t>(scopes.size()),
                                               sizeof(PathList) + (isInline ? scopes.size_bytes() : 0));
    list->scopes = reinterpret_cast<Scope**>(list + 1);
    if (!isInline) space.heap.resizeBuffer(*list, scopes.size_bytes(), 0);
    std::ranges::copy(scopes, list->scopes);
    return list;
}

Cell* pinPaths(ObjectSpace& space, Cell* paths, const Span& self) {
    if (!self.variable->isColumn()) return paths;
    return changeEach(space, paths, [&](Scope* path) { return pin(space, path, self); });
}

Cell* unpinPaths(ObjectSpace& space, Cell* paths, const Variable& part) {
    if (!part.isColumn()) return paths;
    return changeEach(space, paths, [&](Scope* path) { return unpin(space, path, part); });
}

bool samePaths(const Cell* left, const Cell* right) {
    if (left == right) return true;
    if (left == nullptr || right == nullptr || left->kind != right->kind) return false;
    if (left->kind == Kind::Scope) return samePath(static_cast<const Scope*>(left), static_cast<const Scope*>(right));
    return std::ranges::equal(std::span(static_cast<const PathList*>(left)->scopes, left->count),
                              std::span(static_cast<const PathList*>(right)->scopes, right->count), samePath);
}

}  // namespace menagerie::yazoo
