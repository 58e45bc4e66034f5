#pragma once

#include <deque>
#include <string>
#include <utility>
#include <vector>

#include "support/host.hpp"

namespace menagerie::testing {

/// Feeds a program the lines in `input` and keeps all that it gives back.
struct RecordingHost final : Host {
    std::deque<std::string> input;
    std::string output;
    std::vector<Diagnostic> diagnostics;
    std::vector<std::string> traceLines;

    bool write(std::string_view bytes) override {
        output += bytes;
        return true;
    }
    std::optional<std::string> readLine() override {
        if (input.empty()) return std::nullopt;
        std::string line = std::move(input.front());
        input.pop_front();
        return line;
    }
    void report(const Diagnostic& diagnostic) override { diagnostics.push_back(diagnostic); }
    void trace(std::string_view line) override { traceLines.emplace_back(line); }
};

}  // namespace menagerie::testing
