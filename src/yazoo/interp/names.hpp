#pragma once

#include "yazoo/interp/machine.hpp"
#include "yazoo/objects/search_path.hpp"

namespace menagerie::yazoo {

[[noreturn]] void failDeletedSelf();

/// The member that a name means in `frame`, if any.
template <Search kHow = Search::Name>
[[nodiscard]] Found lookUp(const Frame& frame, Word id, std::uint32_t& hint) {
    const Found found = search<kHow>(frame.span(), frame.path, id, hint);
    if (frame.instance == Frame::kDeleted && found && found.owner.count == 0) failDeletedSelf();
    return found;
}

/// As `lookUp`, but a missing name is error 8.
[[nodiscard]] Found require(const Frame& frame, Word id, std::uint32_t& hint);

/// Writes what a register can cache about a member: the element of a fixed one, the slot of another plain one.
/// Returns false, and writes nothing, if it is neither.
inline bool bindMember(const Found& found, bool isLocal, Value& binding) {
    const Member& member = found.member();
    if (!member.isPlain() || found.owner.count != 1) return false;
    std::uint16_t flags = isLocal ? Value::kLocal : 0;
    if (member.fixed != Kind::None) {
        Variable* const target = found.slot().target;
        if (member.restriction == target->type()) flags |= Value::kRestricted;
        binding.pointAt(target, found.owner.offset, flags);
    } else if (!found.owner.variable->isColumn()) {
        binding.slot = &found.slot();
        binding.restriction = member.restriction;
        binding.setTag(Form::Link, Kind::None, 0, flags);
    } else {
        return false;
    }
    return true;
}

/// Writes the binding of a name, if its route holds in `frame`.
[[gnu::always_inline]] inline bool followRoute(const Frame& frame, const Route& route, Value& binding) {
    const Variable* object = frame.self;
    std::uint32_t instance = frame.instance;
    if (frame.count != 1) return false;
    if (route.stops > 0) {
        const Scope* scope = frame.path;
        for (std::uint32_t left = route.stops;; scope = scope->parent) {
            if (scope == nullptr || (object->shape->idBits[route.idByte] & route.idBit) != 0) return false;
            object = scope->object;
            if (--left == 0) break;
        }
        if (!object->isColumn()) {
            instance = 0;
        } else if (!scope->follows || object->count != frame.self->count) {
            return false;
        }
    }
    if (object->shape != route.shape) return false;
    Slot& slot = object->slots[route.position];
    if (route.isFixed) {
        Variable* const target = slot.target;
        binding.address = target->data + std::size_t{instance} * route.elementBytes;
        binding.variable = target;
    } else if (!object->isColumn()) {
        binding.slot = &slot;
        binding.restriction = route.shape->member(route.position).restriction;
    } else {
        return false;
    }
    binding.setWord(offsetof(Value, offset), route.tag | instance);
    return true;
}

bool lookUpAndBind(const Frame& frame, NameSite& site, Value& binding);

inline void noteBound(Frame& frame, NameSite& site, Operand name) {
    const Value& binding = frame.reg(name);
    if (binding.form == Form::Link && binding.slot->target != nullptr) site.seen = binding.slot->target->kind;
    frame.listBound(name);
}

/// Binds the register of a name that is not bound. Returns false if it cannot be.
inline bool bindName(Frame& frame, Block& block, Operand name) {
    NameSite& site = block.site(name);
    Value& binding = frame.reg(name);
    if (!followRoute(frame, site.route, binding) && !lookUpAndBind(frame, site, binding)) return false;
    noteBound(frame, site, name);
    return true;
}

/// For a frame whose names are all unbound: binds those whose routes hold, unless the block has so many that most may
/// go unused.
void bindKnownNames(Frame& frame, Block& block);

/// Tells the compiler what the aliases among the bound names point at now.
void noteLinkedKinds(Frame& frame);

[[nodiscard]] Value readName(Frame& frame, NameSite& site);

/// The value of an operand of the current instruction. It takes no notice of bound names, which the frames of generated
/// code do not have.
[[nodiscard]] inline Value readOperand(Frame& frame, Operand operand) {
    Block& block = frame.block();
    if (block.isName(operand)) return readName(frame, block.site(operand));
    Value value = block.isTemporary(operand) ? frame.reg(operand) : block.constant(operand);
    if (value.form == Form::Raw || value.form == Form::Borrowed) value.settle();
    return value;
}

}  // namespace menagerie::yazoo
