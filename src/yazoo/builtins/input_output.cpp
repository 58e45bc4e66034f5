#include <fmt/core.h>

#include "support/files.hpp"
#include "yazoo/builtins/builtins.hpp"
#include "yazoo/builtins/format.hpp"
#include "yazoo/objects/copy.hpp"

namespace menagerie::yazoo::builtins {
namespace {

[[noreturn]] void failOnFile(std::string_view action, std::string_view file, std::string_view cause) {
    fail(ErrorCode::IoError, fmt::format("cannot {} {}: {}", action, quoted(file), cause));
}

std::string fileName(const BuiltinCall& call, std::string_view action) {
    std::string name = call.name(0);
    if (call.environment.sandbox) failOnFile(action, name, "the sandbox allows no files");
    if (name.find('\0') != std::string::npos) failOnFile(action, name, "a file name cannot hold a zero byte");
    return name;
}

}  // namespace

void print(const BuiltinCall& call) {
    constexpr int kDigits = 6;
    // A value that cannot be walked fails here, before any of it is shown.
    for (const Value& value : call.arguments) {
        if (value.kind == Kind::Composite) static_cast<void>(byteSize(call.space, value));
    }
    std::string& out = call.environment.scratch;
    out.clear();
    const auto write = [&] {
        if (!call.environment.host.write(out)) fail(ErrorCode::IoError, "the output cannot be written");
        out.clear();
    };
    const Formatter formatter{kDigits, kDigits, true, out, write};
    for (const Value& value : call.arguments) formatter.append(call.space, value);
    write();
}

void input(const BuiltinCall& call) {
    const std::optional<std::string> line = call.environment.host.readLine();
    call.space.checkStop();
    if (!line) fail(ErrorCode::IoError, "there is no more input");
    if (line->find('\0') != std::string::npos) fail(ErrorCode::IoError, "the line of input holds a zero byte");
    call.yieldString(*line);
}

void load(const BuiltinCall& call) {
    const std::string name = fileName(call, "read");
    const FileContents contents = readFile(name, std::min<std::size_t>(kMaxCount, call.space.heap.limit()));
    if (const auto* problem = std::get_if<std::error_code>(&contents)) failOnFile("read", name, problem->message());
    call.yieldString(std::get<std::string>(contents));
}

void save(const BuiltinCall& call) {
    const std::string name = fileName(call, "write");
    call.environment.host.flush();  // The file may be where the output goes.
    if (const std::error_code problem = writeFile(name, call.string(1))) failOnFile("write", name, problem.message());
}

void callRoutine(const BuiltinCall& call) { call.environment.setReal(call.environment.routines->callRoutine(call)); }

}  // namespace menagerie::yazoo::builtins
