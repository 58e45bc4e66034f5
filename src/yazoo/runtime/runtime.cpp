#include "yazoo/runtime/runtime.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <new>
#include <utility>

#include "support/halt.hpp"
#include "yazoo/interp/report.hpp"
#include "yazoo/jit/jit.hpp"
#include "yazoo/library/building.hpp"

namespace menagerie::yazoo {
namespace {

/// The command line's arguments, as an array of strings.
Value argumentArray(ObjectSpace& space, const std::vector<std::string>& arguments) {
    if (arguments.empty()) return Value::ofVoid();
    return Value::ofElement(makeStringArray(space, std::vector<std::string_view>(arguments.begin(), arguments.end())));
}

Outcome describeError(Machine& machine, const ScriptError& error) {
    if (error.code == ErrorCode::FinishedSignal) return {.exited = true};
    const bool isLimit = error.code == ErrorCode::OutOfMemory && machine.space.heap.limitWasHit();
    Outcome outcome{isLimit ? ExitStatus::LimitReached : ExitStatus::RunTimeError};
    if (machine.top != nullptr) {
        outcome.diagnostic = diagnose(machine, blameFor(machine, error), Severity::Error);
        return outcome;
    }
    // No operator has failed, so there are no operands to name.
    std::string detail = error.detail;
    for (std::size_t mark = 0; (mark = detail.find(kSubjectMark)) != std::string::npos;) {
        const std::size_t space = mark > 0 && detail[mark - 1] == ' ' ? 1 : 0;
        detail.erase(mark - space, space + 2);
    }
    outcome.diagnostic.message = fmt::format("{}{}{}", errorName(error.code), detail.empty() ? "" : ": ", detail);
    outcome.diagnostic.code = static_cast<long>(error.code);
    return outcome;
}

Outcome describeStop(const Machine& machine, Stopped::Why why, const RunOptions& options) {
    std::string message = why == Stopped::Why::Timeout ? "the time limit was reached" : "interrupted";
    if (why == Stopped::Why::Steps)
        message = fmt::format("the limit of {} steps was reached", options.maxSteps.value_or(0));
    return {why == Stopped::Why::Interrupt ? ExitStatus::Interrupted : ExitStatus::LimitReached, false,
            diagnoseHere(machine, message)};
}

}  // namespace

Runtime::Runtime(RunOptions options, Host& host, StopSignal& signal, Statistics& statistics)
    : options_(std::move(options)),
      statistics_(statistics),
      host_(host),
      linker_(host_, options_.sandbox),
      machine_(std::make_unique<Machine>(options_, host_, signal)),
      jit_(std::make_unique<jit::Jit>(*machine_, options_.engine, statistics)),
      library_(*machine_, options_.engine) {
    machine_->environment.routines = &linker_;
    machine_->maxDepth = options_.maxDepth;
}

Runtime::~Runtime() = default;

void Runtime::loadPlugins() {
    for (const std::string& path : options_.plugins) {
        try {
            linker_.loadPlugin(path);
        } catch (const ScriptError& error) {
            const bool exists = ::access(path.c_str(), F_OK) == 0;
            const ExitStatus status = exists ? ExitStatus::BadProgram : ExitStatus::MissingFile;
            throw Refusal{options_.sandbox ? ExitStatus::Usage : status,
                          {Severity::Error, std::nullopt, error.detail, {"menagerie", 0, 0, "", ""}, "", {}}};
        }
    }
}

void Runtime::open(std::optional<NameTable> names, Script* main) {
    machine_->outerArguments = argumentArray(machine_->space, options_.arguments);
    library_.open(std::move(names), main);
    loadPlugins();
}

Library& Runtime::openLibrary() {
    if (library_.workspace() == nullptr) open(NameTable{}, nullptr);
    return library_;
}

Value Runtime::runMain(LoadedScript loaded) {
    // Without a table of its own, its messages use the live one.
    std::optional<NameTable> table = std::exchange(loaded.names, std::nullopt);
    Script* const script =
        machine_->space.heap.adopt(std::make_unique<Script>(machine_->environment, std::move(loaded)));
    open(std::move(table), script);
    return run(*script);
}

Value Runtime::run(Script& script, const Span& self, Scope* path) {
    return runBlock(*machine_, script.whole(), 0, self, path);
}

Value Runtime::runText(SourceText source) {
    auto script = compile(std::move(source));
    if (auto* diagnostic = std::get_if<Diagnostic>(&script)) throw CompileFailure{std::move(*diagnostic)};
    return run(*std::get<Script*>(script));
}

Found Runtime::findGlobal(std::string_view name) {
    const auto find = [&] {
        const std::optional<Word> id = names().find(name);
        std::uint32_t hint = 0;
        return id ? search({workspace()}, library(), *id, hint) : Found{};
    };
    if (const Found found = find()) return found;
    // Only now, as it goes through all the library's names.
    openLibrary().provide(name);
    return find();
}

void Runtime::refillSteps() {
    machine_->stepsLeft =
        static_cast<std::int64_t>(std::min<std::uint64_t>(options_.maxSteps.value_or(INT64_MAX), INT64_MAX));
}

void Runtime::finishRestoring() {
    unrestored_->restore();
    unrestored_.reset();
}

Outcome Runtime::describeFailure(const std::exception_ptr& failure) {
    try {
        std::rethrow_exception(failure);
    } catch (const ScriptError& error) {
        // A misspelt name may be meant for a member that has not been made yet.
        if (error.member && library_.scope() != nullptr) library_.provideAll();
        return describeError(*machine_, error);
    } catch (const Stopped& stopped) {
        return describeStop(*machine_, stopped.why, options_);
    } catch (const CompileFailure& compileFailure) {
        return {ExitStatus::BadProgram, false, compileFailure.diagnostic};
    } catch (const Refusal& refusal) {
        return {refusal.status, false, refusal.diagnostic};
    } catch (const Halt& halt) {
        return {halt.status, false, diagnoseHere(*machine_, halt.message)};
    } catch (const std::bad_alloc&) {
        Outcome outcome{ExitStatus::LimitReached, false, diagnoseHere(*machine_, "out of memory")};
        outcome.diagnostic.code = static_cast<long>(ErrorCode::OutOfMemory);
        return outcome;
    } catch (const std::exception& error) {
        return {ExitStatus::RunTimeError, false, diagnoseHere(*machine_, error.what())};
    } catch (...) {
        return {ExitStatus::RunTimeError, false, diagnoseHere(*machine_, "C++ code threw an exception")};
    }
}

Outcome Runtime::recoverFrom(const std::exception_ptr& failure, const RestorePoint& point, AfterStop afterStop) {
    Outcome outcome;
    try {
        outcome = describeFailure(failure);
    } catch (...) {
        // Even the message could not be made.
        outcome.status = ExitStatus::LimitReached;
        outcome.diagnostic.code = static_cast<long>(ErrorCode::OutOfMemory);
        outcome.diagnostic.message = "out of memory";
    }
    machine_->assigning = nullptr;
    machine_->space.justCollected = false;
    if (afterStop == AfterStop::Resume) {
        machine_->signal.clear(StopSignal::kInterrupt);
        machine_->signal.clear(StopSignal::kTimeout);
    }
    try {
        point.restore();
        // What the failed work left behind must not count against the next.
        const bool isOver = afterStop == AfterStop::Resume && machine_->top == nullptr;
        if (isOver && outcome.status == ExitStatus::LimitReached) machine_->collect();
    } catch (const std::bad_alloc&) {
        if (machine_->top == nullptr && !unrestored_) unrestored_.emplace(point);
    }
    return outcome;
}

ExitStatus Runtime::exitStatus(const Outcome& outcome) const {
    return outcome.succeeded() ? static_cast<ExitStatus>(machine_->environment.exitStatus) : outcome.status;
}

void Runtime::recordCounters() {
    statistics_.counters.emplace_back("collections", machine_->space.collections);
    statistics_.counters.emplace_back("peak heap bytes", machine_->space.heap.peakBytes());
    static_cast<jit::Jit&>(*jit_).recordCounters();
}

}  // namespace menagerie::yazoo
