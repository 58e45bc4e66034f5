#include "program_file.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <utility>

#include "arguments.hpp"
#include "support/encoding.hpp"
#include "support/files.hpp"

namespace menagerie::cli {
namespace {

/// Far above any real program; it ends the reading of an endless pipe.
constexpr std::size_t kLargestProgram = std::size_t{256} << 20;

std::string readProgram(const std::string& path) {
    FileContents contents = path == "-" ? readAll(STDIN_FILENO, kLargestProgram) : readFile(path, kLargestProgram);
    if (auto* bytes = std::get_if<std::string>(&contents)) return std::move(*bytes);
    const auto error = std::get<std::error_code>(contents);
    throw Failure{error == std::errc::file_too_large ? ExitStatus::LimitReached : ExitStatus::MissingFile,
                  fmt::format("cannot read '{}': {}", path, error.message()), suggestCommand(path)};
}

}  // namespace

Program openProgram(const Invocation& invocation, std::size_t index) {
    ProgramFile file;
    const FileKind* kind = invocation.kind;
    if (invocation.inlineScript) {
        file.name = "<inline>";
        file.contents = *invocation.inlineScript;
    } else {
        const std::string& path = invocation.files[index];
        file.name = path == "-" ? "<stdin>" : path;
        file.contents = readProgram(path);
        if (!kind) kind = findKindOfPath(path);
    }
    if (!kind) kind = &defaultKind();
    if (kind->machine != findKind("beast")->machine && invocation.beast != beast::Options{}) {
        throw Failure{ExitStatus::Usage,
                      fmt::format("'{}' is a {} program, but got options for BEAST", file.name, kind->machine->name),
                      "--memory, --strings, --string-length, --input, --output and --json are BEAST's"};
    }
    file.form = kind->form;
    if (file.form == ProgramForm::Source) file.contents = decodeText(std::move(file.contents));
    return {kind->machine, kind->machine->makeToolchain(invocation), std::move(file)};
}

void writeResult(const std::string& path, std::string_view bytes, Host& host) {
    if (path == "-") {
        host.write(bytes);
    } else if (const std::error_code error = writeFile(path, bytes)) {
        throw Failure{ExitStatus::RunTimeError, fmt::format("cannot write '{}': {}", path, error.message())};
    }
}

}  // namespace menagerie::cli
