#include "yazoo/library/library.hpp"

#include <numbers>

#include "yazoo/objects/search_path.hpp"

namespace menagerie::yazoo {

Scope* makeLibrary(ObjectSpace& space, NameTable& names) {
    Variable* const library = space.makeVariable(space.types.blank());
    const auto add = [&](std::string_view name, const Value& value) {
        Variable* const variable = space.box(value);
        space.addMember(*library, {names.intern(name), variable->type(), 0, variable->kind}, {variable});
        return variable;
    };
    add("true", Value::ofInteger(1));
    add("false", Value::ofInteger(0));
    add("on", Value::ofInteger(1));
    add("off", Value::ofInteger(0));
    add("passed", Value::ofInteger(0));
    add("e", Value::ofReal(std::numbers::e));
    add("pi", Value::ofReal(std::numbers::pi));
    Variable* const allNames = add("AllNames", Value::ofText(nullptr));
    allNames->text(0) = makeText(space.heap, names.toString());

    Scope* const scope = makeScope(space, {library}, nullptr);
    scope->isLibrary = true;
    return scope;
}

}  // namespace menagerie::yazoo
