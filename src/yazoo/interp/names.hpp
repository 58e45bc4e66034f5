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

bool lookUpAndBind(Frame& frame, Block& block, Operand name);

/// Binds the register of a name that is not bound. Returns false if it cannot be.
inline bool bindName(Frame& frame, Block& block, Operand name) {
    const NameSite& site = block.site(name);
    Value& binding = frame.reg(name);
    if (frame.self->shape == site.ownShape && frame.count == 1) {
        binding.pointAt(frame.self->slots[site.ownPosition].target, frame.instance, site.flags);
    } else if (!lookUpAndBind(frame, block, name)) {
        return false;
    }
    binding.count = static_cast<std::uint32_t>(frame.lastBound);
    frame.lastBound = name;
    return true;
}

/// The value of an operand of the current instruction. It takes no notice of bound names, which the frames of generated
/// code do not have.
[[nodiscard]] Value readOperand(Frame& frame, Operand operand);

}  // namespace menagerie::yazoo
