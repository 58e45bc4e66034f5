#pragma once

#include <cstddef>
#include <memory>
#include <string_view>

#include "invocation.hpp"
#include "machines.hpp"
#include "support/host.hpp"
#include "support/input_limit.hpp"

namespace menagerie::cli {

struct Program {
    const Machine* machine;
    std::unique_ptr<Toolchain> toolchain;
    ProgramFile file;
};

/// The bytes of the file `path`, or of standard input for `-`.
[[nodiscard]] std::string readInput(const std::string& path, const InputLimit& limit = {});

/// Reads the program given by `-e`, or else file number `index`.
[[nodiscard]] Program openProgram(const Invocation& invocation, std::size_t index = 0);

/// As `openProgram`, for a command that takes only BEAST. `treatment` is what it does, such as "exported".
[[nodiscard]] Program openBeastProgram(Invocation invocation, std::string_view treatment);

/// Whether writing to the one would replace the other, which need not exist yet. Never so for `-` or a device.
[[nodiscard]] bool isSameFile(const std::string& one, const std::string& other);

/// Writes what a command made to the file `path`, or to standard output for `-`.
void writeResult(const std::string& path, std::string_view bytes, Host& host);

}  // namespace menagerie::cli
