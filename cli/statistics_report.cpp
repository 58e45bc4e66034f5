#include "statistics_report.hpp"

#include <fmt/core.h>

#include <cstdlib>
#include <optional>

#include "support/diagnostic.hpp"
#include "support/files.hpp"

namespace menagerie::cli {
namespace {

/// `getrusage` would count the memory of whichever process started this one.
std::optional<double> peakMegabytes() {
    constexpr std::string_view kLabel = "VmHWM:";
    const FileContents contents = readFile("/proc/self/status");
    const auto* status = std::get_if<std::string>(&contents);
    const std::size_t label = status ? status->find(kLabel) : std::string::npos;
    if (label == std::string::npos) return std::nullopt;
    return std::strtod(status->c_str() + label + kLabel.size(), nullptr) / 1024;
}

std::string describe(const CompilationRecord& record) {
    std::string line = (record.compiled ? "compiled " : "not compiled: ") + record.what;
    if (record.compiled) line += fmt::format(": {} bytes in {:.2f} ms", record.codeBytes, record.seconds * 1000);
    if (!record.reason.empty()) line += fmt::format(" ({})", record.reason);
    return printable(line);
}

}  // namespace

std::vector<std::string> describeRun(const Statistics& statistics, double seconds) {
    std::vector<std::string> lines{fmt::format("time: {:.3f} s", seconds)};
    if (const auto peak = peakMegabytes()) lines.push_back(fmt::format("peak memory: {:.1f} MB", *peak));
    for (const auto& [name, count] : statistics.counters) lines.push_back(fmt::format("{}: {}", name, count));
    for (const CompilationRecord& record : statistics.compilations) lines.push_back(describe(record));
    if (statistics.compilations.empty()) lines.emplace_back("compiled nothing");
    return lines;
}

}  // namespace menagerie::cli
