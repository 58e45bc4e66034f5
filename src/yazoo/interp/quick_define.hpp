#pragma once

#include <cstring>

#include "yazoo/interp/machine.hpp"

/// The defines that loops and functions run again and again, which mostly change nothing but data or a link.
/// Each function returns false, having changed nothing, where the general routine is needed.
namespace menagerie::yazoo {

/// Whether a member can be linked to a variable of `type` and keep the restriction that it has.
inline bool keepsRestriction(const Type* restriction, const Type* type, bool updatesMember) {
    return type == restriction || (!updatesMember && fits(type, restriction));
}

/// Points the slot of a plain member at `source`, an element or void, if that asks for no bookkeeping.
inline bool relinkAtOnce(Slot& slot, const Type* restriction, bool updatesMember, const Value& source) {
    if (source.form == Form::Void) {
        slot = {};
        return true;
    }
    if (source.form != Form::Element) return false;
    Variable* const target = source.variable;
    if (!keepsRestriction(restriction, target->type(), updatesMember)) return false;
    if (target->isColumn() && (slot.target != target || !slot.isAlias())) return false;
    target->aliased = true;
    slot = {target, source.offset, 1 | Slot::kAliasBit};
    return true;
}

/// Whether `variable` has the type and the paths that `model` would give it.
inline bool isTwin(const Variable& variable, const Variable& model) {
    return variable.shape->type == model.shape->type && variable.paths == model.paths && !model.shape->clipped;
}

/// `name := source` in an object that is as the one was to which this define last added its member, as in a
/// constructor.
bool addAsBefore(Machine& machine, Variable& self, const Instruction& instruction, const Value& source);
/// `QuickDefine`, for a name that is bound as `target`.
bool quickDefine(Machine& machine, Frame& frame, Instruction& instruction, const Value& target, const Value& source);
/// `QuickDefine`, from the lookup on. It can also add the member.
bool quickDefine(Machine& machine, Frame& frame, Instruction& instruction);
bool quickDeclare(Machine& machine, Frame& frame, Instruction& instruction);
bool quickRelink(Machine& machine, Instruction& instruction, const Value& owner, const Value& source);

}  // namespace menagerie::yazoo
