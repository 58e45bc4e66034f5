#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "beast/image.hpp"

namespace menagerie::beast {

struct Finding {
    std::int32_t address = 0;
    std::string message;
};

/// The likely mistakes among the instructions that the program can reach, in the order of their addresses.
[[nodiscard]] std::vector<Finding> lint(const Image& image);

/// A fault in words, with the variable's name in place of its index.
[[nodiscard]] std::string describe(Failure failure, const Image& image);

}  // namespace menagerie::beast
