#pragma once

#include <cstddef>
#include <memory>
#include <string_view>

#include "invocation.hpp"
#include "machines.hpp"
#include "support/host.hpp"

namespace menagerie::cli {

struct Program {
    const Machine* machine;
    std::unique_ptr<Toolchain> toolchain;
    ProgramFile file;
};

/// Reads the program given by `-e`, or else file number `index`.
[[nodiscard]] Program openProgram(const Invocation& invocation, std::size_t index = 0);

/// Writes what a command made to the file `path`, or to standard output for `-`.
void writeResult(const std::string& path, std::string_view bytes, Host& host);

}  // namespace menagerie::cli
