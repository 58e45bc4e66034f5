#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <utility>

namespace menagerie::script_compiler {

/// Thrown for what cannot be compiled. The innermost part of the script that is being translated fills in the offset.
struct Refusal {
    std::string message;
    std::string hint{};
    std::optional<std::size_t> offset{};
};

[[noreturn]] inline void refuse(const std::string& construct, std::string hint = {}) {
    throw Refusal{"cannot compile " + construct + " for BEAST", std::move(hint)};
}

}  // namespace menagerie::script_compiler
