#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "exporter/expression.hpp"

namespace menagerie::exporter {

/// A loop that multiplies or divides bit by bit, as BEAST has no operator for either.
struct Idiom {
    Op op = Op::Multiply;
    // The indices of variables, which are all different.
    std::int32_t result = 0;
    std::int32_t left = 0;
    std::int32_t right = 0;
    std::vector<std::int32_t> spoiled{};  ///< All that it changes but the result.
    std::int32_t next = 0;                ///< The address just past it.

    // What a division takes for granted.
    bool needsNaturalLeft = false;
    bool needsNaturalRight = false;
    bool faultsOnZero = false;
    std::optional<std::int32_t> lowestBitOfRight{};
};

/// The idiom that begins at `address`, in any of the forms that outlines are written in.
[[nodiscard]] std::optional<Idiom> findIdiom(std::string_view code, std::int32_t address);

}  // namespace menagerie::exporter
