#pragma once

#include <bit>
#include <cstdint>

namespace menagerie::beast {

/// A BEAST value: 32 bits, signed, wrapping. The effects of the operators use nothing but these functions, so any type
/// that has them too can stand in for it.
struct Word {
    std::int32_t value = 0;

    [[nodiscard]] static Word fromBits(std::uint32_t bits) { return {static_cast<std::int32_t>(bits)}; }
    [[nodiscard]] std::uint32_t bits() const { return static_cast<std::uint32_t>(value); }

    friend Word operator+(Word left, Word right) { return fromBits(left.bits() + right.bits()); }
    friend Word operator-(Word left, Word right) { return fromBits(left.bits() - right.bits()); }
    friend Word operator&(Word left, Word right) { return {left.value & right.value}; }
    friend Word operator|(Word left, Word right) { return {left.value | right.value}; }
    friend Word operator^(Word left, Word right) { return {left.value ^ right.value}; }

    // Comparisons give 1 or 0.
    friend Word isGreater(Word left, Word right) { return {left.value > right.value ? 1 : 0}; }
    friend Word isEqual(Word left, Word right) { return {left.value == right.value ? 1 : 0}; }
    friend Word choose(Word condition, Word whenTrue, Word whenFalse) {
        return {condition.value != 0 ? whenTrue.value : whenFalse.value};
    }

    // Counts are taken modulo 32, and shifts fill with zeros.
    friend Word shiftLeft(Word word, Word count) { return fromBits(word.bits() << (count.value & 31)); }
    friend Word shiftRight(Word word, Word count) { return fromBits(word.bits() >> (count.value & 31)); }
    friend Word rotateLeft(Word word, Word count) { return fromBits(std::rotl(word.bits(), count.value & 31)); }

    /// It has the sign of the dividend. A divisor of 0 gives 0, and so does -1, on which the processor could trap.
    friend Word remainder(Word dividend, Word divisor) {
        return {divisor.bits() + 1 <= 1 ? 0 : dividend.value % divisor.value};
    }
    /// The lowest byte, as a signed number.
    friend Word lowByte(Word word) { return {static_cast<std::int8_t>(word.value)}; }
};

}  // namespace menagerie::beast
