#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <variant>

#include "beast/image.hpp"
#include "exporter/refusal.hpp"

namespace menagerie::exporter {

enum class Language : std::uint8_t { C, Yazoo };

/// A whole program in the language, which prints, shows its outputs and ends as `menagerie run` does with the image.
/// `origin` is named in its first comment. An image is refused only for its size.
[[nodiscard]] std::variant<std::string, Refusal> exportSource(const beast::Image& image, Language language,
                                                              std::string_view origin);

}  // namespace menagerie::exporter
