#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace menagerie {

/// The limits on the bytes of a program's file or text.
struct InputLimit {
    std::optional<std::size_t> maxInput;
    std::optional<std::size_t> maxMemory;

    [[nodiscard]] std::size_t bytes() const;
    /// Why a program with more than `bytes()` is refused.
    [[nodiscard]] std::string complaint(std::string_view name) const;
};

}  // namespace menagerie
