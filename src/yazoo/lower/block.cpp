#include "yazoo/lower/block.hpp"

#include <algorithm>
#include <span>

#include "yazoo/objects/tracer.hpp"

namespace menagerie::yazoo {

bool Block::uses(const Instruction& instruction, Operand operand) const {
    if (operand == instruction.a || operand == instruction.b || operand == instruction.c ||
        operand == instruction.result) {
        return true;
    }
    if (instruction.op == Op::Builtin) {
        const std::span arguments = std::span(operandLists).subspan(instruction.hint, instruction.count);
        return std::ranges::find(arguments, operand) != arguments.end();
    }
    const bool takesItems = instruction.op == Op::MakeList || instruction.op == Op::Call ||
                            (instruction.op >= Op::AssignLists && instruction.op <= Op::AssignToList);
    return takesItems && operand >= instruction.b && isTemporary(operand);
}

void Block::trace(Tracer& tracer) const {
    for (const Value& value : image) tracer.mark(value);
    for (const NameSite& site : names) {
        tracer.mark(site.ownShape);
        tracer.mark(site.route.shape);
    }
    for (const Instruction& instruction : code) {
        tracer.mark(instruction.shape);
        tracer.mark(instruction.sourceShape);
    }
    for (const InlineList& list : lists) tracer.mark(list.shape);
}

}  // namespace menagerie::yazoo
