#include "yazoo/interp/interpreter.hpp"

#include <array>
#include <new>
#include <utility>

#include "yazoo/interp/calls.hpp"
#include "yazoo/interp/fast_paths.hpp"
#include "yazoo/interp/general.hpp"
#include "yazoo/interp/names.hpp"
#include "yazoo/interp/quick_arrays.hpp"
#include "yazoo/interp/quick_define.hpp"
#include "yazoo/interp/quick_records.hpp"
#include "yazoo/interp/traps.hpp"

namespace menagerie::yazoo {
namespace {

/// Gives generated code its turn at `entry`. Returns true if the top frame has returned.
bool accelerate(Machine& machine, EntryPoint& entry, const Frame& base) {
    if (entry.code == nullptr) {
        entry.countdown = INT32_MAX;
        if (machine.accelerator != nullptr) machine.accelerator->compile(entry);
    }
    return entry.code != nullptr && machine.accelerator->run(entry, base);
}

[[gnu::always_inline]] inline bool isHot(EntryPoint& entry) { return entry.code != nullptr || --entry.countdown <= 0; }

/// Binds those operands of the current instruction that are unbound names. Returns whether there was one.
bool bindOperands(Frame& frame) {
    const Instruction& instruction = *frame.ip;
    Block& block = frame.block();
    bool bound = false;
    const auto bind = [&](Operand operand) {
        if (block.isName(operand) && frame.reg(operand).form == Form::Unbound && bindName(frame, block, operand))
            bound = true;
    };
    bind(instruction.a);
    bind(instruction.b);
    bind(instruction.result);
    if (instruction.op == Op::Builtin) {
        for (std::uint32_t index = 0; index < instruction.count; ++index)
            bind(block.operandLists[instruction.hint + index]);
    }
    return bound;
}

/// The dispatch loop. All of it is inlined into `run`, so that its fields stay in machine registers.
class Dispatcher {
public:
    Dispatcher(Machine& machine, const Frame& base) : machine_(machine), base_(base) { resume(); }

    [[gnu::always_inline]] void run(bool isNew) {
        if (isNew && enter(frame_) == Next::Stop) return;
        for (;;) {
            const Next next = step();
            if (next == Next::Go) [[likely]]
                continue;
            if (next == Next::Stop) return;
            frame_->ip = ip_;
            if (next == Next::Bind && bindOperands(*frame_)) continue;
            if (const std::optional<ScriptError> error = foreseeError(machine_)) {
                if (!recover(machine_, *error, base_)) throw ScriptError(*error);
                resume();
                continue;
            }
            ip_ += runGeneral(machine_) ? ip_->jump : 1;
            frame_->refreshNames(machine_.space.epoch);
        }
    }

private:
    enum class Next {
        Go,
        Bind,  ///< The fast path has failed, perhaps only for want of a bound name.
        General,
        Stop,
    };

    [[gnu::always_inline]] void switchTo(Frame* frame) {
        frame_ = frame;
        ip_ = frame->ip;
    }

    [[gnu::always_inline]] void resume() {
        switchTo(machine_.top);
        frame_->refreshNames(machine_.space.epoch);
    }

    [[nodiscard, gnu::always_inline]] const Value& operand(Operand at) const { return frame_->reg(at); }
    [[nodiscard, gnu::always_inline]] const Value& a() const { return operand(ip_->a); }
    [[nodiscard, gnu::always_inline]] const Value& b() const { return operand(ip_->b); }
    [[nodiscard, gnu::always_inline]] Value& result() const { return frame_->reg(ip_->result); }

    [[gnu::always_inline]] Next advanceIf(bool done) {
        if (!done) [[unlikely]]
            return Next::Bind;
        ++ip_;
        return Next::Go;
    }

    [[gnu::always_inline]] Next jumpIf(bool done) {
        if (!done) [[unlikely]]
            return Next::Bind;
        ip_ += ip_->jump;
        return Next::Go;
    }

    template <Arithmetic kOperation, bool kAssigns = false>
    [[gnu::always_inline]] Next arithmetic() {
        return advanceIf(fast::arithmetic<kOperation, kAssigns>(a(), b(), result()));
    }

    [[gnu::always_inline]] Next decide(unsigned outcome) {
        if (outcome == 0) [[unlikely]]
            return Next::Bind;
        const bool holds = (ip_->detail & outcome) != 0;
        if (ip_->result != kNoOperand) {
            result().holdInteger(holds ? 1 : 0);
        } else if (holds) {
            // A real branch: as a conditional move, it would make the next dispatch wait for the comparison.
            asm volatile("");
            return jumpIf(true);
        }
        return advanceIf(true);
    }

    [[nodiscard, gnu::always_inline]] bool mayStep() const {
        return machine_.stepsLeft > 0 && !machine_.signal.raised();
    }

