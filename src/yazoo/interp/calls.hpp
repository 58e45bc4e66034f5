#pragma once

#include "yazoo/interp/machine.hpp"

/// Starting and ending frames. A function that starts one leaves it as the top frame and returns it; it returns null
/// if there is nothing to run.
namespace menagerie::yazoo {

[[nodiscard]] inline bool fitsStack(const Machine& machine, const Frame* frame, const Block& block) {
    return reinterpret_cast<const std::byte*>(frame) + block.frameBytes <= machine.stackEnd();
}

/// Fills in a frame that the current instruction of `parent` starts, as for a constructor. `child` must fit the stack.
inline void startFrame(Machine& machine, Frame& child, Frame& parent, Block& block, const Span& self, Scope* path) {
    child.parent = &parent;
    child.ip = block.code.data();
    child.self = block.sampleSelf = self.variable;
    child.path = block.samplePath = path;
    child.arguments = parent.arguments;
    child.result = &parent.reg(parent.ip->result);
    child.sequence = nullptr;
    child.instance = self.offset;
    child.count = self.count;
    child.calls = parent.calls;
    child.constructions = parent.constructions;
    child.resetNames(block, machine.space.epoch);
    machine.top = &child;
}

/// The first frame: block 0 of `script` in `self`.
Frame* beginScript(Machine& machine, Script& script, Variable& self, Scope* path);

/// For the `Call`, `Construct` or `RunInCaller` of the top frame. It is a safe point.
Frame* beginFrame(Machine& machine);
/// The top frame, which is part of a sequence, has ended, by `return` or not: starts the next in its place.
/// If there is none, the top frame is left as it is.
Frame* continueSequence(Machine& machine, bool returned);

/// Writes what a frame returns into its caller's register.
inline void deliver(Value& result, const Value& value) {
    if (value.form != Form::Borrowed) {
        result = value;
        return;
    }
    Value own = value;
    own.settle();
    // The arguments of this very call end with it.
    const bool dies = own.form == Form::Borrowed && own.lender >= &result;
    result = dies ? *own.lender : own;
}

}  // namespace menagerie::yazoo
