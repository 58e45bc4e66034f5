#include "program_file.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <filesystem>
#include <utility>

#include "arguments.hpp"
#include "support/encoding.hpp"
#include "support/files.hpp"
#include "support/input_limit.hpp"

namespace menagerie::cli {

std::string readInput(const std::string& path, const InputLimit& limit) {
    FileContents contents = path == "-" ? readAll(STDIN_FILENO, limit.bytes()) : readFile(path, limit.bytes());
    if (auto* bytes = std::get_if<std::string>(&contents)) return std::move(*bytes);
    const auto error = std::get<std::error_code>(contents);
    if (error == std::errc::file_too_large) throw Failure{ExitStatus::LimitReached, limit.complaint(path)};
    throw Failure{ExitStatus::MissingFile, fmt::format("cannot read '{}': {}", path, error.message()),
                  suggestCommand(path)};
}

Program openProgram(const Invocation& invocation, std::size_t index) {
    const InputLimit limit{invocation.maxInput, invocation.run.maxMemory};
    ProgramFile file;
    const FileKind* kind = invocation.kind;
    if (invocation.inlineScript) {
        file.name = "<inline>";
        file.contents = *invocation.inlineScript;
        if (file.contents.size() > limit.bytes()) throw Failure{ExitStatus::LimitReached, limit.complaint(file.name)};
    } else {
        const std::string& path = invocation.files[index];
        file.name = path == "-" ? "<stdin>" : path;
        file.contents = readInput(path, limit);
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

Program openBeastProgram(Invocation invocation, std::string_view treatment) {
    // A program that does not say what it is counts as assembly.
    if (invocation.kind == nullptr && (invocation.inlineScript || findKindOfPath(invocation.files.front()) == nullptr))
        invocation.kind = findKind("basm");
    Program program = openProgram(invocation);
    if (program.machine == findKind("beast")->machine) return program;
    throw Failure{ExitStatus::Usage, fmt::format("'{}' is a {} program, and only BEAST can be {}", program.file.name,
                                                 program.machine->name, treatment)};
}

bool isSameFile(const std::string& one, const std::string& other) {
    namespace fs = std::filesystem;
    std::error_code error;
    if (one == "-" || other == "-" || (fs::exists(one, error) && !fs::is_regular_file(one, error))) return false;
    if (fs::equivalent(one, other, error)) return true;
    const fs::path path = fs::weakly_canonical(fs::absolute(one, error), error);
    return !error && path == fs::weakly_canonical(fs::absolute(other, error), error);
}

void writeResult(const std::string& path, std::string_view bytes, Host& host) {
    if (path == "-") {
        host.write(bytes);
    } else if (const std::error_code error = writeFile(path, bytes)) {
        throw Failure{ExitStatus::RunTimeError, fmt::format("cannot write '{}': {}", path, error.message())};
    }
}

}  // namespace menagerie::cli
