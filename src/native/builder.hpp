#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "native/ir.hpp"

namespace menagerie::native {

struct Function;

/// Writes one function, `int64_t function(void* state, void* context)`, folding constants as it goes.
/// Labels may be bound in any order; control flow need not be reducible. After `jump`, `branch`, `leave` or `ret`,
/// what is written is dropped until the next `bind`; `bind` after anything else falls through.
/// A value may be used only where every path has passed its definition; a `Local` has no such rule.
class Builder {
public:
    /// `context` is the second argument of every call of this function. Constant addresses near it are cheap.
    explicit Builder(const void* context);
    Builder(Builder&& other) noexcept;
    Builder& operator=(Builder&& other) noexcept;
    ~Builder();

    Value state();
    Value context();
    Value integer(std::int64_t value);
    Value pointer(const void* value);
    Value real(double value);
    Value truth(bool value);
    /// The value of a constant integer or condition.
    [[nodiscard]] std::optional<std::int64_t> constant(Value value) const;
    [[nodiscard]] Type typeOf(Value value) const;

    // Two integers, wrapping, or two doubles.
    Value add(Value left, Value right);
    Value subtract(Value left, Value right);
    Value multiply(Value left, Value right);
    Value negate(Value value);
    /// Integers truncate; the caller rules out zero and the smallest integer by -1.
    Value divide(Value left, Value right);
    Value remainder(Value left, Value right);
    // Integers; leave through `exit` on overflow.
    Value checkedAdd(Value left, Value right, ExitId exit);
    Value checkedSubtract(Value left, Value right, ExitId exit);
    Value checkedMultiply(Value left, Value right, ExitId exit);
    // Two integers or two conditions.
    Value bitAnd(Value left, Value right);
    Value bitOr(Value left, Value right);
    Value bitXor(Value left, Value right);
    Value bitNot(Value value);
    // The count is taken modulo 64.
    Value shiftLeft(Value value, Value count);
    Value shiftRight(Value value, Value count);
    Value shiftRightSigned(Value value, Value count);
    /// The lower 32 bits, rotated left by `count` modulo 32, as an unsigned number.
    Value rotateLeft32(Value value, int count);
    /// What a store and a load of `storage` would make of the value.
    Value narrow(Value value, Storage storage);

    Value squareRoot(Value value);
    Value absolute(Value value);
    Value floor(Value value);
    Value ceiling(Value value);
    Value toDouble(Value integer);
    /// Toward zero; the smallest integer for NaN or a value out of range.
    Value truncate(Value real);
    /// The same 64 bits as the other of Integer and Double.
    Value reinterpret(Value value);

    Value compare(Comparison comparison, Value left, Value right);
    Value select(Value condition, Value whenTrue, Value whenFalse);

    Value load(const Address& address);
    /// A load that is never shared, moved or dropped, for a flag that another thread sets.
    Value loadVolatile(const Address& address);
    void store(const Address& address, Value value);
    /// Calls a C function of up to six integer and six double arguments. It must not throw.
    Value call(Value function, std::span<const Value> arguments, std::optional<Type> result, Effects effects = {});
    /// The address of the function being written, for direct recursion through `call`.
    Value self();
    Value stackPointer();

    /// A local is zero until it is set.
    Local newLocal(Type type);
    Value get(Local local);
    void set(Local local, Value value);

    /// Cold code is laid out last, and the hot path pays nothing for its calls.
    Label newLabel(bool cold = false);
    void bind(Label label);
    void jump(Label target);
    void branch(Value condition, Label whenTrue, Label whenFalse);
    /// One exit may serve many guards.
    ExitId addExit(Exit exit);
    /// Leaves through `exit` unless `condition` holds.
    void guard(Value condition, ExitId exit);
    /// Tells the optimiser that `condition` holds, such as that a length is not negative. It is not checked.
    void assume(Value condition);
    void leave(ExitId exit);
    void ret(Value code);

    /// False while what is written is being dropped.
    [[nodiscard]] bool reachable() const;
    /// The number of instructions written so far.
    [[nodiscard]] std::size_t size() const;
    /// Gives up the function; `CodeSpace::compile` calls this.
    Function finish() &&;

private:
    struct Writer;
    std::unique_ptr<Writer> writer_;
};

}  // namespace menagerie::native
