#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "yazoo/objects/object_space.hpp"

namespace menagerie::yazoo {

/// The first visible member at or after `position`, or the number of members.
[[nodiscard]] inline std::uint32_t nextVisible(const Shape& shape, std::uint32_t position) {
    while (position < shape.size && !shape.member(position).isVisible()) ++position;
    return position;
}

/// What one of a member's instances in `owner` points at, be it a proxy or not. Its variable is null if it is void.
[[nodiscard]] Span instanceBelow(const Span& owner, std::uint32_t position, std::uint32_t instance);
/// The elements of one instance of a composite, if it is an array that owns them and they are numbers or strings.
[[nodiscard]] inline std::optional<Span> scalarsOf(const Span& array) {
    if (array.variable->kind != Kind::Composite || !isScalar(array.variable->shape->elementKind)) return std::nullopt;
    return spanBelow(array, array.variable->slots[0]);
}
/// What a member that is no proxy points at.
[[nodiscard]] Span memberBelow(const Span& owner, std::uint32_t position);

/// The indices of one composite, in runs. A void run has a null variable.
[[nodiscard]] std::vector<Span> indexRuns(const Span& composite);

[[noreturn]] void failSelfReference();

/// How many elements a long operation works on before it looks at the stop signal.
[[nodiscard]] std::uint32_t elementsBetweenPolls(const Variable& primitive);

/// Yields the primitive data of some instances in order: member by member, an array's elements one after another.
/// It does not recurse, so a list of any length can be walked.
class LeafWalk {
public:
    LeafWalk(const ObjectSpace& space, const Span& start) : space_(space), next_(start) {}

    /// The next run of primitive elements. A long one comes in pieces, and the script can be stopped between them.
    std::optional<Span> next();

private:
    struct Level {
        Span start;
        Span rest;  ///< The instance being walked, and those after it.
        std::uint32_t position = 0;
        std::uint32_t link = 0;
    };

    /// The next thing that the innermost level points at, if it has not come to its end.
    Span advance();
    Span takePiece(const Span& run);

    const ObjectSpace& space_;
    Span next_;
    std::vector<Level> levels_;
};

}  // namespace menagerie::yazoo
