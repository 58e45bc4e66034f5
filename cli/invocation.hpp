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

enum class Command : std::uint8_t { Run, Compile, Disassemble, Check, Export, Evolve, Score, Prompt, ShowText };

/// Of `evolve`; `score` has `targets` and `json` too.
struct EvolveOptions {
    std::vector<std::string> targets;
    std::optional<std::uint64_t> seed;
    std::size_t threads = 0;
    std::optional<double> seconds;
    std::optional<std::uint64_t> maxExecutions;
    std::optional<std::size_t> maxSize;
    bool json = false;
    // Files.
    std::optional<std::string> test;
    std::optional<std::string> startFrom;
    std::optional<std::string> checkpoint;
    std::optional<std::string> resume;
    std::optional<std::string> report;
};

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
    EvolveOptions evolve;
};

/// Ends a command early; `main` prints it.
struct Failure {
    ExitStatus status = ExitStatus::Usage;
    std::string message;
    std::string hint{};
    std::string file = "menagerie";  ///< The one at fault, if any is.
    std::size_t line = 0;
};

}  // namespace menagerie::cli
