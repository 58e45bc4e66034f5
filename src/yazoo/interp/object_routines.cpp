#include <utility>

#include "yazoo/interp/quick_define.hpp"
#include "yazoo/interp/routine.hpp"

namespace menagerie::yazoo {
namespace {

template <Sink kSink>
Pause yieldSlot(const auto& at, const Slot& slot, std::uint32_t instance) {
    if (slot.target != nullptr) [[likely]]
        return at.template yieldElement<kSink>(slot.target, slot.offset + instance, slot.target->kind);
    if (slot.isUnjammed()) return at.miss();
    at.result().setTag(Form::Void);
    return at.next();
}

template <Sink kSink>
struct Indexing {
    static Pause run(auto at) {
        Span owner;
        if (!at.readObject(owner)) [[unlikely]]
            return at.miss();
        return at.template withNumber<Side::B>([&](auto number) {
            if constexpr (std::is_same_v<decltype(number), double>) {
                if (!(std::fabs(number) < kMaxCount)) return at.miss();
            }
            const std::uint64_t position = static_cast<std::uint64_t>(static_cast<std::int64_t>(number)) - 1;
            Shape* const shape = at.ip->shape = owner.variable->shape;
            const Slot* const slots = owner.variable->slots;
            if (shape->elementKind == Kind::None) [[unlikely]]
                return other(at, owner, position);
            if (position >= slots->width) [[unlikely]]
                return at.miss();
            return at.template yieldElement<kSink>(
                slots->target, owner.offset * slots->width + static_cast<std::uint32_t>(position), shape->elementKind);
        });
    }

