#include "yazoo/interp/wiring.hpp"

#include "yazoo/interp/routine.hpp"

namespace menagerie::yazoo {
namespace {

bool isCopyDefine(const Instruction& instruction) {
    return instruction.op == Op::QuickDefine && static_cast<QuickKind>(instruction.detail) == QuickKind::Copy;
}

bool computesNumber(const Instruction& instruction) {
    const Op op = plain(instruction.op);
    if (op != Op::Builtin) return op <= Op::Logic || op == Op::ReadNumber;
    const auto id = static_cast<BuiltinId>(instruction.immediate);
    return instruction.a == kNoOperand && instruction.count == 1 &&
           (id == BuiltinId::Top || mathFunction(id) != nullptr);
}

bool readsElement(const Instruction& instruction) {
    return instruction.op == Op::Index || instruction.op == Op::Member || instruction.op == Op::Argument;
}

/// Whether an operand matters to an instruction only as a number, if it is one.
bool takesNumber(const Instruction& instruction, Side side) {
    const Op op = plain(instruction.op);
    if (op <= Op::Equal) return true;
    if (side == Side::A) return op == Op::ReadNumber || op == Op::ReadPrimitive;
    return op == Op::Logic || op == Op::Assign || op == Op::Index || isCopyDefine(instruction);
}

/// Which operand of the next instruction is the result of `first`, if nothing else reads that.
Side soleUse(const Instruction& first) {
    const Instruction& second = (&first)[1];
    const Operand result = first.result;
    if (result == kNoOperand || first.assigns || (second.a == result) == (second.b == result)) return Side::None;
    if (second.result == result && second.assigns) return Side::None;
    const bool isDead = second.op == Op::Return || second.result == result ||
                        temporary((&second)[isCopyDefine(second) ? second.jump : 1].live) <= result;
    return !isDead ? Side::None : second.a == result ? Side::A : Side::B;
}

/// Fills in the sink of an instruction, and returns what that means for the next one.
Wiring connect(const Instruction& first, Wiring& wiring) {
    if (first.assigns) wiring.sink = Sink::Target;
    if (!computesNumber(first) && !readsElement(first)) return {};
    const Instruction& second = (&first)[1];
    const Side side = soleUse(first);
    if (side == Side::None) return {};
    if (takesNumber(second, side) || (second.op == Op::Return && computesNumber(first))) {
        wiring.sink = Sink::Number;
        return {side};
    }
    if (!readsElement(first) || side != Side::A || (second.op != Op::Index && second.op != Op::Member)) return {};
    wiring.sink = Sink::Object;
    return {.takesObject = true};
}

Pause leaveToGeneral(Instruction* ip, Frame* frame, Machine* machine) {
    return Cursor<>{ip, frame, machine}.pause(Pause::General);
}

}  // namespace

void chooseRoutines(Block& block) {
    Wiring wiring;
    for (Instruction& instruction : block.code) {
        const Wiring next = connect(instruction, wiring);
        if (!chooseNumberRoutine(instruction, wiring) && !chooseObjectRoutine(instruction, wiring) &&
            !chooseFlowRoutine(instruction, wiring))
            instruction.routine = leaveToGeneral;
        wiring = next;
    }
}

}  // namespace menagerie::yazoo
