#include "yazoo/interp/calls.hpp"
#include "yazoo/interp/routine.hpp"
#include "yazoo/interp/traps.hpp"

namespace menagerie::yazoo {
namespace {

struct Jumping {
    static Pause run(Cursor<> at) { return at.jump(); }
};

struct Looping {
    static Pause run(Cursor<> at) {
        if (!at.mayStep() || at.ip->loop->countdown <= 1) [[unlikely]]
            return at.pause(Pause::Loop);
        --at.ip->loop->countdown;
        --at.machine->stepsLeft;
        return at.jump();
    }
};

/// Starts `block` for the `Call` or the `Construct` at the cursor, and goes on in it.
template <Op kOp>
Pause enterBlock(const Cursor<>& at, Block& block, const Span& self, Scope* path) {
    Frame& parent = *at.frame;
    Frame& child = *parent.next(*at.ip->block);
    parent.ip = at.ip;
    if (!isReady(*at.machine, child, parent, block, self, path)) [[unlikely]] {
        if (!fitsStack(*at.machine, &child, block)) return Pause::Begin;
        makeReady(*at.machine, child, parent, block, self, path);
    }
    startFrame(*at.machine, child, parent, block);
    if constexpr (kOp == Op::Call) {
        child.arguments = &parent.reg(at.ip->c);
        child.arguments->setTag(Form::Arguments, Kind::None, at.ip->count, at.ip->headFlags());
        ++child.calls;
        --at.machine->stepsLeft;
    } else {
        ++child.constructions;
    }
    if (block.entry.countdown <= 1) [[unlikely]]
        return Pause::Hot;
    --block.entry.countdown;
    return Cursor<>{at.ip, &child, at.machine}.goTo(block.start);
}

bool mayCall(const Cursor<>& at) { return at.frame->calls < kMostNestedCalls && at.mayStep(); }

struct Calling {
    static Pause run(Cursor<> at) {
        Span self;
        if (!at.readObject(self)) [[unlikely]]
            return at.miss();
        if (!mayCall(at)) [[unlikely]]
            return at.pause(Pause::Begin);
        if (Shape* const shape = self.variable->shape; shape != at.ip->shape) [[unlikely]] {
            if (at.ip->shape == nullptr || at.ip->immediate != 1 || shape->type->body == nullptr || shape->isPrivate())
                return at.pause(Pause::Begin);
            at.ip->shape = shape;
            at.ip->callee = shape->type->body;
        }
        Block* const block = at.ip->callee;
        if (block == nullptr) [[unlikely]]
            return at.pause(Pause::Begin);
        if (block->start->op == Op::Native) [[unlikely]]
            return callNative(at.ip, at.frame, at.machine, self.variable, self.offset);
        return enterBlock<Op::Call>(at, *block, self, static_cast<Scope*>(self.variable->paths));
    }

