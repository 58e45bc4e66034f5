#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "yazoo/builtins/native_function.hpp"
#include "yazoo/interp/machine.hpp"

/// Running script code from C++, and C++ from script code. The functions that run code can be called while the machine
/// is idle, or from inside a native function. They throw `ScriptError` or `Stopped` with the frames left as they were:
/// let that pass, so that a `trap` further out can have it, or report it and use a `RestorePoint`.
namespace menagerie::yazoo {

/// A composite that runs `function` when it is called.
[[nodiscard]] Variable* makeNativeFunction(Machine& machine, std::shared_ptr<NativeFunction> function);
/// The native function that `variable` runs, if any.
[[nodiscard]] NativeFunction* nativeFunctionOf(const Variable& variable);
/// The arguments of the native function in the top frame.
[[nodiscard]] std::vector<Value> nativeArguments(Machine& machine);

/// Runs a block of `braces` in `self`, with the `args` of the top frame. Returns what it returns.
Value runBlock(Machine& machine, Braces& braces, Word block, const Span& self, Scope* path);
/// Calls `function` as a script would. Elements are passed by reference.
Value callFunction(Machine& machine, const Value& function, std::span<const Value> arguments);

/// The frames, traps and unfinished defines of one moment, to go back to after an error.
class RestorePoint {
public:
    explicit RestorePoint(Machine& machine);
    void restore() const;

private:
    Machine& machine_;
    Frame* top_;
    std::size_t traps_;
    std::size_t roots_;
    std::uint64_t creationCount_;
};

/// For `Op::Native`.
[[nodiscard]] Value runNative(Machine& machine);

}  // namespace menagerie::yazoo
