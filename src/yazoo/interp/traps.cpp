#include "yazoo/interp/traps.hpp"

#include "yazoo/interp/report.hpp"
#include "yazoo/objects/define.hpp"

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

}  // namespace

void beginTrap(Machine& machine) {
    Frame* const frame = machine.top;
    machine.traps.push_back({frame, frame->ip + frame->ip->jump, machine.space.creationCount});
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
