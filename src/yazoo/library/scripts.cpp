#include "yazoo/library/scripts.hpp"

#include <fmt/core.h>

#include <array>
#include <filesystem>

#include "support/encoding.hpp"
#include "support/files.hpp"
#include "yazoo/bytecode/listing.hpp"
#include "yazoo/interp/hosting.hpp"
#include "yazoo/interp/lists.hpp"
#include "yazoo/library/building.hpp"
#include "yazoo/library/library_call.hpp"
#include "yazoo/library/revision.hpp"
#include "yazoo/objects/working_memory.hpp"

namespace menagerie::yazoo {
namespace {

/// The file of the first argument, in each of `DirectoryPaths`.
std::vector<std::string> candidatePaths(const LibraryCall& call, std::string_view action) {
    const std::string file = call.fileName(0, action);
    const Value list = call.library.member("DirectoryPaths");
    std::vector<Value> folders;
    if (list.kind == Kind::Composite && !file.starts_with('/')) gatherIndices(call.space, list, folders);
    std::vector<std::string> paths;
    for (const Value& folder : folders) {
        const std::string_view name = folder.kind == Kind::String ? viewOf(folder.read<Text*>()) : "";
        if (folder.kind != Kind::String || name.find('\0') != std::string_view::npos)
            fail(ErrorCode::StringExpected, "DirectoryPaths holds something that is not the name of a folder");
        paths.push_back(std::filesystem::path(name) / file);
    }
    return paths.empty() ? std::vector{file} : paths;
}

/// Tries `attempt` on each path until it gives no error, and returns that path.
template <typename Attempt>
std::string firstThatWorks(const LibraryCall& call, std::string_view action, Attempt attempt) {
    std::error_code problem;
    const std::vector<std::string> paths = candidatePaths(call, action);
    for (const std::string& path : paths) {
        const std::error_code error = attempt(path);
        if (!error) return path;
        if (!problem || problem == std::errc::no_such_file_or_directory) problem = error;
    }
    failOnPath(action, call.string(0), problem.message() + (paths.size() > 1 ? " (tried each of DirectoryPaths)" : ""));
}

std::string findAndRead(const LibraryCall& call, std::string& bytes) {
    return firstThatWorks(call, "read", [&](const std::string& path) {
        FileContents contents = readFile(path, std::min<std::size_t>(kMaxCount, call.space.heap.limit()));
        if (const auto* problem = std::get_if<std::error_code>(&contents)) return *problem;
        bytes = std::get<std::string>(std::move(contents));
        return std::error_code{};
    });
}

Value loadFile(LibraryCall& call) {
    std::string bytes;
    findAndRead(call, bytes);
    return call.ofString(bytes);
}

Value saveFile(LibraryCall& call) {
    firstThatWorks(call, "write", [&](const std::string& path) { return writeFile(path, call.string(1)); });
    return Value::ofVoid();
}

Value runScriptFile(LibraryCall& call) {
    std::string bytes;
    const std::string path = findAndRead(call, bytes);
    Value list = Value::ofVoid();
    if (call.size() > 1) {
        list = Value::ofElement(makeBlank(call.space));
        for (const Value& argument : call.arguments.subspan(1)) addItem(call.space, *list.variable, argument);
    }
    const RootScope root(call.machine, call.size() > 1 ? list.variable : nullptr);
    const LentArguments lent(call.machine, &list);
    try {
        return runFile(call.library, path, std::move(bytes));
    } catch (const CompileFailure& failure) {
        const Diagnostic& fault = failure.diagnostic;
        fail(ErrorCode::ErrorInArgument, fmt::format("{}: compile error {}: {}", printable(describe(fault.location)),
                                                     fault.code.value_or(0), fault.message));
    }
}

Value doIn(LibraryCall& call) {
    const Span object = call.composite(0);
    Revision revision(call.library, object);
    call.runSentencesIn(object);
    revision.removeTokens(true);
    return Value::ofVoid();
}

std::string listingOfBytes(LibraryCall& call, std::string_view bytes) {
    const auto code = verify(bytes, allowanceOf(call.space));
    if (const auto* error = std::get_if<VerifyError>(&code))
        fail(static_cast<ErrorCode>(error->code), fmt::format("word {}: {}", error->word + 1, error->detail));
    const NameTable* names = &call.library.names();
    const auto& compiled = call.environment.lastCompiled;
    if (compiled && compiled->bytes == bytes) names = &compiled->names;
    std::optional<NameTable> given;
    if (call.size() > 1) {
        given = NameTable::fromString(call.string(1));
        if (!given) fail(ErrorCode::ErrorInArgument, fmt::format("the string {} is not a name table", subject(1)));
    }
    return disassemble(std::get<VerifiedCode>(code), given ? &*given : names, allowanceOf(call.space));
}

Value disassembleCode(LibraryCall& call) {
    if (call.data(0).kind != Kind::Composite) return call.ofString(listingOfBytes(call, call.string(0)));
    std::string listing;
    for (Code* code : call.arguments[0].variable->type()->codes) {
        const Braces& braces = bracesOf(code);
        if (braces.script.isInternal) fail(ErrorCode::ErrorInArgument, "it is written in C++, and has no bytecode");
        listing += listingOfBytes(
            call, braces.script.loaded.code.bytes().substr(braces.firstWord() * sizeof(Word),
                                                           (braces.node.end - braces.firstWord()) * sizeof(Word)));
    }
    return call.ofString(listing);
}

constexpr auto kScriptEntries = std::to_array<LibraryEntry>({
    {"Load(file)", "The bytes of a file, from the first of DirectoryPaths that has it.", loadFile, 1, 1},
    {"Save(file, text)", "Writes a file, in the first of DirectoryPaths that takes it.", saveFile, 2, 2},
    defining(LibraryEntry::Defines::Names,
             {"run(file, arguments...)",
              "Runs a script from DirectoryPaths in the workspace. Run again, it replaces what it defined before.",
              runScriptFile, 1, LibraryEntry::kAny}),
    {"do_in(object; sentences)", "Runs the sentences inside the object.", doIn, 1, 1},
    {"disassemble(code [, names])", "The listing of a function, or of a string of bytecode.", disassembleCode, 1, 2},
});

/// The same for every way of writing the file's path.
std::string identityOf(const std::string& file) {
    std::error_code error;
    const std::string canonical = std::filesystem::canonical(file, error);
    return error ? file : canonical;
}

/// `exit` ends only the file that it is in.
bool isEndOfFile(const Library& library, const std::exception_ptr& failure) {
    try {
        std::rethrow_exception(failure);
    } catch (const ScriptError& error) {
        return error.code == ErrorCode::FinishedSignal && !library.isQuitting;
    } catch (...) {
        return false;
    }
}

}  // namespace

Value runFile(Library& library, const std::string& file, std::string bytes) {
    auto compiled = library.compile(SourceText(file, decodeText(std::move(bytes))));
    if (auto* diagnostic = std::get_if<Diagnostic>(&compiled)) throw CompileFailure{std::move(*diagnostic)};
    Script& script = *std::get<Script*>(compiled);
    library.isQuitting = false;

    Variable& workspace = *library.workspace();
    Revision revision(library, {&workspace});
    std::vector<Word>& made = library.madeByFile[identityOf(file)];
    for (const Word id : made) revision.setAside(workspace, id);
    revision.setAsideRedefined(script, library.scope());

    const RestorePoint start(library.machine);
    const auto finish = [&] {
        revision.removeTokens(false);
        made = revision.newMembers();
    };
    Value result = Value::ofVoid();
    try {
        result = heldCopy(runBlock(library.machine, script.whole(), 0, {&workspace}, library.scope()));
    } catch (...) {
        if (!isEndOfFile(library, std::current_exception())) {
            revision.putBack();
            finish();
            throw;
        }
        start.restore();
    }
    finish();
    return result;
}

LibraryEntries scriptEntries() { return kScriptEntries; }

}  // namespace menagerie::yazoo
