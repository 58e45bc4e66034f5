#include "yazoo/runtime/runtime.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <new>
#include <utility>

#include "yazoo/interp/report.hpp"
#include "yazoo/jit/jit.hpp"
#include "yazoo/library/library.hpp"

namespace menagerie::yazoo {
namespace {

/// The command line's arguments, as an array of strings.
Value argumentArray(ObjectSpace& space, const std::vector<std::string>& arguments) {
    if (arguments.empty()) return Value::ofVoid();
    const Type* const string = space.types.basic(Kind::String);
    Variable* const column = space.makeVariable(string, static_cast<std::uint32_t>(arguments.size()), nullptr, true);
    for (std::size_t index = 0; index < arguments.size(); ++index)
        column->text(index) = makeText(space.heap, arguments[index]);
    Variable* const array = space.makeVariable(space.types.blank());
    space.addMember(*array, {0, string, Member::kWide, Kind::String}, {column, 0, column->count});
    return Value::ofElement(array);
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

Runtime::Runtime(RunOptions options, Host& host, StopSignal& signal, Statistics& statistics, bool stressCollector)
    : options_(std::move(options)),
      statistics_(statistics),
      machine_(std::make_unique<Machine>(options_, host, signal, stressCollector)),
      jit_(std::make_unique<jit::Jit>(*machine_, options_.engine, statistics)) {
    machine_->roots.resize(kRootCount);
}

Runtime::~Runtime() = default;

void Runtime::openLibrary() {
    machine_->roots[kLibrary] = makeLibrary(machine_->space, names_);
    machine_->roots[kNamesText] = *allNames();
    machine_->names = &names_;
}

void Runtime::openWorkspace(const Type* type) {
    machine_->outerArguments = argumentArray(machine_->space, options_.arguments);
    machine_->roots[kWorkspace] = machine_->space.makeVariable(type, 1, machine_->roots[kLibrary]);
}

Variable* Runtime::workspace() {
    if (machine_->roots[kWorkspace] == nullptr) {
        openLibrary();
        openWorkspace(machine_->space.types.blank());
    }
    return static_cast<Variable*>(machine_->roots[kWorkspace]);
}

Scope* Runtime::library() {
    static_cast<void>(workspace());
    return static_cast<Scope*>(machine_->roots[kLibrary]);
}

Text** Runtime::allNames() {
    const auto* const scope = static_cast<Scope*>(machine_->roots[kLibrary]);
    const std::optional<Word> id = names_.find("AllNames");
    if (scope == nullptr || !id) return nullptr;
    const std::uint32_t position = scope->object->shape->find(*id);
    if (position == kNoMember) return nullptr;
    const Slot& slot = scope->object->slots[position];
    const bool isString = slot.target != nullptr && slot.target->kind == Kind::String && slot.indices() == 1;
    return isString ? &slot.target->text(slot.offset) : nullptr;
}

const NameTable& Runtime::names() {
    static_cast<void>(workspace());
    // Texts never change, so the same text is the same table.
    Text** const text = allNames();
    if (text == nullptr || *text == machine_->roots[kNamesText]) return names_;
    // A table that gives the present names other IDs would cut every later text off from the workspace.
    std::optional<NameTable> table = NameTable::fromString(viewOf(*text));
    const std::vector<std::string>& known = names_.names();
    if (table && table->tokenCount() >= names_.tokenCount() && table->names().size() >= known.size() &&
        std::equal(known.begin(), known.end(), table->names().begin())) {
        names_ = std::move(*table);
        machine_->roots[kNamesText] = *text;
    }
    return names_;
}

void Runtime::publishNames() {
    if (Text** const text = allNames())
        machine_->roots[kNamesText] = *text = makeText(machine_->space.heap, names_.toString());
}

Word Runtime::intern(std::string_view name) {
    if (const std::optional<Word> id = names().find(name)) return *id;
    const Word id = names_.intern(name);
    publishNames();
    return id;
}

Value Runtime::runMain(LoadedScript loaded) {
    if (loaded.names) {
        names_ = *loaded.names;
        openLibrary();
    }
    Script* const script =
        machine_->space.heap.adopt(std::make_unique<Script>(machine_->environment, std::move(loaded)));
    openWorkspace(script->whole().type());
    return run(*script);
}

std::variant<Script*, Diagnostic> Runtime::compile(SourceText source) {
    const NameTable::Mark before = names().mark();
    auto result = yazoo::compile(source.text(), names_);
    if (const auto* error = std::get_if<CompileError>(&result)) return diagnose(*error, source);
    if (names_.mark().names != before.names || names_.tokenCount() != before.tokens) publishNames();
    auto& compiled = std::get<CompiledScript>(result);
    // Without a table of its own, its messages use the live one.
    LoadedScript loaded{std::get<VerifiedCode>(verify(compiled.bytes)), source.name(), std::nullopt,
                        SourceMap(std::move(source), std::move(compiled.operators))};
    return machine_->space.heap.adopt(std::make_unique<Script>(machine_->environment, std::move(loaded)));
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
    const std::optional<Word> id = names().find(name);
    std::uint32_t hint = 0;
    return id ? search({workspace()}, library(), *id, hint) : Found{};
}

void Runtime::refillSteps() {
    machine_->stepsLeft =
        static_cast<std::int64_t>(std::min<std::uint64_t>(options_.maxSteps.value_or(INT64_MAX), INT64_MAX));
}

Outcome Runtime::describeFailure(const std::exception_ptr& failure) {
    try {
        std::rethrow_exception(failure);
    } catch (const ScriptError& error) {
        return describeError(*machine_, error);
    } catch (const Stopped& stopped) {
        return describeStop(*machine_, stopped.why, options_);
    } catch (const CompileFailure& compileFailure) {
        return {ExitStatus::BadProgram, false, compileFailure.diagnostic};
    } catch (const std::bad_alloc&) {
        return {ExitStatus::LimitReached, false, diagnoseHere(*machine_, "out of memory")};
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
        outcome.diagnostic.message = "out of memory";
    }
    point.restore();
    machine_->assigning = nullptr;
    machine_->space.justCollected = false;
    if (afterStop == AfterStop::Resume) {
        machine_->signal.clear(StopSignal::kInterrupt);
        machine_->signal.clear(StopSignal::kTimeout);
        // What the failed work left behind must not count against the next.
        if (outcome.status == ExitStatus::LimitReached && machine_->top == nullptr) machine_->collect();
    }
    return outcome;
}

ExitStatus Runtime::exitStatus(const Outcome& outcome) const {
    return outcome.succeeded() ? static_cast<ExitStatus>(machine_->environment.exitStatus) : outcome.status;
}

void Runtime::recordCounters() {
    statistics_.counters.emplace_back("collections", machine_->space.collections);
    statistics_.counters.emplace_back("peak heap bytes", machine_->space.heap.peakBytes());
    statistics_.counters.emplace_back("exits from generated code", static_cast<jit::Jit&>(*jit_).exitCount);
}

}  // namespace menagerie::yazoo
