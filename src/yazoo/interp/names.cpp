#include "yazoo/interp/names.hpp"

#include "yazoo/objects/place.hpp"

namespace menagerie::yazoo {

void failDeletedSelf() {
    fail(ErrorCode::TargetWasDeleted, "the array element that this code runs in has been deleted");
}

Found require(const Frame& frame, Word id, std::uint32_t& hint) {
    const Found found = lookUp(frame, id, hint);
    if (!found) throw ScriptError{ErrorCode::MemberNotDefined, {}, id};
    return found;
}

bool lookUpAndBind(Frame& frame, Block& block, Operand name) {
    NameSite& site = block.site(name);
    Value& binding = frame.reg(name);
    const Found found = lookUp(frame, site.id, site.hint);
    if (!found || !bindMember(found, found.owner == frame.span(), binding)) return false;
    if (const Variable* const target = found.slot().target) site.seen = target->kind;
    if (binding.form == Form::Element && binding.has(Value::kLocal) && !frame.self->shape->isPrivate()) {
        site.ownShape = frame.self->shape;
        site.ownPosition = found.position;
        site.flags = binding.flags;
    }
    return true;
}

Value readOperand(Frame& frame, Operand operand) {
    Block& block = frame.block();
    if (block.isTemporary(operand)) {
        Value value = frame.reg(operand);
        value.settle();
        return value;
    }
    if (!block.isName(operand)) return block.constant(operand);
    NameSite& site = block.site(operand);
    if (frame.self->shape == site.ownShape && frame.count == 1)
        return Value::ofElement(frame.self->slots[site.ownPosition].target, frame.instance);
    const Found found = require(frame, site.id, site.hint);
    const bool isFixed = found.member().fixed != Kind::None && found.member().isPlain() && found.owner.count == 1;
    const Value value =
        isFixed ? Value::ofElement(found.slot().target, found.owner.offset) : Place::wholeMember(found).value();
    if (value.kind != Kind::None) site.seen = value.kind;
    return value;
}

}  // namespace menagerie::yazoo