    [[gnu::always_inline]] Next loop() {
        if (!mayStep()) [[unlikely]] {
            frame_->ip = ip_;
            machine_.poll();
            frame_->refreshNames(machine_.space.epoch);
        }
        machine_.countStep();
        EntryPoint& entry = ip_->block->loops[ip_->hint];
        ip_ += ip_->jump;
        if (!isHot(entry)) [[likely]]
            return Next::Go;
        frame_->ip = ip_;
        accelerate(machine_, entry, base_);
        resume();
        return Next::Go;
    }

    [[gnu::always_inline]] Next addThenLoop() {
        const Value& counter = a();
        const Value& step = b();
        auto* const test = reinterpret_cast<Instruction*>(reinterpret_cast<std::byte*>(ip_) + ip_->immediate);
        const Value& limit = operand(test->b);
        EntryPoint& entry = ip_->block->loops[ip_->hint];
        std::int64_t next = 0;
        if (!counter.is(Form::Element, Kind::Slong) || (counter.flags & ip_->count) != ip_->count ||
            step.kind != Kind::Slong || limit.kind != Kind::Slong ||
            __builtin_add_overflow(counter.read<std::int64_t>(), step.read<std::int64_t>(), &next) || !mayStep() ||
            entry.countdown <= 1) [[unlikely]] {
            return arithmetic<Arithmetic::Add, true>();
        }
        --entry.countdown;
        --machine_.stepsLeft;
        counter.write(next);
        ip_ = test;
        return decide(orderingOf(next, limit.read<std::int64_t>()));
    }

    [[gnu::always_inline]] Next indexThenMember() {
        if (!fast::index(*ip_, a(), b(), result())) return Next::Bind;
        Value& element = result();
        ++ip_;
        return advanceIf(fast::member(*ip_, element, element));
    }

    [[gnu::always_inline]] Next builtin() {
        if (ip_->a != kNoOperand || ip_->count > fast::kMostFastArguments) return Next::General;
        std::array<const Value*, fast::kMostFastArguments> arguments{};
        const Operand* const operands = ip_->block->operandLists.data() + ip_->hint;
        for (std::uint32_t index = 0; index < ip_->count; ++index) arguments[index] = &operand(operands[index]);
        frame_->ip = ip_;
        return advanceIf(fast::builtin(machine_.environment, *ip_, arguments.data(), result()));
    }

    [[gnu::always_inline]] Next quickDefine() {
        const Value& target = a();
        const Value& source = b();
        const auto kind = static_cast<QuickKind>(ip_->detail);
        if (target.form == Form::Unbound) [[unlikely]] {
            frame_->ip = ip_;
            if (!bindName(*frame_, *ip_->block, ip_->a)) return Next::General;
        }
        const bool isOwnAndTyped = target.flags == (Value::kLocal | Value::kRestricted);
        if (kind == QuickKind::DeclareScalar && isOwnAndTyped && target.kind == ip_->seen) return jumpIf(true);
        if (kind == QuickKind::Relink && target.form == Form::Link && target.has(Value::kLocal) &&
            relinkAtOnce(*target.slot, target.restriction, (ip_->flags & kUpdateMember) != 0, source)) {
            return jumpIf(true);
        }
        if (isOwnAndTyped && target.kind == source.kind) {
            if (kind == QuickKind::Copy && (target.kind == Kind::Slong || target.kind == Kind::Double)) {
                target.write(source.read<std::int64_t>());
                return jumpIf(true);
            }
            // As in `g :: this`, from the second time on.
            if (kind == QuickKind::Declare && target.kind == Kind::Composite &&
                isTwin(*target.variable, *source.variable)) {
                ip_->count |= kMetVariable;
                result().pointAt(target.variable, target.offset);
                ip_ += ip_->jump;
                return construct();
            }
        }
        frame_->ip = ip_;
        Value linked;
        const bool isLinked = source.form == Form::Link && fast::move(source, linked);
        if (!yazoo::quickDefine(machine_, *frame_, *ip_, target, isLinked ? linked : source)) return Next::Bind;
        ip_ += ip_->jump;
        return ip_->op == Op::Construct ? construct() : Next::Go;
    }

    [[gnu::always_inline]] Next quickRelink() {
        Value source;
        frame_->ip = ip_;
        return jumpIf(fast::move(b(), source) && source.form != Form::Borrowed &&
                      yazoo::quickRelink(machine_, *ip_, a(), source));
    }

    [[gnu::always_inline]] Next quickCopyAll() {
        Span left;
        Span right;
        if (!fast::asComposite(a(), left) || !fast::asComposite(b(), right) ||
            copyAllAtOnce(left.variable, right.variable) == 0)
            return Next::Bind;
        ip_->shape = left.variable->shape;
        return jumpIf(true);
    }

