#pragma once

#include <functional>
#include <optional>
#include <utility>

#include "menagerie/myst.hpp"
#include "myst/value.hpp"
#include "native/builder.hpp"

namespace menagerie::myst {

/// A value in generated code. Its kind is known while the code is written, so it carries no tag.
struct NativeValue {
    Kind kind = Kind::Unset;
    native::Value bits{};                  ///< A Double for a Float, else an Integer.
    native::Value truth{};                 ///< For a Boolean, the condition that it came from, if that is at hand.
    std::optional<std::int64_t> likely{};  ///< The value now of an Integer local that the loop does not set.
};

/// Writes the IR of Myst's operators. Each gives nothing for kinds that it leaves to the interpreter.
class NativeOperations {
public:
    /// `exit` gives the way out for operands whose values it leaves to the interpreter.
    NativeOperations(native::Builder& builder, std::function<native::ExitId()> exit)
        : builder_(builder), exit_(std::move(exit)) {}

    [[nodiscard]] NativeValue constant(const Value& value);
    [[nodiscard]] native::Value isTrue(NativeValue value);
    [[nodiscard]] std::optional<NativeValue> unary(Opcode opcode, NativeValue operand);
    [[nodiscard]] std::optional<NativeValue> binary(Opcode opcode, NativeValue left, NativeValue right);

private:
    NativeValue boolean(native::Value condition);
    std::optional<NativeValue> arithmetic(Opcode opcode, NativeValue left, NativeValue right);
    std::optional<NativeValue> comparison(native::Comparison which, NativeValue left, NativeValue right);
    std::optional<NativeValue> logic(Opcode opcode, NativeValue left, NativeValue right);
    native::Value divideDown(native::Value dividend, native::Value divisor);
    native::Value integerPower(native::Value base, native::Value exponent);
    native::Value asReal(NativeValue number);
    native::Value asExactReal(NativeValue number);
    native::Value compareWith(native::Comparison which, native::Value value, std::int64_t constant);

    native::Builder& builder_;
    std::function<native::ExitId()> exit_;
};

}  // namespace menagerie::myst
