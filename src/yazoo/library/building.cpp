#include "yazoo/library/building.hpp"

#include "yazoo/objects/columns.hpp"
#include "yazoo/objects/place.hpp"
#include "yazoo/objects/walk.hpp"

namespace menagerie::yazoo {

Variable* makeArray(ObjectSpace& space, Kind kind, std::size_t count) {
    const Type* const type = space.types.basic(kind);
    Variable* const column = space.makeVariable(type, instanceCount(1, count), nullptr, true);
    Variable* const array = space.makeHolder({0, type, Member::kIsWide, kind});
    array->slots[0] = {column, 0, column->count};
    return array;
}

Variable* makeStringArray(ObjectSpace& space, std::span<const std::string_view> strings) {
    Variable* const array = makeArray(space, Kind::String, strings.size());
    for (std::size_t index = 0; Text * &text : elementsOf<Text*>(*array)) {
        space.checkStop();
        text = makeText(space.heap, strings[index++]);
    }
    return array;
}

void addNamed(Library& library, Variable& object, std::string_view name, Variable* variable) {
    library.machine.space.addMember(object, {library.intern(name), variable->type(), 0, variable->kind}, {variable});
}

void addItem(ObjectSpace& space, Variable& set, const Value& item) {
    const std::uint32_t position = space.addMember(set, {0, nullptr, Member::kIsUnjammable}, {});
    if (item.form != Form::Void)
        space.link(set, set.slots[position], isScalar(item.kind) ? Span{space.box(item)} : item.span());
}

Value memberValue(const Span& object, Word id) {
    const std::uint32_t position = object.variable->shape->find(id);
    if (position == kNoMember || object.variable->slots[position].isUnjammed()) return Value::ofVoid();
    return Place::wholeMember({object, position}).value();
}

std::uint32_t arrayMember(const Variable& composite) {
    const Shape& shape = *composite.shape;
    const std::uint32_t position = nextVisible(shape, 0);
    const bool isOnly = position < shape.size && nextVisible(shape, position + 1) == shape.size;
    return isOnly && shape.member(position).has(Member::kIsWide) ? position : kNoMember;
}

Value heldCopy(const Value& value) {
    if (value.kind == Kind::String) return Value::ofText(value.read<Text*>());
    if (value.kind == Kind::Slong) return Value::ofInteger(value.read<std::int64_t>());
    return isNumeric(value.kind) ? valueOf(loadNumber(value.kind, value.address)) : value;
}

}  // namespace menagerie::yazoo
