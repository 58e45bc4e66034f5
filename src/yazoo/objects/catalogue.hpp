#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <unordered_map>

#include "yazoo/objects/heap.hpp"
#include "yazoo/objects/shape.hpp"
#include "yazoo/objects/type.hpp"

namespace menagerie::yazoo {

/// Interns types and shared shapes. It keeps only the primitive and blank types alive.
class Catalogue {
public:
    explicit Catalogue(Heap& heap);

    /// A number type or string; for `Composite`, the blank type.
    [[nodiscard]] const Type* basic(Kind kind) const { return basic_[static_cast<std::size_t>(kind)]; }
    [[nodiscard]] const Type* blank() const { return basic(Kind::Composite); }
    const Type* block(std::size_t bytes) { return intern(Kind::Block, bytes, {}); }
    const Type* composite(std::span<Code* const> codes) { return intern(Kind::Composite, 0, codes); }

    Shape* shape(const Type* type, bool clipped, std::span<const Member> members);
    Shape* emptyShape(const Type* type) {
        if (type->emptyShape == nullptr) type->emptyShape = shape(type, false, {});
        return type->emptyShape;
    }

    void markRoots(Tracer& tracer) const;
    void forgetUnmarked();

private:
    const Type* intern(Kind kind, std::size_t bytes, std::span<Code* const> codes);

    Heap& heap_;
    std::array<const Type*, static_cast<std::size_t>(Kind::None)> basic_{};
    // By the hash of their contents.
    std::unordered_multimap<std::size_t, const Type*> types_;
    std::unordered_multimap<std::size_t, Shape*> shapes_;
};

}  // namespace menagerie::yazoo
