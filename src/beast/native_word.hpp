#pragma once

#include <cstdint>
#include <optional>

#include "loops/likely_value.hpp"
#include "native/builder.hpp"

namespace menagerie::beast {

/// Stands in for `Word` while code is generated: each function writes the IR for its namesake. Only the lower 32 bits
/// of `bits` mean anything, so that sums and logic need no narrowing.
struct NativeWord {
    native::Builder* builder = nullptr;
    native::Value bits{};
    native::Value truth{};                 ///< If the word is the result of a comparison, that condition.
    std::optional<std::int64_t> likely{};  ///< The value now of a variable that the loop does not write.

    [[nodiscard]] native::Value asSigned() const { return truth ? bits : builder->narrow(bits, native::Storage::I32); }
    [[nodiscard]] native::Value asUnsigned() const { return builder->narrow(bits, native::Storage::U32); }
    [[nodiscard]] native::Value isNonzero() const {
        return truth ? truth : builder->compare(native::Comparison::NotEqual, asSigned(), builder->integer(0));
    }

    friend NativeWord operator+(NativeWord left, NativeWord right) { return left.with(&native::Builder::add, right); }
    friend NativeWord operator-(NativeWord left, NativeWord right) {
        return left.with(&native::Builder::subtract, right);
    }
    friend NativeWord operator&(NativeWord left, NativeWord right) {
        return left.with(&native::Builder::bitAnd, right);
    }
    friend NativeWord operator|(NativeWord left, NativeWord right) { return left.with(&native::Builder::bitOr, right); }
    friend NativeWord operator^(NativeWord left, NativeWord right) {
        return left.with(&native::Builder::bitXor, right);
    }

    friend NativeWord isGreater(NativeWord left, NativeWord right) {
        return left.compared(native::Comparison::Greater, right);
    }
    friend NativeWord isEqual(NativeWord left, NativeWord right) {
        return left.compared(native::Comparison::Equal, right);
    }
    friend NativeWord choose(NativeWord condition, NativeWord whenTrue, NativeWord whenFalse) {
        return condition.made(condition.builder->select(condition.isNonzero(), whenTrue.bits, whenFalse.bits));
    }

    friend NativeWord shiftLeft(NativeWord word, NativeWord count) {
        return word.made(word.builder->shiftLeft(word.bits, count.asCount()));
    }
    friend NativeWord shiftRight(NativeWord word, NativeWord count) {
        return word.made(word.builder->shiftRight(word.asUnsigned(), count.asCount()));
    }
    friend NativeWord rotateLeft(NativeWord word, NativeWord count) {
        if (const auto known = word.builder->constant(count.asCount())) {
            return word.made(word.builder->rotateLeft32(word.bits, static_cast<int>(*known)));
        }
        return shiftLeft(word, count) | shiftRight(word, word.made(word.builder->integer(0)) - count);
    }

    /// The divisor must not be zero by the time this code runs.
    friend NativeWord remainder(NativeWord dividend, NativeWord divisor) {
        native::Builder& out = *dividend.builder;
        return dividend.made(
            loops::withLikelyValue(out, divisor.asSigned(), divisor.likely, [&](native::Value modulus) {
                const native::Value value = dividend.asSigned();
                if (out.constant(modulus)) return out.remainder(value, modulus);
                // Without signs, both fit the quick form of the processor's division.
                const auto withSignOf = [&](native::Value model, native::Value number) {
                    const native::Value sign = out.shiftRightSigned(model, out.integer(63));
                    return out.subtract(out.bitXor(number, sign), sign);
                };
                return withSignOf(value, out.remainder(withSignOf(value, value), withSignOf(modulus, modulus)));
            }));
    }
    friend NativeWord lowByte(NativeWord word) {
        return word.made(word.builder->narrow(word.bits, native::Storage::I8));
    }

private:
    using Operation = native::Value (native::Builder::*)(native::Value, native::Value);

    [[nodiscard]] NativeWord made(native::Value value) const { return {builder, value}; }
    [[nodiscard]] NativeWord with(Operation operation, NativeWord right) const {
        return made((builder->*operation)(bits, right.bits));
    }
    [[nodiscard]] native::Value asCount() const { return builder->bitAnd(bits, builder->integer(31)); }
    [[nodiscard]] NativeWord compared(native::Comparison comparison, NativeWord right) const {
        // BEAST can only jump on how a variable compares with zero, so that follows nearly every comparison.
        if (truth && builder->constant(right.bits) == 0) {
            return fromCondition(comparison == native::Comparison::Greater ? truth : builder->bitNot(truth));
        }
        return fromCondition(builder->compare(comparison, asSigned(), right.asSigned()));
    }
    [[nodiscard]] NativeWord fromCondition(native::Value condition) const {
        return {builder, builder->select(condition, builder->integer(1), builder->integer(0)), condition};
    }
};

}  // namespace menagerie::beast
