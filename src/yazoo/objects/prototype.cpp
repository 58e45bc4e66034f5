#include "yazoo/objects/prototype.hpp"

#include <algorithm>
#include <cstring>

#include "yazoo/objects/search_path.hpp"

namespace menagerie::yazoo {
namespace {

std::size_t codeThatDeclares(const Variable& object, const Variable& field) {
    const std::vector<Code*>& codes = object.shape->type->codes;
    std::size_t index = codes.size() - 1;
    while (index > 0 && codes[index] != field.shape->type->codes[0]->enclosing) --index;
    return index;
}

}  // namespace

Variable* instantiate(ObjectSpace& space, const Variable& prototype, Cell* paths) {
    const std::uint32_t size = prototype.shape->size;
    const std::size_t room = std::max<std::size_t>(size, prototype.shape->type->expectedMembers);
    Variable* const object = space.makeComposite(prototype.shape, paths, room);
    Scope* inside = nullptr;
    for (std::uint32_t position = 0; position < size; ++position) {
        Variable* const field = prototype.slots[position].target;
        Variable* copy = nullptr;
        if (field != nullptr && field->kind != Kind::Composite) {
            copy = space.box(Value::ofElement(field));
        } else if (field != nullptr) {
            Scope* const outside = pathOf(paths, codeThatDeclares(prototype, *field));
            if (inside == nullptr || inside->parent != outside) inside = makeScope(space, {object}, outside);
            copy = instantiate(space, *field, inside);
        }
        object->slots[position] = {copy};
    }
    return object;
}

}  // namespace menagerie::yazoo
