#pragma once

#include <cstdint>
#include <vector>

#include "native/ir.hpp"
#include "yazoo/jit/memory.hpp"

namespace menagerie::yazoo::jit {

using Ssa = native::Value;

/// What the translator knows about the value in a register. It need not be in the frame until something could look.
struct Known {
    enum class Is : std::uint8_t {
        InFrame,    ///< Anything; `kind` is a guess.
        Held,       ///< `data` is the number or the text.
        Condition,  ///< `data` is the condition.
        Element,    ///< Instance `offset` of `variable`.
        Borrowed,   ///< The scalar argument `lender`, whose data is at `address`, or is `data` if that is known.
        Void,
        Type,       ///< The primitive `type`.
        Arguments,  ///< The head of a list of `offset` arguments.
    };

    Is is = Is::InFrame;
    Kind kind = Kind::None;
    /// For an element: it is void if `variable` is null, and `kind` is a guess.
    bool unchecked = false;
    bool isStored = false;  ///< The frame is up to date.
    Group lenderGroup = kFrames;
    std::uint16_t flags = 0;  ///< Of the head of a list, or of the void that an element may be.
    std::int64_t part = kAnyPart;
    Ssa data{};
    Ssa variable{};
    Ssa offset{};
    /// If set, `offset` is their sum. A loop over a row can then keep the row's address at hand.
    Ssa rowStart{};
    Ssa column{};
    Ssa lender{};
    Ssa address{};
    /// If set, it is an slong or a double as this says, whatever `kind` is, and `data` is its bits.
    Ssa mixedKind{};
    const Type* type = nullptr;  ///< For an element too, if it has been checked.
    /// A variable that it has been or would be now, to guess its layout from. Nothing may rely on it unchecked.
    const Variable* sample = nullptr;

    static Known inFrame(Kind guess) { return {.kind = guess, .isStored = true}; }
    static Known held(Kind kind, Ssa data) { return {.is = Is::Held, .kind = kind, .data = data}; }
    static Known element(Kind kind, Ssa variable, Ssa offset, std::int64_t part = kAnyPart) {
        return {.is = Is::Element, .kind = kind, .part = part, .variable = variable, .offset = offset};
    }
    static Known link(Kind guess, Ssa variable, Ssa offset, std::uint16_t flags = 0) {
        return {.is = Is::Element,
                .kind = guess,
                .unchecked = true,
                .flags = flags,
                .variable = variable,
                .offset = offset};
    }
    static Known none() { return {.is = Is::Void}; }

    [[nodiscard]] Known like(const Variable* variableLikeIt) const {
        Known known = *this;
        known.sample = variableLikeIt;
        return known;
    }
    /// Whether the two can stand for each other where paths meet.
    [[nodiscard]] bool agreesWith(Known other) const {
        other.isStored = isStored;
        other.sample = sample;
        return *this == other;
    }
    bool operator==(const Known&) const = default;
};

/// The registers of the region's frame, and of the inlined frames above it, at one point of the code.
struct State {
    std::vector<Known> temporaries;
    /// This many of the frames, from the region's own on, have their headers in memory.
    std::size_t storedHeaders = 1;
};

}  // namespace menagerie::yazoo::jit
