#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "support/toolchain.hpp"

/// What the targets for the six kinds of program share.
namespace menagerie::fuzz {

/// Formats all that it is given, and keeps the start of it. Its input is two lines.
class Transcript final : public Host {
public:
    bool write(std::string_view bytes) override;
    std::optional<std::string> readLine() override;
    void report(const Diagnostic& diagnostic) override { text += render(diagnostic, false); }
    void trace(std::string_view line) override { write(line); }

    std::string text;

private:
    int linesRead_ = 0;
};

/// As the command line would read a file of these bytes.
[[nodiscard]] ProgramFile programFile(ProgramForm form, std::string_view bytes);

/// Checks, lists and compiles the file, and runs it in the sandbox on every engine, under small limits. The engines
/// must agree. Returns the bytecode if the file is good.
std::optional<std::string> exercise(const Toolchain& toolchain, const ProgramFile& file);

/// Loads the file under the same limits, and gives the messages if it is bad.
[[nodiscard]] std::optional<std::string> findRefusal(const Toolchain& toolchain, const ProgramFile& file);

/// For a machine with an assembler: the listing of `bytecode` must give the same bytes again.
void requireRoundTrip(const Toolchain& toolchain, const std::string& bytecode);

}  // namespace menagerie::fuzz
