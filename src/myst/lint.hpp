#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "myst/bytecode.hpp"

namespace menagerie::myst {

struct Finding {
    std::size_t index = 0;
    std::string message;
    std::string hint{};
};

/// The instructions that can be reached and are sure to fail, in their order.
[[nodiscard]] std::vector<Finding> lint(const Program& program);

}  // namespace menagerie::myst
