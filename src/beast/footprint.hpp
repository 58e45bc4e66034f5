#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "beast/instruction.hpp"
#include "beast/variables.hpp"

namespace menagerie::beast {

/// What an instruction may touch and where it may go, whatever the values of its variables.
struct Footprint {
    struct Use {
        Reference variable;
        Access access = Access::Read;
    };

    /// False for an operator that needs the whole machine; nothing else is known about those.
    bool computes = false;
    bool usesStack = false;
    bool usesRandom = false;
    bool jumps = false;
    bool fallsThrough = true;
    /// Where it jumps, unless a variable says so.
    std::optional<std::int32_t> target;
    /// If a variable says where it jumps, that is the last of `uses`, and its value is added to this.
    std::int32_t origin = 0;

    /// The variables that it names.
    [[nodiscard]] std::span<const Use> uses() const { return {uses_.data(), useCount_}; }
    void add(Use use) { uses_.at(useCount_++) = use; }

private:
    std::array<Use, 4> uses_{};
    std::size_t useCount_ = 0;
};

[[nodiscard]] Footprint footprintOf(const Instruction& instruction);

}  // namespace menagerie::beast
