#include "yazoo/interp/interpreter.hpp"

#include <new>
#include <utility>

#include "yazoo/interp/calls.hpp"
#include "yazoo/interp/general.hpp"
#include "yazoo/interp/names.hpp"
#include "yazoo/interp/routine.hpp"
#include "yazoo/interp/traps.hpp"

namespace menagerie::yazoo {
namespace {

/// Gives generated code its turn at `entry`. Returns true if the top frame has returned.
bool accelerate(Machine& machine, EntryPoint& entry, const Frame& base) {
    if (entry.code == nullptr) {
        entry.countdown = INT32_MAX;
        machine.top->refreshNames(machine.space.epoch);
        noteLinkedKinds(*machine.top);
        if (machine.accelerator != nullptr) machine.accelerator->compile(entry);
    }
    return entry.code != nullptr && machine.accelerator->run(entry, base);
}

bool isHot(EntryPoint& entry) { return entry.code != nullptr || --entry.countdown <= 0; }

/// Runs routines, and does for them all that is rare. Each function returns false once `base` has returned.
class Dispatcher {
public:
    Dispatcher(Machine& machine, const Frame& base)
        : machine_(machine), base_(base), outerBase_(std::exchange(machine.dispatchBase, &base)) {}
    Dispatcher(const Dispatcher&) = delete;
    Dispatcher& operator=(const Dispatcher&) = delete;
    ~Dispatcher() { machine_.dispatchBase = outerBase_; }

    void run(bool isNew) {
        for (bool goesOn = !isNew || enter(); goesOn;) {
            Frame* const frame = machine_.top;
            frame->refreshNames(machine_.space.epoch);
            const Pause pause = frame->ip->routine(frame->ip, frame, &machine_);
            goesOn = pause == Pause::Resume || attendTo(pause);
        }
    }

private:
    bool attendTo(Pause pause) {
        if (pause == Pause::Finished) return false;
        Frame& frame = *machine_.top;
        switch (pause) {
            case Pause::General: general(frame); return true;
            case Pause::Loop: loop(frame); return true;
            case Pause::Begin: return begin(frame);
            case Pause::Hot: return enter();
            default: return end(frame);
        }
    }

    void general(Frame& frame) {
        if (const std::optional<ScriptError> error = machine_.traps.empty() ? std::nullopt : foreseeError(machine_)) {
            if (!recover(machine_, *error, base_)) throw ScriptError(*error);
        } else {
            frame.ip += runGeneral(machine_) ? frame.ip->jump : 1;
        }
    }

    void loop(Frame& frame) {
        if (machine_.signal.raised()) machine_.poll();
        machine_.countStep();
        EntryPoint& entry = *frame.ip->loop;
        frame.ip += frame.ip->jump;
        if (isHot(entry)) accelerate(machine_, entry, base_);
    }

    bool begin(Frame& frame) {
        if (beginFrame(machine_) != nullptr) return enter();
        ++frame.ip;
        return true;
    }

    /// The top frame has just been started.
    bool enter() {
        const Frame& frame = *machine_.top;
        EntryPoint& entry = frame.block().entry;
        const bool hasReturned =
            isHot(entry) && frame.sequence == nullptr && frame.count == 1 && accelerate(machine_, entry, base_);
        return !hasReturned || leave(frame);
    }

    bool end(Frame& frame) {
        const bool returns = frame.ip->op == Op::Return;
        const Value value = returns ? readOperand(frame, frame.ip->a) : Value::ofVoid();
        if (frame.sequence != nullptr && continueSequence(machine_, returns) != nullptr) return enter();
        deliver(*frame.result, value);
        return leave(frame);
    }

    /// A frame has delivered its result.
    bool leave(const Frame& ended) {
        machine_.top = ended.parent;
        if (&ended == &base_) return false;
        (ended.parent->ip++)->note(*ended.result);
        return true;
    }

    Machine& machine_;
    const Frame& base_;
    const Frame* outerBase_;
};

void dispatch(Machine& machine, const Frame& base, bool isNew) {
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
