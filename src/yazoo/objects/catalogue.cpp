#include "yazoo/objects/catalogue.hpp"

#include <algorithm>
#include <bit>

#include "yazoo/objects/tracer.hpp"

namespace menagerie::yazoo {
namespace {

std::size_t mix(std::size_t hash, std::size_t value) { return (std::rotl(hash, 5) ^ value) * 0x517C'C1B7'2722'0A95; }
std::size_t mix(std::size_t hash, const void* value) { return mix(hash, reinterpret_cast<std::uintptr_t>(value)); }

}  // namespace

Catalogue::Catalogue(Heap& heap) : heap_(heap) {
    for (std::size_t index = 0; index < basic_.size(); ++index) {
        const auto kind = static_cast<Kind>(index);
        basic_[index] = intern(kind, isScalar(kind) ? scalarBytes(kind) : 0, {});
    }
}

const Type* Catalogue::intern(Kind kind, std::size_t bytes, std::span<Code* const> codes) {
    std::size_t hash = mix(static_cast<std::size_t>(kind), bytes);
    for (const Code* code : codes) hash = mix(hash, code);
    for (auto [entry, end] = types_.equal_range(hash); entry != end; ++entry) {
        const Type& type = *entry->second;
        if (type.kind == kind && type.elementBytes == bytes && std::ranges::equal(type.codes, codes)) return &type;
    }
    const Type* const type = heap_.adopt(std::make_unique<Type>(kind, bytes, std::vector(codes.begin(), codes.end())));
    types_.emplace(hash, type);
    return type;
}

Shape* Catalogue::shape(const Type* type, bool clipped, std::span<const Member> members) {
    std::size_t hash = mix(clipped ? 1 : 0, type);
    for (const Member& member : members) {
        const std::size_t traits = std::size_t{member.flags} << 48 | static_cast<std::size_t>(member.fixed) << 56;
        hash = mix(mix(hash, static_cast<std::size_t>(member.id) ^ traits), member.restriction);
    }
    for (auto [entry, end] = shapes_.equal_range(hash); entry != end; ++entry) {
        Shape& shape = *entry->second;
        if (shape.type == type && shape.clipped == clipped && std::ranges::equal(shape.members(), members))
            return &shape;
    }
    Shape* const shape =
        heap_.adopt(std::make_unique<Shape>(type, clipped, std::vector(members.begin(), members.end())));
    shapes_.emplace(hash, shape);
    return shape;
}

void Catalogue::markRoots(Tracer& tracer) const {
    for (const Type* type : basic_) tracer.mark(type);
}

void Catalogue::forgetUnmarked() {
    const auto isUnmarked = [](const auto& entry) { return !entry.second->marked; };
    std::erase_if(types_, isUnmarked);
    std::erase_if(shapes_, isUnmarked);
}

}  // namespace menagerie::yazoo
