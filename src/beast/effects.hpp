#pragma once

#include <cstdint>
#include <functional>

#include "beast/instruction.hpp"

namespace menagerie::beast {

/// What the computing operators do, each under the name of its builder. They are written once, on a `Core` that
/// performs them, compiles them or only takes notes. A core has a type like `Word`, and:
///
///     constant(number)             a Word
///     read(variable)               a Word; the variable is a Reference, or what `at` gave
///     write(variable, word)
///     at(reference, offset)        the variable that many places after the one named
///     faultIfZero(word, fault)
///     jump(address)
///     jumpIf(condition, address)   the address is a function, called only if the jump is taken
///     random()                     a Word
///
/// After a fault, a core ignores the rest of the effect. The order of reads and writes is part of each operator.
template <typename Core>
class Effects {
    using In = const Instruction&;

public:
    explicit Effects(Core& core) : core_(core) {}

    void noop(In /*unused*/) {}
    void loadCurrentAddressIntoVariable(In in) { write(in.a, constant(in.next)); }
    void loadRandomValueIntoVariable(In in) { write(in.a, core_.random()); }

    void setVariable(In in) { write(in.a, constant(in.k)); }
    void copyVariable(In in) { write(in.b, read(in.a)); }
    void swapVariables(In in) {
        const auto first = read(in.a);
        write(in.a, read(in.b));
        write(in.b, first);
    }

    void addConstantToVariable(In in) { write(in.a, read(in.a) + constant(in.k)); }
    void addVariableToVariable(In in) { combine(in.b, in.b, in.a, std::plus{}); }
    void subtractConstantFromVariable(In in) { write(in.a, read(in.a) - constant(in.k)); }
    void subtractVariableFromVariable(In in) { combine(in.b, in.b, in.a, std::minus{}); }

    void compareIfVariableGtConstant(In in) { write(in.b, kGreater(read(in.a), constant(in.k))); }
    void compareIfVariableLtConstant(In in) { write(in.b, kLess(read(in.a), constant(in.k))); }
    void compareIfVariableEqConstant(In in) { write(in.b, kEqual(read(in.a), constant(in.k))); }
    void compareIfVariableGtVariable(In in) { combine(in.c, in.a, in.b, kGreater); }
    void compareIfVariableLtVariable(In in) { combine(in.c, in.a, in.b, kLess); }
    void compareIfVariableEqVariable(In in) { combine(in.c, in.a, in.b, kEqual); }
    void getMaxOfVariableAndConstant(In in) { write(in.b, kMaximum(read(in.a), constant(in.k))); }
    void getMinOfVariableAndConstant(In in) { write(in.b, kMinimum(read(in.a), constant(in.k))); }
    void getMaxOfVariableAndVariable(In in) { combine(in.c, in.a, in.b, kMaximum); }
    void getMinOfVariableAndVariable(In in) { combine(in.c, in.a, in.b, kMinimum); }

    void moduloVariableByConstant(In in) { write(in.a, modulo(read(in.a), constant(in.k))); }
    void moduloVariableByVariable(In in) {
        const auto dividend = read(in.a);
        write(in.a, modulo(dividend, read(in.b)));
    }

    void bitWiseInvertVariable(In in) { write(in.a, read(in.a) ^ constant(-1)); }
    void bitWiseAndTwoVariables(In in) { combine(in.b, in.a, in.b, std::bit_and{}); }
    void bitWiseOrTwoVariables(In in) { combine(in.b, in.a, in.b, std::bit_or{}); }
    void bitWiseXorTwoVariables(In in) { combine(in.b, in.a, in.b, std::bit_xor{}); }
    void bitShiftVariableLeft(In in) { shift(in.a, std::int32_t{in.n}); }
    void bitShiftVariableRight(In in) { shift(in.a, -in.n); }
    void rotateVariableLeft(In in) { rotate(in.a, constant(in.n)); }
    void rotateVariableRight(In in) { rotate(in.a, constant(-in.n)); }
    void variableBitShiftVariableLeft(In in) { shift(in.a, lowByte(read(in.b))); }
    void variableBitShiftVariableRight(In in) { shift(in.a, negated(lowByte(read(in.b)))); }
    void variableRotateVariableLeft(In in) { rotate(in.a, read(in.b)); }
    void variableRotateVariableRight(In in) { rotate(in.a, negated(read(in.b))); }

