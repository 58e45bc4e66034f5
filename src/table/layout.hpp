#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include "support/allowance.hpp"

namespace menagerie::table {

/// What has to be known of a file before its rows can be read.
struct Layout {
    char separator = ',';
    std::size_t titles = 0;  ///< The records above the first of the table.
};

/// Works out the layout from the first records of `text`.
[[nodiscard]] Layout findLayout(std::string_view text, std::optional<char> separator, const Allowance& allowance);

}  // namespace menagerie::table
