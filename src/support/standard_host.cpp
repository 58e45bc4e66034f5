#include "support/standard_host.hpp"

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>
#include <tuple>

#include "support/files.hpp"
#include "support/halt.hpp"

namespace menagerie {
namespace {

constexpr std::size_t kBufferSize = std::size_t{32} << 10;
constexpr int kStopCheckMilliseconds = 50;

bool wantsColour(int descriptor) {
    const auto setting = [](const char* name) {
        const char* value = std::getenv(name);
        return std::string_view(value ? value : "");
    };
    return ::isatty(descriptor) == 1 && setting("NO_COLOR").empty() && setting("TERM") != "dumb";
}

}  // namespace

StandardHost::StandardHost(const StopSignal& stop, StandardStreams streams)
    : stop_(stop), streams_(streams), outputIsTerminal_(::isatty(streams.output) == 1) {}

StandardHost::~StandardHost() { flush(); }

bool StandardHost::write(std::string_view bytes) {
    if (outputIsTerminal_ || output_.size() + bytes.size() > kBufferSize) {
        if (flush()) outputError_ = writeAll(streams_.output, bytes);
    } else {
        output_ += bytes;
    }
    return !outputError_;
}

bool StandardHost::flush() {
    if (isFlushing_ != 0) return false;
    isFlushing_ = 1;
    if (!outputError_) outputError_ = writeAll(streams_.output, output_);
    output_.clear();
    isFlushing_ = 0;
    return !outputError_;
}

std::optional<std::string> StandardHost::readLine() {
    std::size_t end = input_.find('\n', inputTaken_);
    while (end == std::string::npos) {
        input_.erase(0, inputTaken_);
        inputTaken_ = 0;
        const std::size_t searched = input_.size();
        checkLineSize(searched, maxMemory_);
        if (readMore()) {
            end = input_.find('\n', searched);
        } else if (input_.empty() || stop_.mustStop()) {
            return std::nullopt;
        } else {
            end = input_.size();
        }
    }
    std::string line = input_.substr(inputTaken_, end - inputTaken_);
    inputTaken_ = std::min(end + 1, input_.size());
    if (line.ends_with('\r')) line.pop_back();
    return line;
}

bool StandardHost::readMore() {
    flush();
    std::array<char, 4096> chunk{};
    while (!stop_.mustStop()) {
        pollfd request{streams_.input, POLLIN, 0};
        if (::poll(&request, 1, kStopCheckMilliseconds) <= 0) continue;
        const ssize_t count = ::read(streams_.input, chunk.data(), chunk.size());
        if (count < 0 && (errno == EINTR || errno == EAGAIN)) continue;
        if (count <= 0) return false;
        input_.append(chunk.data(), count);
        return true;
    }
    return false;
}

void StandardHost::report(const Diagnostic& diagnostic) {
    // Whoever closed the pipe has seen enough, as in `menagerie prog.zoo | head`.
    if (outputError_ == std::errc::broken_pipe) return;
    writeMessage(render(diagnostic, wantsColour(streams_.messages)));
}

void StandardHost::trace(std::string_view line) { writeMessage(std::string(line) + '\n'); }

void StandardHost::writeMessage(std::string_view text) {
    flush();
    std::ignore = writeAll(streams_.messages, text);  // There is nowhere left to complain.
}

}  // namespace menagerie
