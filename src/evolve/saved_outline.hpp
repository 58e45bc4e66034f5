#pragma once

#include <limits>
#include <nlohmann/json.hpp>
#include <string>
#include <string_view>
#include <utility>

#include "evolve/search/search_state.hpp"
#include "menagerie/evolve.hpp"
#include "outline/outline.hpp"

/// Outlines as checkpoints and evolved programs keep them. The readers throw `Error` or `Json::exception`.
namespace menagerie::evolve {

using Json = nlohmann::json;

/// One line of ASCII.
[[nodiscard]] std::string dump(const Json& json);

/// A number from 0 to `most`.
template <typename T>
[[nodiscard]] T wholeNumber(const Json& saved, T most = std::numeric_limits<T>::max()) {
    const bool isWhole = saved.is_number_unsigned() || (saved.is_number_integer() && saved.get<std::int64_t>() >= 0);
    if (!isWhole || std::cmp_greater(saved.get<std::uint64_t>(), most)) throw Error("a number is out of range");
    return saved.get<T>();
}

/// Each node is the name of its kind, then `:slot` and `=value` unless they are 0.
[[nodiscard]] std::string saveCode(const outline::Code& code);
/// It must be well-formed in `frame`, and have only the kinds that the search uses.
[[nodiscard]] outline::Code loadGenome(const Json& saved, outline::Outline frame);

[[nodiscard]] Json saveChampion(const Champion& champion);
[[nodiscard]] Champion loadChampion(const Json& saved, const outline::Outline& frame);

[[nodiscard]] Json saveOutline(const outline::Outline& outline);
[[nodiscard]] outline::Outline loadOutline(const Json& saved);

}  // namespace menagerie::evolve
