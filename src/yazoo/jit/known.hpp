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
        Range,      ///< `count` instances of `variable`, of the kind `elementKind`, from `offset` on.
        Place,      ///< `count` indices from `first` on, of the member `id` at `position` in an element.
        Void,
        Type,       ///< The primitive `type`.
        Arguments,  ///< The head of a list of `offset` arguments.
    };

    Is is = Is::InFrame;
    Kind kind = Kind::None;
    Kind elementKind = Kind::None;
    /// For an element: it is void if `variable` is null, and `kind` is a guess.
    bool unchecked = false;
    /// In the frame: it was a place with these `flags` and this `id`, and is likely to be still.
    bool wasPlace = false;
    bool isFresh = false;   ///< Its `type` has just been given to a new variable, which has no members yet.
    bool isStored = false;  ///< The frame is up to date.
    Group lenderGroup = kFrames;
    std::uint16_t flags = 0;  ///< Of a place or the head of a list, or of the void that an element may be.
    std::int64_t part = kAnyPart;
    Ssa data{};
    Ssa variable{};
    Ssa offset{};
    /// If set, `offset` is their sum. A loop over a row can then keep the row's address at hand.
    Ssa rowStart{};
    Ssa column{};
    Ssa count{};
    Ssa first{};
    Ssa position{};
    Word id = 0;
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
    static Known range(Kind kind, Ssa variable, Ssa offset, Ssa count, std::int64_t part) {
        return {
            .is = Is::Range, .elementKind = kind, .part = part, .variable = variable, .offset = offset, .count = count};
    }
    static Known none() { return {.is = Is::Void}; }

    /// What is left to know once it is in the frame, where the general routine can change it.
    [[nodiscard]] Known leftInFrame() const {
        if (is == Is::InFrame) return *this;
        Known known = inFrame(kind).like(sample);
        if (is != Is::Place) return known;
        known.wasPlace = true;
        known.flags = flags;
        known.id = id;
        known.type = type;
        return known;
    }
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

/// What a member of a sample points at, or for a proxy, what its first index does.
inline const Variable* sampleBelow(const Variable* owner, Word id) {
    const std::uint32_t position =
        owner == nullptr || owner->kind != Kind::Composite ? kNoMember : owner->shape->find(id);
    const Variable* const target = position == kNoMember ? nullptr : owner->slots[position].target;
    if (target == nullptr || target->kind != Kind::Links) return target;
    return target->count == 0 ? nullptr : target->slots[0].target;
}

}  // namespace menagerie::yazoo::jit
