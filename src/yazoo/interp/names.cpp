#include "yazoo/interp/names.hpp"

#include <utility>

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

bool lookUpAndBind(const Frame& frame, NameSite& site, Value& binding) {
    const Found found = lookUp(frame, site.id, site.hint);
    if (!found || !bindMember(found, found.owner == frame.span(), binding)) return false;
    const Variable* const target = found.slot().target;
    if (target != nullptr) site.seen = target->kind;
    frame.block().braces->script.context.space.noteBinding(site.id, !binding.has(Value::kLocal));

    Shape* const shape = found.owner.variable->shape;
    if (shape->isPrivate() || binding.kind == Kind::Block) return true;
    const bool isFixed = binding.form == Form::Element;
    if (isFixed && binding.has(Value::kLocal)) site.ownShape = shape;
    std::uint32_t stops = found.owner.variable == frame.self ? 0 : 1;
    for (const Scope* scope = frame.path; stops > 0 && scope->object != found.owner.variable; scope = scope->parent)
        ++stops;
    const std::size_t bytes = isFixed && target->kind != Kind::Composite ? target->elementBytes() : 0;
    site.route = {shape,
                  found.position,
                  stops,
                  binding.word(offsetof(Value, offset)) - binding.offset,
                  static_cast<std::uint32_t>(bytes),
                  isFixed,
                  static_cast<std::uint8_t>(Shape::byteOf(site.id)),
                  Shape::bitOf(site.id)};
    return true;
}

void bindKnownNames(Frame& frame, Block& block) {
    constexpr Operand kMostNames = 24;
    if (block.frameBytes - block.firstName > kMostNames * kRegisterBytes) return;
    Operand name = block.firstName;
    for (NameSite& site : block.names) {
        if (followRoute(frame, site.route, frame.reg(name))) noteBound(frame, site, name);
        name += kRegisterBytes;
    }
}

void noteLinkedKinds(Frame& frame) {
    for (Operand name = std::exchange(frame.lastBound, kNoOperand); name != kNoOperand;) {
        const Operand current = std::exchange(name, static_cast<Operand>(frame.reg(name).count));
        noteBound(frame, frame.block().site(current), current);
    }
}

Value readName(Frame& frame, NameSite& site) {
    Value value;
    if (followRoute(frame, site.route, value) || lookUpAndBind(frame, site, value)) {
        if (value.form == Form::Element) {
            value.setTag(Form::Element, value.kind, value.offset);
            return value;
        }
        if (const Slot& slot = *value.slot; slot.target != nullptr) {
            value.pointAt(slot.target, slot.offset);
            site.seen = value.kind;
            return value;
        }
    }
    value = Place::wholeMember(require(frame, site.id, site.hint)).value();
    if (value.kind != Kind::None) site.seen = value.kind;
    return value;
}

}  // namespace menagerie::yazoo
