#pragma once

#include "support/toolchain.hpp"

namespace menagerie::myst {

/// Myst for the command line.
class Toolchain final : public menagerie::Toolchain {
public:
    [[nodiscard]] ExitStatus run(ProgramFile file, const RunOptions& options, Host& host, StopSignal& stop,
                                 Statistics& statistics) const override;
    [[nodiscard]] std::optional<std::string> compile(ProgramFile file, const CompileOptions& options,
                                                     Host& host) const override;
    [[nodiscard]] std::optional<std::string> disassemble(ProgramFile file, Host& host) const override;
    [[nodiscard]] bool check(ProgramFile file, Host& host) const override;
};

}  // namespace menagerie::myst
