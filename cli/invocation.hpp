#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "beast/toolchain.hpp"
#include "support/run_options.hpp"
#include "support/toolchain.hpp"

namespace menagerie::cli {

struct FileKind;

enum class Command : std::uint8_t { Run, Compile, Disassemble, Check, Export, Prompt, ShowText };

/// What the user asked for.
struct Invocation {
    Command command = Command::Run;
    std::string text;  ///< The help or version to show.

    std::vector<std::string> files;  ///< "-" is standard input. Empty with an `inlineScript`, and for the prompt.
    std::optional<std::string> inlineScript;
    const FileKind* kind = nullptr;  ///< From `--as`.
    std::optional<std::size_t> maxInput;

    RunOptions run;
    std::optional<double> timeout;  ///< Seconds.
    bool statistics = false;
    std::optional<std::string> startFile;  ///< It runs in place of the prompt.
    beast::Options beast;

    CompileOptions compile;
    std::string output;
    std::string language;  ///< From `--to`.
};

/// Ends a command early; `main` prints it.
struct Failure {
    ExitStatus status = ExitStatus::Usage;
    std::string message;
    std::string hint{};
};

}  // namespace menagerie::cli