    [[gnu::noinline, gnu::flatten]] static Pause callNative(Instruction* ip, Frame* frame, Machine* machine,
                                                            Variable* self, std::uint32_t instance) {
        const Cursor<> at{ip, frame, machine};
        const QuickCall* const quick = quickCallOf(*ip);
        if (quick == nullptr || quick->function(quick->context, self, instance, &at.b(), ip->count, &at.result()) == 0)
            return enterBlock<Op::Call>(at, *ip->callee, {self, instance}, static_cast<Scope*>(self->paths));
        --machine->stepsLeft;
        ip->note(at.result());
        frame->refreshNames(machine->space.epoch);
        return at.next();
    }
};

struct Beginning {
    static Pause run(Cursor<> at) { return at.pause(Pause::Begin); }
};

struct RunningOptions {
    static Pause run(Cursor<> at) {
        Span options;
        const Value& head = *at.frame->arguments;
        if (!at.readObject(options)) return at.miss();
        if (head.form != Form::Arguments || at.frame->calls >= kMostNestedCalls || at.machine->stepsLeft <= 0 ||
            at.machine->signal.raised())
            return at.next();
        if (!head.has(Value::kHasCode)) {
            --at.machine->stepsLeft;
            at.result().setTag(Form::Void);
            return at.jump();
        }
        Block* const block = optionsBlock(at.machine, at.frame);
        if (block == nullptr || !fitsStack(*at.machine, at.frame->next(*at.ip->block), *block)) return at.next();
        at.result().setTag(Form::Void);
        at.ip += at.ip->jump - 1;
        return enterBlock<Op::Call>(at, *block, options, at.machine->lastScope);
    }
};

struct Constructing {
    static Pause run(Cursor<> at) {
        const Value& target = at.a();
        const bool isKnown = target.kind == Kind::Composite && target.variable->shape == at.ip->shape;
        if (target.form == Form::Void || (isKnown && at.ip->has(Instruction::kRunsNothing))) return at.next();
        if (!isKnown || at.ip->callee == nullptr || at.frame->constructions >= kMostNestedConstructors ||
            at.machine->signal.raised())
            return at.pause(Pause::Begin);
        return enterBlock<Op::Construct>(at, *at.ip->callee, {target.variable, target.offset},
                                         static_cast<Scope*>(target.variable->paths));
    }
};

/// The frame at the cursor has delivered a result of this kind.
Pause leaveFrame(const auto& at, Kind kind) {
    Frame* const parent = at.machine->top = at.frame->parent;
    if (at.frame == at.machine->dispatchBase) [[unlikely]]
        return Pause::Finished;
    parent->refreshNames(at.machine->space.epoch);
    if (kind != Kind::None) parent->ip->seen = kind;
    return Cursor<>{parent->ip, parent, at.machine}.next();
}

struct Returning {
    template <Side kSide, typename Carried>
    static Pause run(Cursor<kSide, Carried> at) {
        if (at.frame->sequence != nullptr) [[unlikely]]
            return at.miss();
        Value& result = *at.frame->result;
        if constexpr (kSide != Side::None) {
            constexpr Kind kKind = std::is_same_v<Carried, double> ? Kind::Double : Kind::Slong;
            result.hold(kKind, std::bit_cast<std::int64_t>(at.carried));
            return leaveFrame(at, kKind);
        } else {
            const Value& value = at.a();
            if (value.form == Form::Element || value.form == Form::Held || value.form == Form::Void) [[likely]] {
                result.copySingle(value);
            } else if (value.form != Form::Link || !fast::readSlot(*value.slot, 0, 0, result)) {
                return at.miss();
            }
            return leaveFrame(at, result.kind);
        }
    }
};

struct Ending {
    static Pause run(Cursor<> at) {
        if (at.frame->sequence != nullptr) [[unlikely]]
            return at.pause(Pause::End);
        at.frame->result->setTag(Form::Void);
        return leaveFrame(at, Kind::None);
    }
};

struct BeginningTrap {
    static Pause run(Cursor<> at) {
        if (at.machine->traps.size() == at.machine->traps.capacity()) return at.pause(Pause::General);
        at.ip->executed = true;
        beginTrap(*at.machine, *at.frame, at.ip + at.ip->jump);
        return at.next();
    }
};

struct EndingTrap {
    static Pause run(Cursor<> at) {
        if (!at.machine->traps.back().isQuiet()) return at.pause(Pause::General);
        at.machine->traps.pop_back();
        for (const RegisterId id : kTrapRegisters) at.machine->environment.setInteger(id, 0);
        at.ip->executed = true;
        at.ip->seen = Kind::Slong;
        return at.yield<Sink::Register>(std::int64_t{0});
    }
};

}  // namespace

bool chooseFlowRoutine(Instruction& instruction, const Wiring& wiring) {
    switch (instruction.op) {
        case Op::Jump: Routines<Jumping>::install(instruction); break;
        case Op::Loop: Routines<Looping>::install(instruction); break;
        case Op::Call:
            instruction.routine =
                instruction.has(Instruction::kListIsBuilt) ? Routines<Beginning>::plain : Routines<Calling>::plain;
            break;
        case Op::RunInCaller: Routines<Beginning>::install(instruction); break;
        case Op::SkipOptions: Routines<RunningOptions>::install(instruction); break;
        case Op::Construct: Routines<Constructing>::install(instruction); break;
        case Op::Return: Routines<Returning>::install<Side::A>(instruction, wiring.side); break;
        case Op::End: Routines<Ending>::install(instruction); break;
        case Op::TrapBegin: Routines<BeginningTrap>::install(instruction); break;
        case Op::TrapEnd: Routines<EndingTrap>::install(instruction); break;
        default: return false;
    }
    return true;
}

}  // namespace menagerie::yazoo
