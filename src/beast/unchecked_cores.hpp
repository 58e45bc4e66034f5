#pragma once

#include <bit>
#include <cstdint>

#include "beast/machine.hpp"

// What the handlers of the threaded code perform the effects on.

namespace menagerie::beast {

/// How a handler gets at the variables of its instruction.
enum class Reach : std::uint8_t {
    Direct,
    ChainedA,  ///< As `Direct`, but the instruction before has just written operand A.
    ChainedB,
    Linked,  ///< Some are links.
};

/// The core for instructions whose variables are all plain. It gives up rather than fault, before any write.
/// There are no links to follow here, so the flag of a reference marks the chained operand instead.
struct UncheckedCore {
    Machine& machine;
    std::int32_t* values;
    Word last;
    bool gaveUp = false;
    bool jumped = false;
    std::int32_t target = 0;

    static Word constant(std::int32_t number) { return {number}; }
    [[nodiscard]] Word read(Reference variable) const {
        return {variable.follow ? last.value : values[variable.index]};
    }
    void write(Reference variable, Word word) {
        last = word;
        if (!gaveUp) values[variable.index] = word.value;
    }
    Reference at(Reference base, Word /*offset*/) {
        gaveUp = true;
        return base;
    }
    void faultIfZero(Word word, Fault /*fault*/) { gaveUp = gaveUp || word.value == 0; }
    void jump(Word address) {
        jumped = true;
        target = address.value;
    }
    void jumpIf(Word condition, auto address) {
        if (condition.value != 0) jump(address());
    }
    [[nodiscard]] Word random() const { return machine.random(); }
};

/// The core for instructions whose variables are plain or links. It gives up unless a link points at a variable that is
/// plain for both reading and writing, so the reads of an instruction find out all that its writes would.
struct LinkedCore : UncheckedCore {
    Word read(Reference variable) { return UncheckedCore::read(resolve(variable)); }
    void write(Reference variable, Word word) { UncheckedCore::write(resolve(variable), word); }

private:
    Reference resolve(Reference variable) {
        Variables& variables = machine.variables;
        if (!variable.follow || (variables.flags()[variable.index] & kLink) == 0) return {variable.index};
        const Reference pointedAt{values[variable.index], true};
        gaveUp = gaveUp || !variables.isPlain(pointedAt, Access::Read) || !variables.isPlain(pointedAt, Access::Write);
        return {gaveUp ? variable.index : pointedAt.index};
    }
};

__extension__ using Wide = unsigned __int128;

/// Lemire's remainder by two multiplications, for a modulus above 1.
constexpr std::uint64_t reciprocalOf(std::uint32_t modulus) {
    return UINT64_MAX / modulus + (std::has_single_bit(modulus) ? 2 : 1);
}

inline Word remainderBy(std::uint64_t reciprocal, std::int32_t modulus, Word dividend) {
    const std::uint64_t fraction = reciprocal * static_cast<std::uint64_t>(dividend.value);
    return {static_cast<std::int32_t>(Wide{fraction} * static_cast<std::uint32_t>(modulus) >> 64) -
            ((modulus - 1) & (dividend.value >> 31))};
}

}  // namespace menagerie::beast
