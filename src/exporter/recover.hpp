#pragma once

#include <cstdint>
#include <variant>

#include "beast/image.hpp"
#include "exporter/program.hpp"
#include "exporter/refusal.hpp"

namespace menagerie::exporter {

enum class Purpose : std::uint8_t {
    Export,
    /// There is no Continue, and a link is taken to stay within the array that it was aimed at.
    Lift,
};

/// The structured program that does what the image does. It is refused only for its size.
[[nodiscard]] std::variant<Program, Refusal> recoverProgram(const beast::Image& image, Purpose purpose);

}  // namespace menagerie::exporter
