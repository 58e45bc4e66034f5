#include "yazoo/interp/quick_define.hpp"

#include "yazoo/interp/names.hpp"
#include "yazoo/lower/declarations.hpp"
#include "yazoo/objects/define.hpp"
#include "yazoo/objects/prototype.hpp"
#include "yazoo/objects/steps.hpp"

namespace menagerie::yazoo {
namespace {

bool isPlainSource(const Value& source) {
    return source.kind != Kind::None || source.form == Form::Type || source.form == Form::Void;
}

/// Leaves what the `Construct` that follows is to run in, or void.
bool leaveToConstruct(Frame& frame, const Instruction& instruction, Variable* object) {
    if (instruction.result == kNoOperand) return true;
    if (object != nullptr && object->kind == Kind::Composite) {
        frame.reg(instruction.result).pointAt(object, 0);
    } else {
        frame.reg(instruction.result).setTag(Form::Void);
    }
    return true;
}

/// A new variable, unless a constructor would have to run for it.
Variable* readyMade(ObjectSpace& space, const SourceType& source) {
    if (source.type->codes.empty()) return space.makeVariable(source.type);
    seekPrototype(*source.type);
    return source.type->prototype == nullptr ? nullptr : instantiate(space, *source.type->prototype, source.paths);
}

bool isRestrictedTo(const Value& target, const Type* type) {
    if (target.form == Form::Link) return target.restriction == type;
    return target.has(Value::kRestricted) && target.variable->type() == type;
}

bool declare(Machine& machine, Frame& frame, Instruction& instruction, const Value& target, const SourceType& source) {
    if (source.type == nullptr) return leaveToConstruct(frame, instruction, nullptr);
    if (!isRestrictedTo(target, source.type)) return false;
    Variable* variable = target.form == Form::Link ? target.slot->target : target.variable;
    Variable* toConstruct = variable;
    if (variable == nullptr) {
        variable = readyMade(machine.space, source);
        if (variable == nullptr) variable = toConstruct = machine.space.makeVariable(source.type, 1, source.paths);
        *target.slot = {variable};
        instruction.count |= kMetVoid;
    } else {
        if (variable->type() != source.type) return false;
        if (variable->kind == Kind::Composite && (variable->isColumn() || !samePaths(variable->paths, source.paths)))
            return false;
        instruction.count |= kMetVariable;
    }

    return leaveToConstruct(frame, instruction, toConstruct);
}

bool relink(Machine& machine, Variable& holder, const Value& link, unsigned flags, Value source) {
    const Type* const type = source.form == Form::Void ? link.restriction : sourceTypeOf(machine.space, source).type;
    if (!keepsRestriction(link.restriction, type, (flags & kUpdateMember) != 0)) return false;
    if (source.form == Form::Held) source = Value::ofElement(machine.space.box(source));
    if (source.form == Form::Void) {
        *link.slot = {};
    } else {
        machine.space.link(holder, *link.slot, source.span());
    }
    return true;
}

bool isLinkable(const Value& source) {
    return source.form == Form::Element || source.form == Form::Held || source.form == Form::Void;
}

bool addMember(Machine& machine, Frame& frame, Instruction& instruction, Word id, const Value& source) {
    ObjectSpace& space = machine.space;
    const unsigned flags = instruction.defineFlags();
    const auto kind = static_cast<QuickKind>(instruction.detail);
    const bool copies = kind == QuickKind::Copy || kind == QuickKind::CopyToken;
    if (kind == QuickKind::None || (copies && !isScalar(source.kind)) ||
        (kind == QuickKind::Relink && !isLinkable(source)))
        return false;

    const SourceType type = sourceTypeOf(space, source);
    Variable* variable = copies ? space.box(source) : nullptr;
    if ((kind == QuickKind::Declare || kind == QuickKind::DeclareScalar) && type.type != nullptr) {
        variable = readyMade(space, type);
        if (variable == nullptr) return false;
    }
    const Member member{id, (flags & kUpdateMember) != 0 ? type.type : nullptr, memberFlagsOf(flags),
                        variable == nullptr ? Kind::None : variable->kind};
    const std::uint32_t position = space.addMember(*frame.self, member, {variable});
    instruction.count |= kMetNoMember;
    if (copies) instruction.sourceShape = frame.self->shape;
    if (kind != QuickKind::Relink) return leaveToConstruct(frame, instruction, nullptr);
    Value link;
    return bindMember({frame.span(), position}, true, link) && relink(machine, *frame.self, link, flags, source);
}

/// `owner.member :: type`, for a void member and a type whose constructors need not run.
bool fillMember(ObjectSpace& space, Frame& frame, Instruction& instruction, Variable& owner) {
    const std::uint32_t position = owner.shape->find(instruction.immediate, instruction.hint);
    if (position == kNoMember || owner.slots[position].target != nullptr) return false;
    Member member = owner.shape->member(position);
    const Value source = readOperand(frame, instruction.b);
    if (member.flags != 0 || owner.slots[position].isUnjammed() || !isPlainSource(source)) return false;
    const SourceType type = sourceTypeOf(space, source);
    Variable* const variable =
        type.type != nullptr && fits(type.type, member.restriction) ? readyMade(space, type) : nullptr;
    if (variable == nullptr) return false;
    member.restriction = type.type;
    space.changeMember(owner, position, member);
    owner.slots[position] = {variable};
    return true;
}

}  // namespace

[[gnu::noinline]] bool addAsBefore(Machine& machine, Variable& self, const Instruction& instruction,
                                   const Value& source) {
    // A define copies from no record, so it keeps here the shape that it led to.
    const Shape* const grown = instruction.sourceShape;
    if (grown == nullptr || self.shape->successor != grown || self.isColumn()) return false;
    const Member& member = grown->member(self.shape->size);
    if (member.fixed != source.kind) return false;
    machine.space.addMember(self, member, {machine.space.box(source)});
    return true;
}

bool quickDefine(Machine& machine, Frame& frame, Instruction& instruction, const Value& target, const Value& source) {
    const unsigned flags = instruction.defineFlags();
    if (((flags & kAddMembers) != 0 && !target.has(Value::kLocal)) || !isPlainSource(source)) return false;
    switch (static_cast<QuickKind>(instruction.detail)) {
        case QuickKind::DeclareScalar:
        case QuickKind::Declare:
            return declare(machine, frame, instruction, target, sourceTypeOf(machine.space, source));
        case QuickKind::Restrict:
            return source.form == Form::Void || isRestrictedTo(target, sourceTypeOf(machine.space, source).type);
        case QuickKind::Copy:
            if (!isScalar(source.kind) || target.kind != source.kind || !target.has(Value::kRestricted)) return false;
            copyScalar(source.kind, target.address, source.address);
            return true;
        case QuickKind::Relink:
            return target.form == Form::Link &&
                   relinkAtOnce(*target.slot, target.restriction, (flags & kUpdateMember) != 0, source);
        case QuickKind::CopyToken:
            if (target.form != Form::Link || target.restriction != nullptr || !isScalar(source.kind)) return false;
            *target.slot = {machine.space.box(source)};
            return true;
        default: return false;
    }
}

bool quickDefine(Machine& machine, Frame& frame, Instruction& instruction) {
    const Value source = readOperand(frame, instruction.b);
    if (addAsBefore(machine, *frame.self, instruction, source)) return true;
    NameSite& site = frame.block().site(instruction.a);
    const bool makes = (instruction.flags & kAddMembers) != 0;
    const Found found =
        makes ? lookUp<Search::DefineInPlace>(frame, site.id, site.hint) : lookUp(frame, site.id, site.hint);
    if (!found)
        return makes && !frame.self->isColumn() && isPlainSource(source) &&
               addMember(machine, frame, instruction, site.id, source);

    Value target;
    if (!bindMember(found, makes, target)) return false;
    if (static_cast<QuickKind>(instruction.detail) != QuickKind::Relink)
        return quickDefine(machine, frame, instruction, target, source);
    return target.form == Form::Link && isLinkable(source) &&
           relink(machine, *found.owner.variable, target, instruction.flags, source);
}

bool quickDeclare(Machine& machine, Frame& frame, Instruction& instruction) {
    // The general way starts by seeking the same name.
    Instruction& start = (&instruction)[1];
    const Found name = static_cast<Search>(start.detail) == Search::DefineInPlace
                           ? lookUp<Search::DefineInPlace>(frame, start.immediate, start.hint)
                           : lookUp<Search::DefineOnPath>(frame, start.immediate, start.hint);
    if (!name || frame.count != 1 || !name.member().isPlain() || name.owner.variable->isColumn()) return false;
    Variable* const owner = name.slot().target;
    if (owner == nullptr || owner->kind != Kind::Composite || owner->isColumn()) return false;
    if (static_cast<Opcode>(instruction.detail) == Opcode::StepToMember)
        return fillMember(machine.space, frame, instruction, *owner);

    const Shape& shape = *owner->shape;
    const Type* const type = frame.block().constant(instruction.b).type;
    if (shape.elementKind != type->kind || shape.member(0).restriction != type || shape.size != 1) return false;
    if (instruction.c == kNoOperand) return true;
    const Value index = readOperand(frame, instruction.c);
    return index.kind == Kind::Slong && index.read<std::uint64_t>() <= owner->slots[0].width;
}

bool quickRelink(Machine& machine, Instruction& instruction, const Value& owner, const Value& source) {
    if (owner.kind != Kind::Composite || !isLinkable(source)) return false;
    Variable& object = *owner.variable;
    const Found found{owner.span(), object.shape->find(instruction.immediate, instruction.hint)};
    if (found.position == kNoMember) return false;
    instruction.shape = object.shape;
    Value link;
    return bindMember(found, false, link) && link.form == Form::Link && relink(machine, object, link, kRelink, source);
}

}  // namespace menagerie::yazoo
