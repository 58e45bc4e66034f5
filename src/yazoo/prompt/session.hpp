#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "support/host.hpp"
#include "support/run_options.hpp"
#include "support/statistics.hpp"
#include "support/stop_signal.hpp"

namespace menagerie::yazoo {

class Runtime;
struct LibraryEntry;

/// What the word before the cursor could become.
struct Completion {
    std::size_t typed = 0;           ///< The bytes of it that are there already.
    std::vector<std::string> words;  ///< In order.
};

/// All of the prompt but the terminal: one workspace, and the commands that are run in it one after another.
/// Errors go to the host, and leave the session usable.
class Session {
public:
    /// How a command or a file ended.
    struct Ending {
        ExitStatus status;  ///< What the process would end with.
        bool quits;         ///< The user has asked to leave.
    };

    Session(const RunOptions& options, Host& host, StopSignal& signal, Statistics& statistics,
            std::span<const LibraryEntry> extensions);
    Session(const Session&) = delete;
    Session& operator=(const Session&) = delete;
    ~Session();

    /// Runs a command where `go` has put the prompt, and shows its bare values.
    Ending execute(std::string command);
    /// Runs a script as the library's `run` does.
    Ending runFile(const std::string& name, std::string bytes);

    [[nodiscard]] Completion complete(std::string_view beforeCursor);
    /// Such as "a.b" after `go(a.b)`; empty in the workspace.
    [[nodiscard]] std::string position();

private:
    std::unique_ptr<Runtime> runtime_;
};

/// Whether a command goes on in the next line: it is right so far, but something is open or it ends with `&`.
[[nodiscard]] bool isUnfinished(const std::string& command);

}  // namespace menagerie::yazoo
