#pragma once

#include <array>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <string_view>
#include <utility>

#include "common/recording_host.hpp"
#include "native/compiler.hpp"
#include "support/files.hpp"
#include "support/toolchain.hpp"
#include "support/watchdog.hpp"

namespace menagerie::testing {

inline constexpr std::array kEngines{Engine::Interp, Engine::Jit, Engine::Auto};

inline bool canCompile() { return native::CodeSpace().available(); }

/// How many seeds a property test tries: the usual number, times MENAGERIE_PROPERTY_SCALE if that is set.
inline std::uint32_t propertyRuns(std::uint32_t usual) {
    const char* const scale = std::getenv("MENAGERIE_PROPERTY_SCALE");
    return usual * (scale == nullptr ? 1 : std::stoul(scale));
}

/// The path is relative to the test's own folder.
inline std::string contentsOf(const std::string& path) { return std::get<std::string>(readFile(path)); }

inline std::string messagesOf(const RecordingHost& host) {
    std::string text;
    for (const Diagnostic& diagnostic : host.diagnostics) text += render(diagnostic, false);
    return text;
}

/// All that a run gives back.
struct Outcome {
    ExitStatus status = ExitStatus::Success;
    std::string output;
    std::string messages;
    std::vector<std::string> trace;
    Statistics statistics;

    [[nodiscard]] std::uint64_t counter(std::string_view name) const {
        for (const auto& [key, value] : statistics.counters) {
            if (key == name) return value;
        }
        return 0;
    }
    [[nodiscard]] std::uint64_t nativeSteps() const { return counter("steps in machine code"); }
    /// What must be the same on every engine.
    [[nodiscard]] std::string summary() const {
        return std::to_string(static_cast<int>(status)) + " after " + std::to_string(counter("steps")) + "\n" + output +
               messages;
    }
};

inline Outcome runFile(const Toolchain& toolchain, ProgramFile file, const RunOptions& options, double seconds = 60) {
    RecordingHost host;
    StopSignal stop;
    const Watchdog watchdog(stop, std::chrono::duration<double>(seconds));
    Outcome outcome;
    outcome.status = toolchain.run(std::move(file), options, host, stop, outcome.statistics);
    outcome.output = std::move(host.output);
    outcome.messages = messagesOf(host);
    outcome.trace = std::move(host.traceLines);
    return outcome;
}

/// The bytecode, or else the messages.
inline std::string compileFile(const Toolchain& toolchain, ProgramFile file) {
    RecordingHost host;
    const auto bytes = toolchain.compile(std::move(file), {}, host);
    return bytes ? *bytes : messagesOf(host);
}

/// The listing, or else the messages.
inline std::string listFile(const Toolchain& toolchain, ProgramFile file) {
    RecordingHost host;
    const auto listing = toolchain.disassemble(std::move(file), host);
    return listing ? *listing : messagesOf(host);
}

/// The first line of each message.
inline std::string checkFile(const Toolchain& toolchain, ProgramFile file) {
    RecordingHost host;
    static_cast<void>(toolchain.check(std::move(file), host));
    std::string lines;
    for (const Diagnostic& diagnostic : host.diagnostics) {
        const std::string text = render(diagnostic, false);
        lines += text.substr(0, text.find('\n') + 1);
    }
    return lines;
}

inline ProgramFile sourceFile(std::string text) { return {"test", ProgramForm::Source, std::move(text)}; }
inline ProgramFile bytecodeFile(std::string bytes) { return {"test", ProgramForm::Bytecode, std::move(bytes)}; }

inline RunOptions on(Engine engine, std::optional<std::uint64_t> maxSteps = {},
                     std::optional<std::size_t> maxMemory = {}) {
    RunOptions options;
    options.engine = engine;
    options.maxSteps = maxSteps;
    options.maxMemory = maxMemory;
    options.seed = 1;
    return options;
}

/// Lets a test write several lines of assembly on one.
inline std::string lines(std::string text) {
    for (char& byte : text) {
        if (byte == ';') byte = '\n';
    }
    return text;
}

inline bool mentions(std::string_view text, std::string_view part) { return text.find(part) != std::string_view::npos; }

}  // namespace menagerie::testing
