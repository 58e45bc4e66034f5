#include "export_command.hpp"

#include <fmt/core.h>

#include <utility>

#include "beast/loaded_file.hpp"
#include "exporter/export.hpp"
#include "program_file.hpp"

namespace menagerie::cli {
namespace {

exporter::Language languageOf(const Invocation& invocation) {
    const std::string& named = invocation.language;
    const std::string& output = invocation.output;
    if (named == "c" || named == "C" || (named.empty() && output.ends_with(".c"))) return exporter::Language::C;
    if (named == "yazoo" || named == "Yazoo" || (named.empty() && output.ends_with(".zoo"))) {
        return exporter::Language::Yazoo;
    }
    throw Failure{ExitStatus::Usage, named.empty() ? "export needs --to c or --to yazoo"
                                                   : fmt::format("--to must be c or yazoo, not '{}'", named)};
}

/// Refuses to write source under a name that says it is something else, or over the program.
void checkExportName(const std::string& output, const std::string& source, exporter::Language language) {
    const bool isC = language == exporter::Language::C;
    const std::string hint = fmt::format("give the output the ending .{}", isC ? "c" : "zoo");
    const FileKind* kind = findKindOfPath(output);
    if (kind != nullptr && (isC || kind != findKind("zoo"))) {
        throw Failure{ExitStatus::Usage,
                      fmt::format("cannot write {} to a .{} file", isC ? "C" : "Yazoo source", kind->ending), hint};
    }
    if (isSameFile(source, output)) {
        throw Failure{ExitStatus::Usage, fmt::format("'{}' is the program itself", output), hint};
    }
}

}  // namespace

ExitStatus exportProgram(const Invocation& invocation, Host& host) {
    const exporter::Language language = languageOf(invocation);
    Program program = openBeastProgram(invocation, "exported");
    const std::string name = program.file.name;
    checkExportName(invocation.output, name, language);

    std::optional<beast::LoadedFile> loaded = beast::LoadedFile::open(std::move(program.file), host);
    if (!loaded) return ExitStatus::BadProgram;
    if (!loaded->apply(invocation.beast, host)) return ExitStatus::Usage;
    const auto source = exportSource(loaded->image(), language, std::filesystem::path(name).filename().string());
    if (const auto* refusal = std::get_if<exporter::Refusal>(&source)) {
        throw Failure{ExitStatus::LimitReached, fmt::format("cannot export '{}': {}", name, refusal->message)};
    }
    writeResult(invocation.output.empty() ? "-" : invocation.output, std::get<std::string>(source), host);
    return ExitStatus::Success;
}

}  // namespace menagerie::cli
