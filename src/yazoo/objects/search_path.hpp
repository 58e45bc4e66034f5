#pragma once

#include <cstdint>
#include <span>

#include "yazoo/objects/object_space.hpp"

namespace menagerie::yazoo {

/// A member, for some instances of its owner. It is missing if there is no owner.
struct Found {
    Span owner;
    std::uint32_t position = kNoMember;

    explicit operator bool() const { return owner.variable != nullptr; }
    [[nodiscard]] const Member& member() const { return owner.variable->shape->member(position); }
    [[nodiscard]] Slot& slot() const { return owner.variable->slots[position]; }
};

/// The instances that `scope` stands for while `self` is running.
[[nodiscard]] Span enter(const Scope& scope, const Span& self);

enum class Search : std::uint8_t {
    Name,           ///< As a name is read.
    DefineOnPath,   ///< Short of the library, and pending members count.
    DefineInPlace,  ///< Only in `self`, and pending members count.
};

/// Looks for a member in `self` and then along `path`. `hint` remembers where it was last time.
template <Search kHow = Search::Name>
[[nodiscard]] Found search(const Span& self, const Scope* path, Word id, std::uint32_t& hint) {
    const Scope* scope = nullptr;
    for (const Variable* object = self.variable;; object = scope->object) {
        const Shape& shape = *object->shape;
        const std::uint32_t position = shape.find(id, hint);
        if (position != kNoMember && (kHow != Search::Name || !shape.member(position).has(Member::kIsPending))) {
            if (scope == nullptr) return {self, position};
            return {object->isColumn() ? enter(*scope, self) : Span{scope->object}, position};
        }
        scope = scope == nullptr ? path : scope->parent;
        if (scope == nullptr || shape.clipped || kHow == Search::DefineInPlace) return {};
        if (kHow == Search::DefineOnPath && scope->isLibrary) return {};
    }
}

/// A path that stops at `span` and goes on with `parent`.
[[nodiscard]] Scope* makeScope(ObjectSpace& space, const Span& span, Scope* parent);
/// The paths of a composite with as many codes as there are `scopes`.
[[nodiscard]] Cell* makePaths(ObjectSpace& space, std::span<Scope* const> scopes);

/// `paths`, as they are while `self` runs, in a form that means the same for any other object.
[[nodiscard]] Cell* pinPaths(ObjectSpace& space, Cell* paths, const Span& self);
/// `paths` for the column `part`: those stops that are arrays around it lead to the running element.
[[nodiscard]] Cell* unpinPaths(ObjectSpace& space, Cell* paths, const Variable& part);
[[nodiscard]] bool samePaths(const Cell* left, const Cell* right);

}  // namespace menagerie::yazoo
