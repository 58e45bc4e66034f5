#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "support/toolchain.hpp"

namespace menagerie::beast {

/// The options that only BEAST has. They override the directives of a source.
struct Options {
    std::optional<std::size_t> memory;
    std::optional<std::size_t> strings;
    std::optional<std::size_t> stringLength;
    /// Each is `VARIABLE=VALUE` as the user typed it; the variable is an index or a name from the source.
    std::vector<std::string> inputs;
    std::vector<std::string> outputs;
    /// Write one object that describes the run, in place of the program's output.
    bool json = false;

    bool operator==(const Options&) const = default;
};

/// BEAST for the command line. A run that ends by itself has the program's return code as its status.
class Toolchain final : public menagerie::Toolchain {
public:
    explicit Toolchain(Options options = {}) : options_(std::move(options)) {}

    [[nodiscard]] ExitStatus run(ProgramFile file, const RunOptions& options, Host& host, StopSignal& stop,
                                 Statistics& statistics) const override;
    [[nodiscard]] std::optional<std::string> compile(ProgramFile file, const CompileOptions& options,
                                                     Host& host) const override;
    [[nodiscard]] std::optional<std::string> disassemble(ProgramFile file, Host& host) const override;
    [[nodiscard]] bool check(ProgramFile file, Host& host) const override;

private:
    Options options_;
};

}  // namespace menagerie::beast
