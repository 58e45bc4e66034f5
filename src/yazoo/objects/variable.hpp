#pragma once

#include <cstddef>
#include <cstdint>

#include "yazoo/objects/cell.hpp"
#include "yazoo/objects/runs.hpp"
#include "yazoo/objects/shape.hpp"
#include "yazoo/objects/text.hpp"
#include "yazoo/objects/type.hpp"

namespace menagerie::yazoo {

struct Variable;

/// Where a member points. Index `j` of instance `i` is instance `offset + i * indices + j` of `target`.
///
/// A slot that is no alias owns its target: its offset is 0, and the target grows and shrinks with it. A variable has
/// at most one owner. Only a composite with one instance has alias slots; in an array they become proxies, whose slot
/// owns a column of `Links`.
struct Slot {
    /// The offset of a slot without a target whose elements were taken from under it.
    static constexpr std::uint32_t kUnjammed = 1;
    static constexpr std::uint32_t kAliasBit = ~kMaxCount;

    Variable* target = nullptr;
    std::uint32_t offset = 0;
    std::uint32_t width = 1;  ///< The number of indices, and `kAliasBit`.

    [[nodiscard]] std::uint32_t indices() const { return width & kMaxCount; }
    [[nodiscard]] bool isAlias() const { return (width & kAliasBit) != 0; }
    [[nodiscard]] bool ownsTarget() const { return target != nullptr && !isAlias(); }
    [[nodiscard]] bool isUnjammed() const { return target == nullptr && offset == kUnjammed; }
};

/// `count` instances of one type. A primitive's lie side by side, as C wants them; a composite's share its members,
/// each of which has a column of its own.
struct Variable : Cell {
    union {
        std::byte* data;
        Slot* slots;  ///< A composite's, by member position; or the elements of `Links`.
    };
    union {
        const Type* primitiveType;
        Shape* shape;
    };
    union {
        /// A composite's search paths: the `Scope` of its only code, or a `PathList` for several.
        Cell* paths;
        /// Where a primitive's data lies while it is this small.
        std::uint64_t inlineData;
    };

    [[nodiscard]] bool isColumn() const { return has(kColumn); }
    [[nodiscard]] const Type* type() const { return kind == Kind::Composite ? shape->type : primitiveType; }
    [[nodiscard]] std::size_t elementBytes() const {
        return kind == Kind::Links ? sizeof(Slot) : primitiveType->elementBytes;
    }
    [[nodiscard]] std::byte* element(std::size_t instance) const { return data + instance * elementBytes(); }
    [[nodiscard]] Text*& text(std::size_t instance) const { return reinterpret_cast<Text**>(data)[instance]; }
};

/// Consecutive instances of a variable.
struct Span {
    Variable* variable = nullptr;
    std::uint32_t offset = 0;
    std::uint32_t count = 1;

    [[nodiscard]] bool isWhole() const { return count == variable->count; }
    bool operator==(const Span&) const = default;
};

[[nodiscard]] inline Span wholeOf(Variable* variable) { return {variable, 0, variable->count}; }

[[nodiscard]] inline Run runOf(const Span& primitives) {
    return {primitives.variable->kind, primitives.variable->element(primitives.offset), primitives.count};
}

/// What the member behind `slot` covers for the instances `owner`.
[[nodiscard]] inline Span spanBelow(const Span& owner, const Slot& slot) {
    return {slot.target, slot.offset + owner.offset * slot.indices(), owner.count * slot.indices()};
}

/// One stop of a search path: `count` instances of `object` from `instance` on.
struct Scope : Cell {
    Variable* object;
    Scope* parent;
    std::uint32_t instance;
    /// The path belongs to a part of the array `object`, and leads to whichever element is running.
    bool follows;
    bool anyFollows;  ///< This stop or a later one does.
    bool isLibrary;
    bool deleted;  ///< Its element is gone.
};

/// One path for each of a composite's `count` codes.
struct PathList : Cell {
    Scope** scopes;
};

/// The codes, and the block, that `<<`, `:` or `#` put on a value for the length of one expression.
struct Recipe : Cell {
    const Type* type;
    Cell* paths;
    Word block;  ///< Negative if no `#` chose one.
};

[[nodiscard]] inline Scope* pathOf(Cell* paths, std::size_t code) {
    if (paths != nullptr && paths->kind == Kind::PathList) return static_cast<PathList*>(paths)->scopes[code];
    return static_cast<Scope*>(paths);
}

}  // namespace menagerie::yazoo
