#pragma once

#include <optional>
#include <string>

#include "program_file.hpp"

namespace menagerie::cli {

/// Whether compiling `program` to a file of that kind means turning Yazoo into BEAST.
[[nodiscard]] bool isScriptForBeast(const Program& program, const FileKind* output);

/// The assembly or the bytecode of a script; nothing if it cannot be compiled, which the host is told.
[[nodiscard]] std::optional<std::string> compileScriptForBeast(ProgramFile script, ProgramForm form, Host& host);

}  // namespace menagerie::cli
