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

bool bindName(Frame& frame, Block& block, Operand name) {
    NameSite& site = block.site(name);
    Value& binding = frame.reg(name);
    const Found found = lookUp(frame, site.id, site.hint);
    if (!found || !bindMember(found, found.owner == frame.span(), binding)) return false;
    if (const Variable* const target = found.slot().target) site.seen = target->kind;
    binding.count = static_cast<std::uint32_t>(frame.lastBound);
    frame.lastBound = name;
    return true;
}

Value readOperand(Frame& frame, Operand operand) {
    Block& block = frame.block();
    if (operand < 0) return block.constant(operand);
    if (!block.isName(operand)) {
        Value value = frame.reg(operand);
        value.settle();
        return value;
    }
    NameSite& site = block.site(operand);
    const Found found = require(frame, site.id, site.hint);
    const bool isFixed = found.member().fixed != Kind::None && found.member().isPlain() && found.owner.count == 1;
    const Value value =
        isFixed ? Value::ofElement(found.slot().target, found.owner.offset) : Place::wholeMember(found).value();
    if (value.kind != Kind::None) site.seen = value.kind;
    return value;
}

}  // namespace menagerie::yazoo
