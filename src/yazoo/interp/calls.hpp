#pragma once

#include "yazoo/builtins/native_function.hpp"
#include "yazoo/interp/machine.hpp"

/// Starting and ending frames. A function that starts one leaves it as the top frame and returns it; it returns null
/// if there is nothing to run.
namespace menagerie::yazoo {

[[nodiscard]] inline bool fitsStack(const Machine& machine, const Frame* frame, const Block& block) {
    return reinterpret_cast<const std::byte*>(frame) + block.frameBytes <= machine.stackEnd();
}

/// Whether the frame above `parent` is as `block` left it when it last ran there, in this same place.
[[gnu::always_inline]] inline bool isReady(const Machine& machine, const Frame& child, const Frame& parent,
                                           const Block& block, const Span& self, const Scope* path) {
    return parent.lastChild == &block && child.self == self.variable && child.path == path &&
           child.instance == self.offset && child.count == self.count && child.epoch == machine.space.epoch;
}

/// Makes it so. `child` must fit the stack.
void makeReady(const Machine& machine, Frame& child, Frame& parent, Block& block, Span self, Scope* path);

/// Fills in the rest of a frame that the current instruction of `parent` starts, as for a constructor.
[[gnu::always_inline]] inline void startFrame(Machine& machine, Frame& child, Frame& parent, const Block& block) {
    child.ip = block.start;
    child.arguments = parent.arguments;
    child.result = &parent.reg(parent.ip->result);
    child.sequence = nullptr;
    child.calls = parent.calls;
    child.constructions = parent.constructions;
    machine.top = &child;
}

/// The quick way to run the native function that a `Call` ran last time, if it is one and has one.
[[nodiscard]] inline const QuickCall* quickCallOf(const Instruction& call) {
    if (call.callee == nullptr || call.has(Instruction::kListIsBuilt)) return nullptr;
    const NativeFunction* const native = call.callee->braces->script.native.get();
    return native != nullptr && native->quick.takes(call.count) ? &native->quick : nullptr;
}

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