    [[gnu::always_inline]] Next skipOptions() {
        Span options;
        const Value& head = *frame_->arguments;
        if (head.form != Form::Arguments || head.has(Value::kHasCode) || !fast::asComposite(a(), options) ||
            !mayStep() || frame_->calls >= kMostNestedCalls) {
            return Next::Bind;
        }
        --machine_.stepsLeft;
        result().setTag(Form::Void);
        return jumpIf(true);
    }

    /// Pushing onto an array, and popping from it.
    [[gnu::always_inline]] Next placeStep() {
        const EndChange change = endChangeOf(*ip_);
        Span array;
        std::int64_t index = 0;
        if (change == EndChange::None) return Next::General;
        if (!fast::asComposite(a(), array) || array.variable->shape->layout != ArrayLayout::Fixed ||
            !fast::asIndex(b(), index))
            return Next::Bind;
        const Slot& slot = array.variable->slots[0];
        if (change != EndChange::Resize && index != slot.width + (change == EndChange::Push ? 1 : 0))
            return Next::General;
        frame_->ip = ip_;
        if (resizeAtOnce(array.variable, change == EndChange::Pop ? index - 1 : index, frame_) == 0)
            return Next::General;
        ip_->shape = array.variable->shape;
        if (ip_->has(Instruction::kFollows)) result().pointAt(slot.target, slot.width - 1);
        ip_ += change == EndChange::Pop ? 2 : 1;
        return Next::Go;
    }

    [[gnu::always_inline]] Next requireMember() {
        Value unused;
        return advanceIf(fast::member(*ip_, a(), unused));
    }

    /// Goes on in a frame that has just been started, or behind the current instruction if there is none.
    [[gnu::always_inline]] Next enter(Frame* child) {
        if (child == nullptr) {
            frame_->refreshNames(machine_.space.epoch);
            return advanceIf(true);
        }
        switchTo(child);
        EntryPoint& entry = ip_->block->entry;
        if (!isHot(entry) || child->sequence != nullptr || child->count != 1) [[likely]]
            return Next::Go;
        if (accelerate(machine_, entry, base_)) return leave();
        resume();
        return Next::Go;
    }

    /// Starts the block that this instruction ran last time, if `target` runs the same.
    [[gnu::always_inline]] Frame* startKnown(const Value& target) {
        Span self;
        if (!fast::asComposite(target, self) || self.variable->shape != ip_->shape || ip_->callee == nullptr)
            return nullptr;
        Frame* const child = frame_->next(*ip_->block);
        if (!fitsStack(machine_, child, *ip_->callee)) return nullptr;
        startFrame(machine_, *child, *frame_, *ip_->callee, self, static_cast<Scope*>(self.variable->paths));
        return child;
    }

    [[gnu::always_inline]] Next call() {
        frame_->ip = ip_;
        if (a().form == Form::Unbound) bindName(*frame_, *ip_->block, ip_->a);
        const bool isUsual = !ip_->has(Instruction::kListIsBuilt) && frame_->calls < kMostNestedCalls && mayStep();
        Frame* const child = isUsual ? startKnown(a()) : nullptr;
        if (child == nullptr) [[unlikely]]
            return enter(beginFrame(machine_));
        child->arguments = &frame_->reg(ip_->c);
        child->arguments->setTag(Form::Arguments, Kind::None, ip_->count, ip_->headFlags());
        ++child->calls;
        --machine_.stepsLeft;
        return enter(child);
    }

    [[gnu::always_inline]] Next construct() {
        const Value& target = a();
        const bool isKnown = target.kind == Kind::Composite && target.variable->shape == ip_->shape;
        if (target.form == Form::Void || (isKnown && ip_->has(Instruction::kRunsNothing))) {
            ++ip_;
            return ip_->op == Op::FinishDefine ? finishDefine() : Next::Go;
        }
        frame_->ip = ip_;
        Frame* const child = isKnown && frame_->constructions < kMostNestedConstructors && !machine_.signal.raised()
                                 ? startKnown(target)
                                 : nullptr;
        if (child == nullptr) return enter(beginFrame(machine_));
        ++child->constructions;
        return enter(child);
    }

    [[gnu::always_inline]] Next finishDefine() {
        // A quick define leaves no place, and nothing to finish.
        if (ip_->b != kNoOperand || (a().form != Form::Element && a().form != Form::Void)) return Next::General;
        return advanceIf(true);
    }

    /// The current frame has delivered its result.
    [[gnu::always_inline]] Next leave() {
        const Frame* const ended = frame_;
        machine_.top = ended->parent;
        if (ended == &base_) return Next::Stop;
        resume();
        fast::noteResult(*ip_, *ended->result);
        return advanceIf(true);
    }

