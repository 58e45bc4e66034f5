#include "yazoo/interp/shortcuts.hpp"

#include "yazoo/interp/names.hpp"
#include "yazoo/interp/quick_records.hpp"

namespace menagerie::yazoo {

Shortcut takeShortcut(Machine& machine) {
    Frame& frame = *machine.top;
    Instruction& instruction = *frame.ip;
    const auto nextIf = [](bool done) { return done ? Shortcut::Next : Shortcut::None; };
    switch (instruction.op) {
        case Op::Assign: {
            const Value target = readOperand(frame, instruction.a);
            return nextIf(target.kind == Kind::Composite &&
                          copyRecord(instruction, target, readOperand(frame, instruction.b)));
        }
        case Op::AssignFromList:
            return nextIf(packRecord(instruction, readOperand(frame, instruction.a), &frame.reg(instruction.b)));
        case Op::AssignToList:
            if (instruction.a == kNoOperand) return nextIf(unpackRecord(instruction, &frame.reg(instruction.b), *frame.arguments));
            return nextIf(unpackRecord(instruction, &frame.reg(instruction.b), readOperand(frame, instruction.a)));
        default: return Shortcut::None;
    }
}

}  // namespace menagerie::yazoo
