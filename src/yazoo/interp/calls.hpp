#pragma once

#include "yazoo/builtins/native_function.hpp"
#include "yazoo/interp/machine.hpp"

/// Starting and ending frames. A function that starts one leaves it as the top frame and returns it; it returns null
/// if there is nothing to run.
namespace menagerie::yazoo {

[[nodiscard]] inline bool fitsStack(const Machine& machine, const Frame* frame, const Block& block) {
    return reinterpret_cast<const std::byte*>(frame) + block.frameBytes <= machine.stackEnd();
}

/// Fills in a frame that the current instruction of `parent` starts, as for a constructor. `child` must fit the stack.
[[gnu::always_inline]] inline void startFrame(Machine& machine, Frame& child, Frame& parent, Block& block,
                                              const Span& self, Scope* path) {
    const std::uint64_t epoch = machine.space.epoch;
    if (parent.lastChild != &block || child.self != self.variable || child.path != path ||
        child.instance != self.offset || child.count != self.count || child.epoch != epoch) {
        parent.lastChild = &block;
        child.parent = &parent;
        child.self = block.sampleSelf = self.variable;
        child.path = block.samplePath = path;
        child.instance = self.offset;
        child.count = self.count;
        child.prepare(block, epoch);
    }
    child.ip = block.code.data();
    child.arguments = parent.arguments;
    child.result = &parent.reg(parent.ip->result);
    child.sequence = nullptr;
    child.calls = parent.calls;
    child.constructions = parent.constructions;
    machine.top = &child;
}

/// The quick way to run the native function that a `Call` ran last time, if it is one and has one.
[[nodiscard]] const QuickCall* quickCallOf(const Instruction& call);

/// What `(options << args)()` runs in `frame`, if that is a block with a small frame and the list is still registers;
/// else null. Its search path is left in `Machine::lastScope`.
[[nodiscard]] Block* optionsBlock(Machine* machine, Frame* frame) noexcept;

/// For the `Call`, `Construct` or `RunInCaller` of the top frame. It is a safe point.
Frame* beginFrame(Machine& machine);
/// The top frame, which is part of a sequence, has ended, by `return` or not: starts the next in its place.
/// If there is none, the top frame is left as it is.
Frame* continueSequence(Machine& machine, bool returned);

/// Writes what a frame returns into its caller's register.
[[gnu::always_inline]] inline void deliver(Value& result, const Value& value) {
    if (value.form == Form::Held || value.form == Form::Element) return result.copySingle(value);
    Value own = value;
    own.settle();
    // The arguments of this very call end with it.
    const bool dies = own.form == Form::Borrowed && own.lender >= &result;
    result = dies ? *own.lender : own;
}

}  // namespace menagerie::yazoo
