#include "yazoo/interp/traps.hpp"

#include "yazoo/interp/names.hpp"
#include "yazoo/interp/report.hpp"
#include "yazoo/objects/define.hpp"
#include "yazoo/objects/operands.hpp"

namespace menagerie::yazoo {
namespace {

Incident incidentOf(const Blame& blame) {
    const ScriptError& error = blame.error;
    Script& script = error.blamedCode != nullptr ? bracesOf(error.blamedCode).script : *blame.script;
    return {error.code, error.blamedIndex.value_or(Word{blame.sentence->word} + 1), &script};
}

void publish(Machine& machine, const Incident& incident, RegisterId code, RegisterId index, RegisterId script) {
    machine.environment.setInteger(code, static_cast<std::int64_t>(incident.code));
    machine.environment.setInteger(index, incident.index);
    if (incident.script == nullptr) return;
    Variable& holder = machine.environment.reg(script);
    const Type* const type = incident.script->whole().type();
    if (holder.type() != type) machine.space.setType(holder, type, nullptr);
}

void abandonDefinesOf(ObjectSpace& space, const Frame& frame) {
    std::uint64_t serial = space.creationCount;
    for (std::size_t index = space.creations.size(); index-- > 0 && space.creations[index].key.frame >= &frame;) {
        serial = space.creations[index].serial;
    }
    abandonDefines(space, serial);
}

ErrorCode errorOfThrow(Frame& frame, const Instruction& instruction) {
    if (instruction.immediate != static_cast<Word>(BuiltinId::Throw) || instruction.count != 1) return ErrorCode::None;
    const Value code = readOperand(frame, frame.block().operandLists[instruction.hint]);
    if (code.kind != Kind::Slong || code.read<std::int64_t>() < 0) return ErrorCode::None;
    return static_cast<ErrorCode>(code.read<std::int64_t>());
}

ErrorCode errorOfStep(Frame& frame, const Instruction& instruction) {
    const Value base = readOperand(frame, instruction.a);
    if (base.form == Form::Void) return voidError(base.has(Value::kOfProxy));
    if (base.kind != Kind::Composite || instruction.b == kNoOperand) return ErrorCode::None;
    const std::int64_t index = integerOf(readOperand(frame, instruction.b), 1);
    const bool exists = index >= 1 && static_cast<std::uint64_t>(index) <= topOf(*base.variable);
    return exists ? ErrorCode::None : ErrorCode::InvalidIndex;
}

ErrorCode errorOfModulo(Frame& frame, const Instruction& instruction) {
    if (!isInteger(readOperand(frame, instruction.a).kind)) return ErrorCode::None;
    const Value divisor = readOperand(frame, instruction.b);
    return isInteger(divisor.kind) && integerOf(divisor, 1) == 0 ? ErrorCode::DivisionByZero : ErrorCode::None;
}

}  // namespace

std::optional<ScriptError> foreseeError(Machine& machine) {
    // A host that has started a run since the trap began may want the message.
    if (machine.traps.empty() || machine.traps.back().frame < machine.runBase) return std::nullopt;
    Frame& frame = *machine.top;
    Instruction& instruction = *frame.ip;
    const Op op = plain(instruction.op);
    ErrorCode code = ErrorCode::None;
    if (op == Op::Builtin) code = errorOfThrow(frame, instruction);
    if (op == Op::Index || op == Op::Member) code = errorOfStep(frame, instruction);
    if (op == Op::Modulo) code = errorOfModulo(frame, instruction);
    if (code == ErrorCode::None) return std::nullopt;
    instruction.executed = true;
    machine.assigning = nullptr;
    return ScriptError{code, {}};
}

Value endTrap(Machine& machine) {
    const Trap trap = machine.traps.back();
    machine.traps.pop_back();
    publish(machine, trap.error, RegisterId::ErrorCode, RegisterId::ErrorIndex, RegisterId::ErrorScript);
    publish(machine, trap.warning, RegisterId::WarningCode, RegisterId::WarningIndex, RegisterId::WarningScript);
    return Value::ofInteger(static_cast<std::int64_t>(trap.error.code));
}

bool recover(Machine& machine, const ScriptError& error, const Frame& base) {
    Frame& frame = *machine.top;
    // A trap that is ending cannot catch what goes wrong as it does so.
    if (!machine.traps.empty() && machine.traps.back().frame == &frame && machine.traps.back().end == frame.ip)
        machine.traps.pop_back();
    Trap* const trap = machine.traps.empty() ? nullptr : &machine.traps.back();
    const bool runsInTrap = (trap != nullptr && trap->frame == &frame) ||
                            (frame.parent != nullptr && frame.parent->ip->op == Op::RunInCaller);
    if (error.code == ErrorCode::ReturnFlag && !runsInTrap) {
        frame.ip = &frame.block().code.back();
        abandonDefinesOf(machine.space, frame);
        return true;
    }
    if (trap == nullptr || trap->frame < &base) return false;
    trap->error = incidentOf(blameFor(machine, error));
    machine.top = trap->frame;
    machine.top->ip = trap->end;
    abandonDefines(machine.space, trap->creationCount);
    return true;
}

void Machine::warn(const ScriptError& warning) {
    const Blame blame = blameFor(*this, warning);
    // An error that should have come first is raised again, now that it has been found.
    if (blame.isEarlier) throw ScriptError(blame.error);
    if (!traps.empty()) {
        traps.back().warning = incidentOf(blame);
    } else if (blame.script->warned.insert(blame.sentence).second) {
        environment.host.report(diagnose(*this, blame, Severity::Warning));
    }
}

}  // namespace menagerie::yazoo
