#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include "yazoo/objects/cell.hpp"

namespace menagerie::yazoo {

struct Block;
class Shape;
struct Variable;

/// One pair of braces in one loaded script. This layer needs only its identity; `Braces` holds what runs.
struct Code {
    const Descriptor* owner = nullptr;  ///< The script, which lives as long as any of its codes.
    const Code* enclosing = nullptr;
};

/// A primitive type or a list of codes. Types are interned, so equal ones have one address; null is the type none.
class Type final : public Descriptor {
public:
    Type(Kind typeKind, std::size_t bytes, std::vector<Code*> typeCodes)
        : kind(typeKind), elementBytes(bytes), codes(std::move(typeCodes)) {}

    void trace(Tracer& tracer) const override;
    [[nodiscard]] std::size_t footprint() const override { return sizeof(Type) + codes.size() * sizeof(void*); }

    const Kind kind;
    const std::size_t elementBytes;  ///< In a column; 0 for a composite.
    const std::vector<Code*> codes;

    // Caches that make new instances cheap.
    mutable Shape* emptyShape = nullptr;
    mutable std::uint8_t expectedMembers = 0;
    /// What the constructors build, if they only declare fields: a new instance is a clone of it.
    mutable Variable* prototype = nullptr;
    mutable bool prototypeSought = false;
    /// What a plain call runs, once one has been made, if that is a single block with a small frame.
    mutable Block* body = nullptr;
};

/// Whether a variable of type `type` may stand where `wanted` is asked for.
[[nodiscard]] inline bool fits(const Type* type, const Type* wanted) {
    if (wanted == nullptr || type == wanted) return true;
    return type != nullptr && type->kind == Kind::Composite && wanted->kind == Kind::Composite &&
           type->codes.size() >= wanted->codes.size() &&
           std::equal(wanted->codes.begin(), wanted->codes.end(), type->codes.begin());
}

/// As in "double" or "block 8", for messages.
[[nodiscard]] std::string nameOf(const Type* type);
/// As in "a double" or "an slong".
[[nodiscard]] std::string describe(const Type* type);
[[nodiscard]] std::string describe(Kind kind);

}  // namespace menagerie::yazoo
