#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "yazoo/builtins/builtin_call.hpp"

namespace menagerie::yazoo {

class Machine;

/// A C function of scalars that does all that a native function does, for generated code to call directly.
/// Generated code uses it only for numbers that fit their parameters once truncated; other calls take the usual way.
struct DirectCall {
    enum class Scalar : std::uint8_t { Uint8, Int8, Uint16, Int16, Uint32, Int32, Int64, Double };

    /// It must not throw, and must not use the runtime.
    const void* function = nullptr;
    /// If set, it is passed first.
    std::optional<void*> context{};
    /// At most six doubles, and six integers with the context.
    std::vector<Scalar> parameters{};
    /// An integer comes back as an slong. Without one, the call gives void.
    std::optional<Scalar> result{};
    /// Its result depends on its arguments alone, and it has no other effect.
    bool isPure = false;
};

/// A function that is written in C++. To a script it is a composite like any other, whose block 1 runs `call`.
class NativeFunction {
public:
    explicit NativeFunction(std::string functionName) : name(std::move(functionName)) {}
    virtual ~NativeFunction() = default;

    /// Returns an element, a held value or void; fails with `fail`. `call.self` is the function's own object.
    /// Nothing is collected, resized or moved while it runs, unless it runs script code: after that, `call.arguments`
    /// is out of date and `nativeArguments` has them afresh, and what it has made is lost unless it is in
    /// `Machine::roots`. If it throws `NeedsCollection`, as a resize can, it is run again from the start.
    virtual Value call(Machine& machine, const BuiltinCall& call) = 0;
    /// Marks the cells that it holds.
    virtual void trace(Tracer& /*tracer*/) const {}

    const std::string name;
    /// Whether every number and string among its arguments must be an element, so that it can be written to.
    bool writesArguments = false;
    std::optional<DirectCall> direct;
};

}  // namespace menagerie::yazoo