    [[gnu::always_inline]] Next endFrame(const Value& value, bool returned) {
        if (frame_->sequence != nullptr) [[unlikely]] {
            frame_->ip = ip_;
            if (Frame* const next = continueSequence(machine_, returned)) return enter(next);
        }
        deliver(*frame_->result, value);
        return leave();
    }

    [[gnu::always_inline]] Next returnValue() {
        if (a().form != Form::Unbound && a().form != Form::Link) [[likely]]
            return endFrame(a(), true);
        frame_->ip = ip_;
        return endFrame(readOperand(*frame_, ip_->a), true);
    }

    [[gnu::always_inline]] Next step() {
        switch (ip_->op) {
            case Op::Add: return arithmetic<Arithmetic::Add>();
            case Op::Subtract: return arithmetic<Arithmetic::Subtract>();
            case Op::Multiply: return arithmetic<Arithmetic::Multiply>();
            case Op::Divide: return arithmetic<Arithmetic::Divide>();
            case Op::Power: return arithmetic<Arithmetic::Power>();
            case Op::Modulo: return arithmetic<Arithmetic::Modulo>();
            case Op::AddInto: return arithmetic<Arithmetic::Add, true>();
            case Op::SubtractInto: return arithmetic<Arithmetic::Subtract, true>();
            case Op::MultiplyInto: return arithmetic<Arithmetic::Multiply, true>();
            case Op::DivideInto: return arithmetic<Arithmetic::Divide, true>();
            case Op::PowerInto: return arithmetic<Arithmetic::Power, true>();
            case Op::ModuloInto: return arithmetic<Arithmetic::Modulo, true>();
            case Op::Compare: return decide(fast::compare(a(), b()));
            case Op::Equal: return decide(fast::equal(a(), b()));
            case Op::Same: return decide(fast::same(a(), b()));
            case Op::Logic: return decide(1U << (2 * a().integer + b().integer));
            case Op::Move: return advanceIf(fast::move(a(), result()));
            case Op::ReadNumber:
            case Op::ReadPrimitive: return advanceIf(fast::readNumber(a(), result()));
            case Op::This:
                if (frame_->count != 1) return Next::General;
                result().pointAt(frame_->self, frame_->instance);
                return advanceIf(true);
            case Op::Argument: return advanceIf(fast::argument(*ip_, *frame_->arguments, b(), result()));
            case Op::Member: return advanceIf(fast::member(*ip_, a(), result()));
            case Op::Index: return advanceIf(fast::index(*ip_, a(), b(), result()));
            case Op::IndexThenMember: return indexThenMember();
            case Op::Builtin: return builtin();
            case Op::Assign: return advanceIf(fast::assign(a(), b()));
            case Op::AssignLists: return advanceIf(copyItems(&frame_->reg(ip_->b), ip_->count));
            case Op::Reserve:
                return advanceIf(a().form != Form::Unbound &&
                                 ((ip_->flags & kAddMembers) == 0 || a().has(Value::kLocal)));
            case Op::QuickCopyAll: return quickCopyAll();
            case Op::SkipOptions: return skipOptions();
            case Op::PlaceStep: return placeStep();
            case Op::RequireMember: return requireMember();
            case Op::ListHidden: return advanceIf(frame_->self->shape->find(ip_->immediate, ip_->hint) != kNoMember);
            case Op::QuickDefine: return quickDefine();
            case Op::QuickRelink: return quickRelink();
            case Op::Construct: return construct();
            case Op::FinishDefine: return finishDefine();
            case Op::Call: return call();
            case Op::RunInCaller: frame_->ip = ip_; return enter(beginFrame(machine_));
            case Op::Return: return returnValue();
            case Op::End: return endFrame(Value::ofVoid(), false);
            case Op::Jump: return jumpIf(true);
            case Op::Loop: return loop();
            case Op::AddThenLoop: return addThenLoop();
            default: return Next::General;
        }
    }

    Machine& machine_;
    const Frame& base_;
    Frame* frame_ = nullptr;
    Instruction* ip_ = nullptr;
};

// Apart from the handlers of `interpret`, which would force its state into memory.
[[gnu::noinline]] void dispatch(Machine& machine, const Frame& base, bool isNew) {
    try {
        Dispatcher(machine, base).run(isNew);
    } catch (const std::bad_alloc&) {
        fail(ErrorCode::OutOfMemory, "the system has no more memory to give");
    }
}

}  // namespace

void finishFrame(Machine& machine) { interpret(machine, *machine.top, true); }

void interpret(Machine& machine, Frame& base, bool isNew) {
    for (;;) {
        try {
            return dispatch(machine, base, std::exchange(isNew, false));
        } catch (const ScriptError& error) {
            if (!recover(machine, error, base)) throw;
        }
    }
}

}  // namespace menagerie::yazoo