    void relativeJumpToVariableAddressIfVariableGreaterThanZero(In in) { jumpIf(kGreater, in.a, in.next, in.b); }
    void relativeJumpToVariableAddressIfVariableLessThanZero(In in) { jumpIf(kLess, in.a, in.next, in.b); }
    void relativeJumpToVariableAddressIfVariableEqualsZero(In in) { jumpIf(kEqual, in.a, in.next, in.b); }
    void absoluteJumpToVariableAddressIfVariableGreaterThanZero(In in) { jumpIf(kGreater, in.a, 0, in.b); }
    void absoluteJumpToVariableAddressIfVariableLessThanZero(In in) { jumpIf(kLess, in.a, 0, in.b); }
    void absoluteJumpToVariableAddressIfVariableEqualsZero(In in) { jumpIf(kEqual, in.a, 0, in.b); }
    void relativeJumpToAddressIfVariableGreaterThanZero(In in) { jumpIf(kGreater, in.a, in.next, in.k); }
    void relativeJumpToAddressIfVariableLessThanZero(In in) { jumpIf(kLess, in.a, in.next, in.k); }
    void relativeJumpToAddressIfVariableEqualsZero(In in) { jumpIf(kEqual, in.a, in.next, in.k); }
    void absoluteJumpToAddressIfVariableGreaterThanZero(In in) { jumpIf(kGreater, in.a, 0, in.k); }
    void absoluteJumpToAddressIfVariableLessThanZero(In in) { jumpIf(kLess, in.a, 0, in.k); }
    void absoluteJumpToAddressIfVariableEqualsZero(In in) { jumpIf(kEqual, in.a, 0, in.k); }
    void unconditionalJumpToAbsoluteAddress(In in) { core_.jump(constant(in.k)); }
    void unconditionalJumpToAbsoluteVariableAddress(In in) { core_.jump(read(in.a)); }
    void unconditionalJumpToRelativeAddress(In in) { core_.jump(constant(in.next) + constant(in.k)); }
    void unconditionalJumpToRelativeVariableAddress(In in) { core_.jump(constant(in.next) + read(in.a)); }

    void pushVariableOnStack(In in) { push(in.a, in.b); }
    void pushConstantOnStack(In in) { push(in.a, in.k); }
    void popVariableFromStack(In in) {
        const auto size = sizeOfFilledStack(in.a);
        const auto top = read(core_.at(in.a, size));
        write(in.a, size - constant(1));
        write(in.b, top);
    }
    void popTopItemFromStack(In in) { write(in.a, sizeOfFilledStack(in.a) - constant(1)); }
    void checkIfStackIsEmpty(In in) { write(in.b, kEqual(read(in.a), constant(0))); }

private:
    static constexpr auto kGreater = [](auto left, auto right) { return isGreater(left, right); };
    static constexpr auto kLess = [](auto left, auto right) { return isGreater(right, left); };
    static constexpr auto kEqual = [](auto left, auto right) { return isEqual(left, right); };
    static constexpr auto kMaximum = [](auto left, auto right) { return choose(isGreater(left, right), left, right); };
    static constexpr auto kMinimum = [](auto left, auto right) { return choose(isGreater(left, right), right, left); };

    auto constant(std::int32_t number) { return core_.constant(number); }
    auto read(auto variable) { return core_.read(variable); }
    void write(auto variable, auto word) { core_.write(variable, word); }
    auto valueOf(Reference variable) { return read(variable); }
    auto valueOf(std::int32_t number) { return constant(number); }
    auto negated(auto word) { return constant(0) - word; }

    void combine(Reference target, Reference first, Reference second, auto operation) {
        const auto left = read(first);
        write(target, operation(left, read(second)));
    }
    auto modulo(auto dividend, auto divisor) {
        core_.faultIfZero(divisor, Fault::ModuloByZero);
        return remainder(dividend, divisor);
    }
    /// A positive count goes left, a negative one right.
    void shift(Reference variable, std::int32_t count) {
        const auto word = read(variable);
        write(variable, count > 0 ? shiftLeft(word, constant(count)) : shiftRight(word, constant(-count)));
    }
    void shift(Reference variable, auto count) {
        const auto word = read(variable);
        write(variable,
              choose(isGreater(count, constant(0)), shiftLeft(word, count), shiftRight(word, negated(count))));
    }
    void rotate(Reference variable, auto count) { write(variable, rotateLeft(read(variable), count)); }
    void jumpIf(auto comparison, Reference tested, std::int32_t origin, auto distance) {
        core_.jumpIf(comparison(read(tested), constant(0)), [&] { return constant(origin) + valueOf(distance); });
    }
    void push(Reference stack, auto item) {
        const auto size = read(stack) + constant(1);
        write(core_.at(stack, size), valueOf(item));
        write(stack, size);
    }
    auto sizeOfFilledStack(Reference stack) {
        const auto size = read(stack);
        core_.faultIfZero(size, Fault::EmptyStack);
        return size;
    }

    Core& core_;
};

template <OpCode>
struct OperatorTag {};

// `performAs` calls the effect of one operator. It returns false if `effects` has none for it.
#define BEAST_OPERATOR(opcode, name, builder, ...)                                           \
    bool performAs(auto effects, const Instruction& in, OperatorTag<OpCode::name> /*tag*/) { \
        if constexpr (requires { effects.builder(in); }) effects.builder(in);                \
        return requires { effects.builder(in); };                                            \
    }
#include "beast/operators.def"
#undef BEAST_OPERATOR

/// As `performAs`, for the instruction's own operator.
bool perform(auto effects, const Instruction& instruction) {
    switch (instruction.opcode) {
#define BEAST_OPERATOR(opcode, name, ...) \
    case OpCode::name:                    \
        return performAs(effects, instruction, OperatorTag<OpCode::name>{});
#include "beast/operators.def"
#undef BEAST_OPERATOR
        case OpCode::Size: break;
    }
    return false;
}

}  // namespace menagerie::beast
