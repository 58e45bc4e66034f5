#pragma once

#include <optional>
#include <vector>

#include "yazoo/objects/object_space.hpp"

namespace menagerie::yazoo {

/// Why two values do not match.
struct Mismatch {
    ErrorCode code;
    const Type* left = nullptr;  ///< Null for a void.
    const Type* right = nullptr;
    bool isInside = false;  ///< It is between members of the two values.
};

/// Pairs up the primitive data of two values, a whole column at a time, for `=` and `==`.
class Pairing {
public:
    /// Two runs of matching primitives. The shorter repeats to make up the longer.
    struct Pair {
        Span left;
        Span right;
    };

    explicit Pairing(ObjectSpace& space) : space_(space) {}

    /// Adds the pairs of two spans whose counts are equal, or of which one has a single instance. An empty left span
    /// is checked as far as its structure goes. A null variable is void.
    [[nodiscard]] std::optional<Mismatch> add(const Span& left, const Span& right);

    std::vector<Pair> pairs;

private:
    struct Level {
        Pair spans;
        std::uint32_t leftPosition = 0;
        std::uint32_t rightPosition = 0;
        std::uint32_t link = 0;
    };

    std::optional<Mismatch> visit(const Span& left, const Span& right);
    std::optional<Mismatch> advance();

    ObjectSpace& space_;
    std::vector<Level> levels_;
};

/// Whether two primitive types match.
[[nodiscard]] inline bool primitivesMatch(const Type* left, const Type* right) {
    return isPrimitive(left->kind) && (left == right || (isNumeric(left->kind) && isNumeric(right->kind)));
}

}  // namespace menagerie::yazoo
