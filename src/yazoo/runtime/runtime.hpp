#pragma once

#include <exception>
#include <memory>
#include <optional>
#include <string_view>
#include <variant>

#include "support/statistics.hpp"
#include "yazoo/foreign/linker.hpp"
#include "yazoo/interp/hosting.hpp"
#include "yazoo/library/scripts.hpp"
#include "yazoo/objects/search_path.hpp"

namespace menagerie::yazoo {

/// How some work in a runtime ended.
struct Outcome {
    ExitStatus status = ExitStatus::Success;
    bool exited = false;      ///< The script ran `exit`, which is a success.
    Diagnostic diagnostic{};  ///< Unless it is a success. Nobody has been shown it yet.

    [[nodiscard]] bool succeeded() const { return status == ExitStatus::Success; }
};

/// Thrown when a file that some work needs cannot be used. It becomes the outcome as it is.
struct Refusal {
    ExitStatus status;
    Diagnostic diagnostic;
};

/// What `Runtime::protect` does about an interrupt or a timeout that has ended its work.
enum class AfterStop : std::uint8_t {
    Resume,  ///< Takes it back, so that script code can run again.
    Stay,    ///< Leaves it raised, so that a script further out stops too.
};

/// One workspace with its library, in which any number of texts run one after another.
/// All but `protect` can throw, since they allocate or run code: call them inside it, or inside a native function.
class Runtime {
public:
    Runtime(RunOptions options, Host& host, StopSignal& signal, Statistics& statistics);
    Runtime(const Runtime&) = delete;
    Runtime& operator=(const Runtime&) = delete;
    ~Runtime();

    [[nodiscard]] Machine& machine() { return *machine_; }
    /// Adds names to the library. Nothing may have come before.
    void extendLibrary(LibraryEntries entries) { library_.extend(entries); }
    [[nodiscard]] Library& openLibrary();
    [[nodiscard]] Variable* workspace() { return openLibrary().workspace(); }
    /// The workspace's search path. Null after bare bytecode, which runs without the library.
    [[nodiscard]] Scope* library() { return openLibrary().scope(); }
    /// The table that the library's `AllNames` holds now. Add to it only through `compile` and `intern`.
    [[nodiscard]] const NameTable& names() { return openLibrary().names(); }
    [[nodiscard]] Word intern(std::string_view name) { return openLibrary().intern(name); }

    /// Runs a script that has a name table of its own as the workspace's constructor. Nothing may have come before.
    Value runMain(LoadedScript loaded);
    /// Compiles against `names()`. The script is collected unless it is run, or traced, before any other code runs.
    [[nodiscard]] std::variant<Script*, Diagnostic> compile(SourceText source) {
        return openLibrary().compile(std::move(source));
    }
    /// These return what the script returns, which is good until code runs again.
    Value run(Script& script, const Span& self, Scope* path);
    Value run(Script& script) { return run(script, {workspace()}, library()); }
    /// Throws `CompileFailure` for a text that does not compile.
    Value runText(SourceText source);

    /// The member of the workspace, or else of the library, that has this name.
    [[nodiscard]] Found findGlobal(std::string_view name);

    /// Calls `work`. Whatever it throws becomes the outcome, and the frames are as they were before.
    /// Unless script code is running already, `work` gets the whole allowance of steps.
    template <typename Work>
    [[nodiscard]] Outcome protect(Work&& work, AfterStop afterStop = AfterStop::Resume) {
        const RestorePoint point(*machine_);
        if (machine_->top == nullptr) refillSteps();
        try {
            if (unrestored_ && machine_->top == nullptr) finishRestoring();
            work();
            return {};
        } catch (...) {
            return recoverFrom(std::current_exception(), point, afterStop);
        }
    }

    /// What the process should end with: a success gives way to the status that the script has set.
    [[nodiscard]] ExitStatus exitStatus(const Outcome& outcome) const;
    /// Adds the collector's and the compiler's counters to the statistics.
    void recordCounters();

private:
    void open(std::optional<NameTable> names, Script* main);
    void loadPlugins();
    void refillSteps();
    void finishRestoring();
    [[nodiscard]] Outcome describeFailure(const std::exception_ptr& failure);
    [[nodiscard]] Outcome recoverFrom(const std::exception_ptr& failure, const RestorePoint& point,
                                      AfterStop afterStop);

    const RunOptions options_;
    Statistics& statistics_;
    foreign::OrderedHost host_;
    foreign::Linker linker_;
    std::unique_ptr<Machine> machine_;
    std::unique_ptr<Accelerator> jit_;
    Library library_;
    /// Where to go back to, if even that has run out of memory.
    std::optional<RestorePoint> unrestored_;
};

}  // namespace menagerie::yazoo