    /// A set, a view or proxies.
    static Pause other(const auto& at, const Span& owner, std::uint64_t position) {
        const Shape& shape = *owner.variable->shape;
        const Slot* slot = owner.variable->slots;
        std::uint32_t instance = owner.offset;
        if (shape.layout == ArrayLayout::None) {
            if (position >= shape.plainPrefix) return at.miss();
            slot += position;
        } else {
            if (position >= slot->indices() || slot->target == nullptr) return at.miss();
            instance = instance * slot->indices() + static_cast<std::uint32_t>(position);
            if (shape.layout == ArrayLayout::Proxy) slot = &slot->target->slots[std::exchange(instance, 0)];
        }
        if (slot->target == nullptr) return at.miss();
        return at.template yieldElement<kSink>(slot->target, slot->offset + instance, slot->target->kind);
    }
};

/// Whether the member that `step` names is plain, and where it was last time.
bool isAtHint(Instruction& step, Shape* shape) {
    step.shape = shape;
    return step.hint < shape->plainPrefix && shape->member(step.hint).id == step.immediate;
}

template <Sink kSink>
struct Stepping {
    static Pause run(auto at) {
        Span owner;
        if (!at.readObject(owner) || !isAtHint(*at.ip, owner.variable->shape)) [[unlikely]]
            return at.miss();
        return yieldSlot<kSink>(at, owner.variable->slots[at.ip->hint], owner.offset);
    }
};

template <Sink kSink>
struct TakingArgument {
    static Pause run(Cursor<> at) {
        Value& head = *at.frame->arguments;
        if (head.form != Form::Arguments || at.b().kind != Kind::Slong) [[unlikely]]
            return at.miss();
        const std::uint64_t position = at.b().read<std::uint64_t>() - 1;
        if (position >= head.offset) [[unlikely]]
            return at.miss();
        Value& item = (&head - head.offset)[position];
        const Kind kind = item.kind;
        if (kind == Kind::None) [[unlikely]]
            return at.miss();
        at.ip->count = head.offset;
        at.ip->executed = true;
        at.ip->seen = kind;
        if (kSink == Sink::Number && kind == Kind::Slong) return at.yield<kSink>(item.read<std::int64_t>());
        if (kSink == Sink::Number && kind == Kind::Double) return at.yield<kSink>(item.read<double>());
        if (kSink == Sink::Object && kind == Kind::Composite)
            return at.yieldElement<kSink>(item.variable, item.offset, kind);
        if (item.form == Form::Held) {
            at.result().borrow(item);
        } else {
            at.result().copySingle(item);
        }
        return at.next();
    }
};

struct Moving {
    static Pause run(Cursor<> at) { return at.nextIf(fast::move(at.a(), at.result())); }
};

struct TakingThis {
    static Pause run(Cursor<> at) {
        if (at.frame->count != 1) return at.pause(Pause::General);
        at.result().variable = at.frame->self;
        at.result().setTag(Form::Element, Kind::Composite, at.frame->instance);
        return at.next();
    }
};

/// Whether a name is bound to a fixed member of the running object that is restricted to `kind`.
bool isOwnAndTyped(const Value& name, Kind kind) {
    return name.is(Form::Element, kind) && name.flags == (Value::kLocal | Value::kRestricted);
}

/// `this`, and then all of `g :: this` if that has nothing left to do.
struct DeclaringTwin {
    static Pause run(Cursor<> at) {
        Instruction& define = at.ip[1];
        Instruction* const construct = &define + define.jump;
        const Value& target = at.frame->reg(define.a);
        if (!isOwnAndTyped(target, Kind::Composite) || target.variable->shape != construct->shape ||
            !construct->has(Instruction::kRunsNothing) || at.frame->count != 1 ||
            !isTwin(*target.variable, *at.frame->self)) [[unlikely]] {
            return TakingThis::run(at);
        }
        define.count |= kMetVariable;
        return at.goTo(construct + 2);
    }
};

struct DeclaringScalar {
    static Pause run(Cursor<> at) { return isOwnAndTyped(at.a(), at.ip->seen) ? at.jump() : at.miss(); }
};

struct DefiningCopy {
    template <Side kSide, typename Carried>
    static Pause run(Cursor<kSide, Carried> at) {
        const Value& target = at.a();
        if constexpr (kSide == Side::None) {
            const Kind kind = at.b().kind;
            if ((kind != Kind::Slong && kind != Kind::Double && kind != Kind::String) || !isOwnAndTyped(target, kind))
                return at.miss();
            target.write(at.b().template read<std::int64_t>());
        } else {
            const Kind kind = std::is_same_v<Carried, double> ? Kind::Double : at.carriedKind;
            if (kind == Kind::Ubyte || !isOwnAndTyped(target, kind)) [[unlikely]]
                return at.miss();
            target.write(at.carried);
        }
        return at.jump();
    }
};

/// The element or void that a register stands for, without the address of its data; else unbound.
Value instanceIn(const Value& reg) {
    Value instance;
    if (Span span; fast::asInstance(reg, span)) {
        instance.variable = span.variable;
        instance.setTag(span.variable == nullptr ? Form::Void : Form::Element, Kind::None, span.offset);
    }
    return instance;
}

struct RelinkingName {
    static Pause run(Cursor<> at) {
        const Value& target = at.a();
        const bool done =
            target.form == Form::Link && (target.has(Value::kLocal) || (at.ip->flags & kAddMembers) == 0) &&
            relinkAtOnce(*target.slot, target.restriction, (at.ip->flags & kUpdateMember) != 0, instanceIn(at.b()));
        return done ? at.jump() : at.miss();
    }
};

struct RelinkingMember {
    static Pause run(Cursor<> at) {
        const Value& owner = at.a();
        if (owner.kind != Kind::Composite || owner.variable->isColumn() || !isAtHint(*at.ip, owner.variable->shape))
            return at.miss();
        const Member& member = owner.variable->shape->member(at.ip->hint);
        const bool done = member.fixed == Kind::None && relinkAtOnce(owner.variable->slots[at.ip->hint],
                                                                     member.restriction, false, instanceIn(at.b()));
        return done ? at.jump() : at.miss();
    }
};

struct RequiringMember {
    static Pause run(Cursor<> at) {
        return at.nextIf(at.a().kind == Kind::Composite && isAtHint(*at.ip, at.a().variable->shape));
    }
};

struct Reserving {
    static Pause run(Cursor<> at) {
        return at.nextIf(at.a().form != Form::Unbound &&
                         ((at.ip->flags & kAddMembers) == 0 || at.a().has(Value::kLocal)));
    }
};

struct FinishingDefine {
    static Pause run(Cursor<> at) {
        // A quick define leaves no place, and nothing to finish.
        const bool isDone = at.ip->b == kNoOperand && (at.a().form == Form::Element || at.a().form == Form::Void);
        return isDone ? at.next() : at.pause(Pause::General);
    }
};

template <template <Sink> typename Step, bool kTakesObject, Side... kSides>
void installReading(Instruction& instruction, const Wiring& wiring) {
    withSink<Sink::Register, Sink::Number, Sink::Object>(wiring.sink, [&](auto sink) {
        Routines<Step<sink>>::template install<kSides...>(instruction, wiring.side);
        if constexpr (kTakesObject) {
            if (wiring.takesObject) instruction.afterObject = Routines<Step<sink>>::afterObject;
        }
    });
}

void installDefine(Instruction& instruction, const Wiring& wiring) {
    switch (static_cast<QuickKind>(instruction.detail)) {
        case QuickKind::DeclareScalar: return Routines<DeclaringScalar>::install(instruction);
        case QuickKind::Copy: return Routines<DefiningCopy>::install<Side::B>(instruction, wiring.side);
        case QuickKind::Relink: return Routines<RelinkingName>::install(instruction);
        default: instruction.routine = missed;
    }
}

bool startsTwin(const Instruction& instruction) {
    const Instruction& define = (&instruction)[1];
    return define.op == Op::QuickDefine && static_cast<QuickKind>(define.detail) == QuickKind::Declare &&
           define.b == instruction.result && (&define)[define.jump].op == Op::Construct;
}

}  // namespace

bool chooseObjectRoutine(Instruction& instruction, const Wiring& wiring) {
    switch (instruction.op) {
        case Op::Index: installReading<Indexing, true, Side::B>(instruction, wiring); break;
        case Op::Member: installReading<Stepping, true>(instruction, wiring); break;
        case Op::Argument: installReading<TakingArgument, false>(instruction, wiring); break;
        case Op::Move: Routines<Moving>::install(instruction); break;
        case Op::This:
            instruction.routine =
                startsTwin(instruction) ? Routines<DeclaringTwin>::plain : Routines<TakingThis>::plain;
            break;
        case Op::QuickDefine: installDefine(instruction, wiring); break;
        case Op::QuickRelink: Routines<RelinkingMember>::install(instruction); break;
        case Op::RequireMember: Routines<RequiringMember>::install(instruction); break;
        case Op::Reserve: Routines<Reserving>::install(instruction); break;
        case Op::FinishDefine: Routines<FinishingDefine>::install(instruction); break;
        case Op::AssignLists:
        case Op::AssignFromList:
        case Op::AssignToList:
        case Op::QuickCopyAll:
        case Op::PlaceStep:
        case Op::ListHidden: instruction.routine = missed; break;
        default: return false;
    }
    return true;
}

}  // namespace menagerie::yazoo
