#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

namespace menagerie::yazoo {

struct NumberLiteral {
    enum class Kind : std::uint8_t { Slong, Double, TooLarge, TooSmall };

    Kind kind = Kind::Slong;
    std::size_t length = 0;    ///< Of its text.
    std::int64_t integer = 0;  ///< The value of an slong.
    double real = 0;           ///< The value of a double.
};

/// Reads the literal that `text` starts with, such as `12`, `2.`, `.5` or `1e-3`. A sign is no part of one.
[[nodiscard]] std::optional<NumberLiteral> scanNumber(std::string_view text);

}  // namespace menagerie::yazoo
