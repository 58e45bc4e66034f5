#pragma once

#include <csignal>
#include <cstddef>
#include <string>
#include <system_error>

#include "support/host.hpp"
#include "support/stop_signal.hpp"

namespace menagerie {

struct StandardStreams {
    int input = 0;
    int output = 1;
    int messages = 2;
};

/// A host on file descriptors. Output is held back unless it goes to a terminal, but never past a message or a wait
/// for input. The process must ignore SIGPIPE for a closed pipe to show as a failed write.
class StandardHost final : public Host {
public:
    /// `stop` ends a wait for input.
    explicit StandardHost(const StopSignal& stop, StandardStreams streams = {});
    StandardHost(const StandardHost&) = delete;
    StandardHost& operator=(const StandardHost&) = delete;
    ~StandardHost() override;

    bool write(std::string_view bytes) override;
    /// A signal handler that is about to end the process may call this.
    bool flush() override;
    std::optional<std::string> readLine() override;
    void report(const Diagnostic& diagnostic) override;
    void trace(std::string_view line) override;

    /// Makes `readLine` throw a `Halt` for a line that a program with this memory limit could not take in.
    void limitLines(std::optional<std::size_t> maxMemory) { maxMemory_ = maxMemory; }

    /// Why output first failed. Nothing is written after that.
    [[nodiscard]] std::error_code outputError() const { return outputError_; }

private:
    void writeMessage(std::string_view text);
    /// Returns false at the end of input, or if the program is to stop.
    bool readMore();

    const StopSignal& stop_;
    StandardStreams streams_;
    bool outputIsTerminal_;
    std::string output_;
    std::error_code outputError_;
    volatile std::sig_atomic_t isFlushing_ = 0;
    std::optional<std::size_t> maxMemory_;
    std::string input_;
    std::size_t inputTaken_ = 0;
};

}  // namespace menagerie
