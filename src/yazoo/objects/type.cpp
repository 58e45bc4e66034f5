#include "yazoo/objects/type.hpp"

#include <fmt/core.h>

#include "yazoo/objects/shape.hpp"
#include "yazoo/objects/tracer.hpp"
#include "yazoo/objects/variable.hpp"

namespace menagerie::yazoo {

void Type::trace(Tracer& tracer) const {
    for (const Code* code : codes) tracer.mark(code->owner);
    tracer.mark(emptyShape);
    tracer.mark(prototype);
}

std::string nameOf(const Type* type) {
    if (type == nullptr) return std::string(kindName(Kind::None));
    if (type->kind == Kind::Block) return fmt::format("block {}", type->elementBytes);
    return std::string(kindName(type->kind));
}

std::string describe(Kind kind) {
    if (kind == Kind::None) return "nothing";
    const bool spokenWithVowel = kind == Kind::Sbyte || kind == Kind::Sshort || kind == Kind::Slong;
    return fmt::format("{} {}", spokenWithVowel ? "an" : "a", kindName(kind));
}

std::string describe(const Type* type) {
    if (type != nullptr && type->kind == Kind::Block) return "a " + nameOf(type);
    return describe(type == nullptr ? Kind::None : type->kind);
}

}  // namespace menagerie::yazoo
