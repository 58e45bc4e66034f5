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
    /// A `Ulong` parameter takes nothing but a ulong, as an address does.
    enum class Scalar : std::uint8_t { Uint8, Int8, Uint16, Int16, Uint32, Int32, Int64, Double, Ulong };

    /// It must not throw, and must not use the runtime.
    const void* function = nullptr;
    /// If set, it is passed first.
    std::optional<void*> context{};
    /// At most six doubles, and six integers with the context.
    std::vector<Scalar> parameters{};
    /// If not empty: for each parameter, `None`, or the kind of the numbers that it is the address of.
    std::vector<Kind> pointees{};
    /// An integer comes back as an slong, unless it is a `Ulong`. Without one, the call gives void.
    std::optional<Scalar> result{};
    /// Its result depends on its arguments alone, and it has no other effect.
    bool isPure = false;
};

/// A way to call a native function without a frame, for one that runs no script code and changes the structure of no
/// variable that a script already has.
struct QuickCall {
    /// Returns 0, having changed nothing, where the usual way is needed, as for any error. `self` and `instance` are
    /// the function's own object. `result` may be the first of the arguments.
    using Function = std::int64_t (*)(void* context, Variable* self, std::int64_t instance, const Value* arguments,
                                      std::int64_t count, Value* result) noexcept;

    Function function = nullptr;
    void* context = nullptr;
    std::size_t leastArguments = 0;
    std::size_t mostArguments = 0;
    /// If set, all that it does with single numbers is to pick the first that stands so to the rest.
    std::optional<Ordering> picks{};

    [[nodiscard]] bool takes(std::size_t count) const {
        return function != nullptr && count >= leastArguments && count <= mostArguments;
    }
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
    QuickCall quick;
};

}  // namespace menagerie::yazoo
