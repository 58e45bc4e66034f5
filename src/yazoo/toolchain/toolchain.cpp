#include "yazoo/toolchain/toolchain.hpp"

#include <fmt/core.h>

#include <utility>

#include "yazoo/bytecode/hob_file.hpp"
#include "yazoo/bytecode/listing.hpp"
#include "yazoo/check/check.hpp"
#include "yazoo/library/library.hpp"
#include "yazoo/runtime/run.hpp"
#include "yazoo/syntax/parser.hpp"

namespace menagerie::yazoo {
namespace {

constexpr std::size_t kMaxWarnings = 100;

template <typename Value>
std::optional<Value> valueOrReport(std::variant<Value, Diagnostic> result, Host& host) {
    if (auto* value = std::get_if<Value>(&result)) return std::move(*value);
    host.report(std::get<Diagnostic>(result));
    return std::nullopt;
}

void warn(Host& host, ErrorCode code, std::string message, Location location, std::string hint = {}) {
    host.report(
        {Severity::Warning, static_cast<long>(code), std::move(message), std::move(location), std::move(hint), {}});
}

std::optional<LoadedScript> load(ProgramFile file, Host& host, const Allowance& allowance = {}) {
    if (file.form == ProgramForm::Source) {
        return valueOrReport(loadSource(SourceText(std::move(file.name), std::move(file.contents)), allowance), host);
    }
    std::optional<LoadedScript> script = valueOrReport(loadHob(file.name, file.contents, allowance), host);
    if (script && script->code.hadTrailingWords) {
        warn(host, ErrorCode::InaccessibleCode, "inaccessible code: words follow the script's final 0",
             script->locate(script->code.words.size()));
    }
    return script;
}

void reportMistakes(const SourceText& source, LibraryEntries extensions, Host& host) {
    check::LibraryNames libraryNames;
    for (const LibraryEntry* entry : allEntries(extensions)) {
        libraryNames.all.push_back(entry->name());
        if (entry->defines == LibraryEntry::Defines::Members) libraryNames.makingMembers.push_back(entry->name());
        if (entry->defines == LibraryEntry::Defines::Names) libraryNames.makingNames.push_back(entry->name());
    }
    const auto tree = std::get<syntax::Tree>(syntax::parse(source.text()));
    std::vector<check::Finding> findings = check::findMistakes(tree, libraryNames);
    if (findings.size() > kMaxWarnings) {
        findings[kMaxWarnings - 1].hint = fmt::format("{} more warnings are not shown", findings.size() - kMaxWarnings);
        findings.resize(kMaxWarnings);
    }
    for (const check::Finding& finding : findings) {
        warn(host, finding.code, finding.message, source.locate(finding.offset), finding.hint);
    }
}

class YazooToolchain final : public Toolchain {
public:
    explicit YazooToolchain(LibraryEntries extensions) : extensions_(extensions) {}

    ExitStatus run(ProgramFile file, const RunOptions& options, Host& host, StopSignal& stop,
                   Statistics& statistics) const override {
        std::optional<LoadedScript> script =
            load(std::move(file), host, Allowance::forLoading(options.maxMemory, stop));
        if (!script) return ExitStatus::BadProgram;
        return runScript(std::move(*script), options, host, stop, statistics, extensions_);
    }

    std::optional<std::string> compile(ProgramFile file, const CompileOptions& options, Host& host) const override {
        const std::optional<LoadedScript> script = load(std::move(file), host);
        if (!script) return std::nullopt;
        const WordSize size = options.wordSize == bytesIn(WordSize::Narrow) ? WordSize::Narrow : WordSize::Wide;
        return valueOrReport(writeHob(*script, size, options.strip), host);
    }

    std::optional<std::string> disassemble(ProgramFile file, Host& host) const override {
        const std::optional<LoadedScript> script = load(std::move(file), host);
        if (!script) return std::nullopt;
        return yazoo::disassemble(script->code, script->names ? &*script->names : nullptr);
    }

    bool check(ProgramFile file, Host& host) const override {
        if (!load(file, host)) return false;
        if (file.form == ProgramForm::Source)
            reportMistakes(SourceText(std::move(file.name), std::move(file.contents)), extensions_, host);
        return true;
    }

private:
    LibraryEntries extensions_;
};

}  // namespace

std::unique_ptr<Toolchain> makeToolchain(std::span<const LibraryEntry> extensions) {
    return std::make_unique<YazooToolchain>(extensions);
}

}  // namespace menagerie::yazoo
