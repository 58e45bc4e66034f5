#include <algorithm>

#include "yazoo/interp/names.hpp"
#include "yazoo/interp/quick_arrays.hpp"
#include "yazoo/interp/quick_define.hpp"
#include "yazoo/interp/quick_edits.hpp"
#include "yazoo/interp/quick_records.hpp"
#include "yazoo/interp/routine.hpp"

namespace menagerie::yazoo {
namespace {

/// Binds those operands of the current instruction that are unbound names. Returns whether there was one.
bool bindOperands(Frame& frame) {
    const Instruction& instruction = *frame.ip;
    Block& block = frame.block();
    bool bound = false;
    const auto bind = [&](Operand operand) {
        if (block.isName(operand) && frame.reg(operand).form == Form::Unbound && bindName(frame, block, operand))
            bound = true;
    };
    // A define that is about to make a name has no use for what it means further out.
    const bool makes =
        (instruction.op == Op::QuickDefine || instruction.op == Op::Reserve) && (instruction.flags & kAddMembers) != 0;
    if (makes && frame.self->shape->find(block.site(instruction.a).id, block.site(instruction.a).hint) == kNoMember)
        return false;
    bind(instruction.a);
    bind(instruction.b);
    bind(instruction.result);
    if (instruction.op == Op::Builtin) {
        for (std::uint32_t index = 0; index < instruction.count; ++index)
            bind(block.operandLists[instruction.hint + index]);
    }
    return bound;
}

/// The fast paths for operands of any kind. Each returns how many instructions on the next one is, or 0.
class WiderPaths {
public:
    WiderPaths(Machine& machine, Frame& frame) : machine_(machine), frame_(frame), now_(*frame.ip) {}

    [[nodiscard]] std::int32_t run() const {
        switch (plain(now_.op)) {
            case Op::Add: return arithmetic<Arithmetic::Add>();
            case Op::Subtract: return arithmetic<Arithmetic::Subtract>();
            case Op::Multiply: return arithmetic<Arithmetic::Multiply>();
            case Op::Divide: return arithmetic<Arithmetic::Divide>();
            case Op::Power: return arithmetic<Arithmetic::Power>();
            case Op::Modulo: return arithmetic<Arithmetic::Modulo>();
            case Op::Compare:
            case Op::Equal: return decide(fast::compare(a(), b()));
            case Op::Argument: return nextIf(fast::argument(now_, *frame_.arguments, b(), result()));
            case Op::Member: return nextIf(fast::member(now_, a(), result()));
            case Op::Index: return nextIf(fast::index(now_, a(), b(), result()));
            case Op::Assign:
                return nextIf(a().kind == Kind::Composite ? copyRecord(now_, a(), b()) : fast::assign(a(), b()));
            case Op::AssignLists: return nextIf(copyItems(&b(), now_.count));
            case Op::AssignFromList: return nextIf(packRecord(now_, a(), &b()));
            case Op::AssignToList:
                return nextIf(unpackRecord(now_, &b(), now_.a == kNoOperand ? *frame_.arguments : a()));
            case Op::QuickCopyAll: return copyAll();
            case Op::PlaceStep: return changeEnd();
            case Op::RequireMember: return requireMember();
            case Op::ListHidden: return nextIf(frame_.self->shape->find(now_.immediate, now_.hint) != kNoMember);
            case Op::QuickDefine: return define();
            default: return 0;
        }
    }

private:
    [[nodiscard]] Value& a() const { return frame_.reg(now_.a); }
    [[nodiscard]] Value& b() const { return frame_.reg(now_.b); }
    [[nodiscard]] Value& result() const { return frame_.reg(now_.result); }
    [[nodiscard]] static std::int32_t nextIf(bool done) { return done ? 1 : 0; }
    [[nodiscard]] std::int32_t jumpIf(bool done) const { return done ? now_.jump : 0; }

    template <Arithmetic kOperation>
    [[nodiscard]] std::int32_t arithmetic() const {
        return nextIf(now_.assigns ? fast::arithmetic<kOperation, true>(a(), b(), result())
                                   : fast::arithmetic<kOperation, false>(a(), b(), result()));
    }

    [[nodiscard]] std::int32_t decide(unsigned outcome) const {
        if (outcome == 0) return 0;
        const bool holds = (now_.detail & outcome) != 0;
        if (now_.result == kNoOperand) return holds ? now_.jump : 1;
        result().holdInteger(holds ? 1 : 0);
        return 1;
    }

    [[nodiscard]] std::int32_t requireMember() const {
        Value unused;
        return nextIf(fast::member(now_, a(), unused));
    }

    [[nodiscard]] std::int32_t define() const {
        if (a().form == Form::Unbound) return jumpIf(addAsBefore(machine_, *frame_.self, now_, b()));
        // As in `g :: this` in the methods of an array, which the define below leaves alone.
        if (static_cast<QuickKind>(now_.detail) == QuickKind::Declare && a().kind == Kind::Composite &&
            b().kind == Kind::Composite && a().flags == (Value::kLocal | Value::kRestricted) &&
            isTwin(*a().variable, *b().variable)) {
            now_.count |= kMetVariable;
            result().pointAt(a().variable, a().offset);
            return now_.jump;
        }
        Value linked;
        const bool isLinked = b().form == Form::Link && fast::move(b(), linked);
        return jumpIf(quickDefine(machine_, frame_, now_, a(), isLinked ? linked : b()));
    }

    [[nodiscard]] std::int32_t copyAll() const {
        Span left;
        Span right;
        if (!fast::asComposite(a(), left) || !fast::asComposite(b(), right) ||
            copyAllAtOnce(left.variable, right.variable) == 0)
            return 0;
        now_.shape = left.variable->shape;
        return now_.jump;
    }

    /// Resizing an array, or inserting or deleting one element.
    [[nodiscard]] std::int32_t changeEnd() const {
        const EndChange change = endChangeOf(now_);
        Span array;
        std::int64_t index = 0;
        if (change == EndChange::None || !fast::asComposite(a(), array) ||
            array.variable->shape->layout != ArrayLayout::Fixed || !fast::asIndex(b(), index))
            return 0;
        const Slot& slot = array.variable->slots[0];
        const std::int64_t top = slot.width;
        const bool resizes = change == EndChange::Resize;
        if (index < (resizes ? 0 : 1) || index > (resizes ? kMaxCount : change == EndChange::Push ? top + 1 : top))
            return 0;
        const std::int64_t added = resizes ? index - top : change == EndChange::Push ? 1 : -1;
        if (editAtOnce(array.variable, resizes ? std::min(index, top) : index - 1, added, &frame_) == 0) return 0;
        now_.shape = array.variable->shape;
        if (change == EndChange::Push && now_.has(Instruction::kFollows))
            result().pointAt(slot.target, static_cast<std::uint32_t>(index - 1));
        return change == EndChange::Pop ? 2 : 1;
    }

    Machine& machine_;
    Frame& frame_;
    Instruction& now_;
};

}  // namespace

[[gnu::noinline]] Pause missed(Instruction* ip, Frame* frame, Machine* machine) {
    frame->ip = ip;
    if (const std::int32_t distance = WiderPaths(*machine, *frame).run(); distance != 0) {
        frame->ip = ip + distance;
        return Pause::Resume;
    }
    if (bindOperands(*frame)) return Pause::Resume;
    return ip->op == Op::Call ? Pause::Begin : ip->op == Op::Return ? Pause::End : Pause::General;
}

}  // namespace menagerie::yazoo
