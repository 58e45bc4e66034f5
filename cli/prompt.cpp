#include "prompt.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include "bridge/bridge.hpp"
#include "commands.hpp"
#include "history_file.hpp"
#include "line_editor.hpp"
#include "signals.hpp"
#include "statistics_report.hpp"
#include "support/files.hpp"
#include "support/watchdog.hpp"
#include "yazoo/library/entry.hpp"
#include "yazoo/prompt/session.hpp"

namespace menagerie::cli {
namespace {

/// Keeps messages and the prompt from being written behind a line of output that has no end.
class LineKeepingHost final : public Host {
public:
    explicit LineKeepingHost(Host& host) : host_(host) {}

    bool write(std::string_view bytes) override {
        if (!bytes.empty()) atLineStart_ = bytes.back() == '\n';
        return host_.write(bytes);
    }
    bool flush() override { return host_.flush(); }
    std::optional<std::string> readLine() override {
        atLineStart_ = true;
        return host_.readLine();
    }
    void report(const Diagnostic& diagnostic) override {
        endLine();
        host_.report(diagnostic);
    }
    void trace(std::string_view line) override { host_.trace(line); }

    void endLine() {
        if (!atLineStart_) write("\n");
    }

private:
    Host& host_;
    bool atLineStart_ = true;
};

class Prompt {
public:
    Prompt(const Invocation& invocation, Host& host, StopSignal& stop)
        : invocation_(invocation),
          lines_(host),
          stop_(stop),
          session_(invocation.run, invocation.startFile ? host : lines_, stop, statistics_, bridge::libraryEntries()) {}

    ExitStatus run() {
        const InterruptScope interrupts(stop_, invocation_.startFile ? Patience::Seconds : Patience::UntilRepeated);
        const std::filesystem::path folder = userFolder("XDG_CONFIG_HOME", ".config");
        std::error_code ignored;
        if (!folder.empty() && std::filesystem::exists(folder / "user.zoo", ignored)) {
            const yazoo::Session::Ending ending = runFile(folder / "user.zoo");
            if (ending.quits) return ending.status;
        }
        const auto start = std::chrono::steady_clock::now();
        const ExitStatus status = invocation_.startFile ? runFile(*invocation_.startFile).status : converse();
        if (invocation_.statistics) {
            const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
            for (const std::string& line : describeRun(statistics_, elapsed.count())) lines_.trace(line);
        }
        return status;
    }

private:
    /// Each command has the whole of `--timeout`.
    template <typename Work>
    yazoo::Session::Ending timed(Work work) {
        stop_.clear(StopSignal::kTimeout);
        std::optional<Watchdog> watchdog;
        if (invocation_.timeout) watchdog.emplace(stop_, std::chrono::duration<double>(*invocation_.timeout));
        return work();
    }

    yazoo::Session::Ending runFile(const std::string& path) {
        FileContents contents = readFile(path);
        if (const auto* error = std::get_if<std::error_code>(&contents))
            return {
                report({ExitStatus::MissingFile, fmt::format("cannot read '{}': {}", path, error->message())}, lines_),
                false};
        return timed([&] { return session_.runFile(path, std::get<std::string>(std::move(contents))); });
    }

    ExitStatus converse() {
        if (::isatty(STDOUT_FILENO) == 1)
            editor_ = LineEditor::open(stop_, [this](std::string_view text) { return session_.complete(text); });
        lines_.endLine();
        lines_.write("Yazoo (Menagerie " MENAGERIE_VERSION "). help() lists the functions; exit or Ctrl-D leaves.\n");
        while (const std::optional<std::string> command = readCommand()) {
            const yazoo::Session::Ending ending = timed([&] { return session_.execute(*command); });
            lines_.endLine();
            if (ending.quits) return ending.status;
        }
        return ExitStatus::Success;
    }

    /// Nothing at the end of input. Ctrl-C starts the command again.
    std::optional<std::string> readCommand() {
        std::optional<std::string> command;
        while (!command || yazoo::isUnfinished(*command)) {
            stop_.clear(StopSignal::kInterrupt);
            stop_.clear(StopSignal::kTimeout);
            const std::optional<std::string> line = readLine(command ? "... " : session_.position() + "> ");
            if (line) {
                command = command ? *command + '\n' + *line : *line;
                continue;
            }
            lines_.write("\n");
            if (!stop_.raised(StopSignal::kInterrupt)) return command;
            command.reset();
        }
        return command;
    }

    std::optional<std::string> readLine(const std::string& prompt) {
        if (!editor_) lines_.write(prompt);
        if (!lines_.flush()) return std::nullopt;
        return editor_ ? editor_->read(prompt) : lines_.readLine();
    }

    const Invocation& invocation_;
    LineKeepingHost lines_;
    StopSignal& stop_;
    Statistics statistics_;
    yazoo::Session session_;
    std::unique_ptr<LineEditor> editor_;
};

}  // namespace

ExitStatus runPrompt(const Invocation& invocation, Host& host, StopSignal& stop) {
    return Prompt(invocation, host, stop).run();
}

}  // namespace menagerie::cli
