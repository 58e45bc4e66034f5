#include <fmt/core.h>
#include <menagerie/yazoo.h>

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <optional>
#include <vector>

#include "embedding/handle.hpp"
#include "embedding/host_function.hpp"
#include "embedding/values.hpp"
#include "support/encoding.hpp"
#include "support/files.hpp"
#include "support/halt.hpp"
#include "support/input_limit.hpp"
#include "support/watchdog.hpp"
#include "yazoo/foreign/c_function.hpp"

namespace menagerie::embedding {
namespace {

using namespace yazoo;

YazooStatus statusOf(ExitStatus status) {
    switch (status) {
        case ExitStatus::Success: return YAZOO_OK;
        case ExitStatus::BadProgram: return YAZOO_COMPILE_ERROR;
        case ExitStatus::MissingFile: return YAZOO_CANNOT_READ;
        case ExitStatus::LimitReached: return YAZOO_LIMIT_REACHED;
        case ExitStatus::Interrupted: return YAZOO_INTERRUPTED;
        default: return YAZOO_ERROR;
    }
}

RunOptions runOptionsOf(const YazooOptions& options) {
    RunOptions run;
    if (options.maxSteps != 0) run.maxSteps = options.maxSteps;
    if (options.maxMemory != 0) run.maxMemory = options.maxMemory;
    if (options.seed != 0) run.seed = options.seed;
    if (options.maxDepth != 0) run.maxDepth = std::min<std::size_t>(options.maxDepth, kLargestMaxDepth);
    run.sandbox = options.sandbox != 0;
    run.engine = options.interpretOnly != 0 ? Engine::Interp : Engine::Auto;
    return run;
}

template <typename Pointer>
Pointer required(Pointer pointer, std::string_view what) {
    if (pointer == nullptr) fail(ErrorCode::ErrorInArgument, fmt::format("the host gave no {}", what));
    return pointer;
}

/// Every way in from C. `work` returns the value for `result`.
template <typename Work>
YazooStatus enter(YazooRuntime* handle, YazooValue* result, Work work) noexcept {
    if (handle == nullptr) return YAZOO_ERROR;
    Machine& machine = handle->runtime.machine();
    const bool isOutermost = machine.top == nullptr;
    if (isOutermost && handle->signal.mustStop()) {
        handle->signal.clear(StopSignal::kInterrupt);
        handle->signal.clear(StopSignal::kTimeout);
    }
    YazooValue exported{};
    Outcome outcome = handle->runtime.protect(
        [&] {
            const Value value = work();
            if (result != nullptr) exported = exportValue(value, handle->resultText);
            // A host that only sets variables gives the collector no other chance. An array that it is about to get
            // must not be freed, though.
            if (exported.kind != YAZOO_ARRAY && isOutermost && machine.space.heap.wantsCollection()) machine.collect();
        },
        isOutermost ? AfterStop::Resume : AfterStop::Stay);
    if (result != nullptr) *result = exported;
    if (!outcome.succeeded()) handle->lastError.set(statusOf(outcome.status), std::move(outcome.diagnostic));
    return statusOf(outcome.status);
}

/// As `enter`, under the time limit.
template <typename Work>
YazooStatus enterScript(YazooRuntime* handle, YazooValue* result, Work work) noexcept {
    return enter(handle, result, [&] {
        std::optional<Watchdog> watchdog;
        if (handle->options.maxSeconds > 0 && handle->runtime.machine().top == nullptr)
            watchdog.emplace(handle->signal, std::chrono::duration<double>(handle->options.maxSeconds));
        return work();
    });
}

template <typename Work>
YazooStatus change(YazooRuntime* handle, Work work) noexcept {
    return enter(handle, nullptr, [&] {
        work(handle->workspace);
        return Value::ofVoid();
    });
}

void defineFunction(YazooRuntime& handle, const std::shared_ptr<NativeFunction>& function) {
    handle.workspace.define(function->name, makeNativeFunction(handle.runtime.machine(), function));
}

InputLimit inputLimitOf(const YazooOptions& options) {
    return {options.maxInput == 0 ? std::nullopt : std::optional(options.maxInput), runOptionsOf(options).maxMemory};
}

SourceText takeSource(const std::string& label, std::string_view text, const InputLimit& limit) {
    if (text.size() > limit.bytes()) throw Halt{ExitStatus::LimitReached, limit.complaint(label)};
    return {label, std::string(text)};
}

SourceText readSource(const std::string& path, const InputLimit& limit) {
    FileContents contents = readFile(path, limit.bytes());
    if (const auto* error = std::get_if<std::error_code>(&contents)) {
        if (*error == std::errc::file_too_large) throw Halt{ExitStatus::LimitReached, limit.complaint(path)};
        Diagnostic diagnostic;
        diagnostic.message = fmt::format("cannot read '{}': {}", path, error->message());
        throw Refusal{ExitStatus::MissingFile, std::move(diagnostic)};
    }
    return {path, decodeText(std::get<std::string>(std::move(contents)))};
}

YazooValue valueOfKind(YazooKind kind) {
    YazooValue value{};
    value.kind = kind;
    return value;
}

}  // namespace

extern "C" {

YazooValue yazooInteger(int64_t integer) {
    YazooValue value = valueOfKind(YAZOO_INTEGER);
    value.integer = integer;
    value.real = static_cast<double>(integer);
    return value;
}

YazooValue yazooReal(double real) {
    YazooValue value = valueOfKind(YAZOO_REAL);
    value.real = real;
    return value;
}

YazooValue yazooString(const char* string) {
    YazooValue value = valueOfKind(string == nullptr ? YAZOO_NOTHING : YAZOO_STRING);
    value.string = string;
    value.count = string == nullptr ? 0 : std::strlen(string);
    return value;
}

YazooValue yazooArray(YazooType type, const void* data, size_t count) {
    YazooValue value = valueOfKind(YAZOO_ARRAY);
    value.type = type;
    value.data = const_cast<void*>(data);
    value.count = count;
    return value;
}

YazooRuntime* yazooCreate(const YazooOptions* options) try {
    constexpr std::size_t kFirstVersionSize = offsetof(YazooOptions, maxDepth);
    YazooOptions own{};
    if (options != nullptr) {
        if (options->size != sizeof own && options->size != kFirstVersionSize) return nullptr;
        std::memcpy(&own, options, options->size);
    }
    return new YazooRuntime(own, runOptionsOf(own));
} catch (...) {
    return nullptr;
}

void yazooDestroy(YazooRuntime* runtime) { delete runtime; }

const YazooError* yazooLastError(const YazooRuntime* runtime) {
    static constexpr YazooError kNoRuntime{YAZOO_ERROR, 0, "there is no runtime", "", 0, 0, "there is no runtime\n"};
    return runtime == nullptr ? &kNoRuntime : &runtime->lastError.view();
}

YazooStatus yazooRun(YazooRuntime* runtime, const char* text, const char* label, YazooValue* result) {
    return enterScript(runtime, result, [&] {
        return runtime->runtime.runText(
            takeSource(label == nullptr ? "<text>" : label, required(text, "text"), inputLimitOf(runtime->options)));
    });
}

YazooStatus yazooRunFile(YazooRuntime* runtime, const char* path, YazooValue* result) {
    return enterScript(runtime, result, [&] {
        return runtime->runtime.runText(readSource(required(path, "path"), inputLimitOf(runtime->options)));
    });
}

YazooStatus yazooCall(YazooRuntime* runtime, const char* name, const YazooValue* arguments, size_t count,
                      YazooValue* result) {
    return enterScript(runtime, result, [&] {
        Machine& machine = runtime->runtime.machine();
        std::vector<Value> values;
        values.reserve(count);
        for (std::size_t index = 0; index < count; ++index)
            values.push_back(importValue(machine.space, required(arguments, "arguments")[index]));
        return callFunction(machine, runtime->workspace.read(required(name, "name")), values);
    });
}

YazooStatus yazooGet(YazooRuntime* runtime, const char* name, YazooValue* result) {
    return enter(runtime, result, [&] { return runtime->workspace.read(required(name, "name")); });
}

YazooStatus yazooSet(YazooRuntime* runtime, const char* name, YazooValue value) {
    return change(runtime, [&](Workspace& workspace) {
        workspace.assign(required(name, "name"), importValue(runtime->runtime.machine().space, value));
    });
}

YazooStatus yazooShare(YazooRuntime* runtime, const char* name, YazooType type, void* data, size_t count) {
    return change(runtime, [&](Workspace& workspace) { workspace.share(required(name, "name"), type, data, count); });
}

YazooStatus yazooUnshare(YazooRuntime* runtime, const void* data) {
    return change(runtime, [&](Workspace& workspace) { workspace.unshare(data); });
}

YazooStatus yazooDefine(YazooRuntime* runtime, const char* name, YazooFunction function, void* context) {
    return change(runtime, [&](Workspace&) {
        defineFunction(*runtime, std::make_shared<HostFunction>(required(name, "name"), *runtime,
                                                                required(function, "function"), context));
    });
}

YazooStatus yazooFail(YazooRuntime* runtime, int64_t code, const char* message) {
    if (runtime == nullptr) return YAZOO_ERROR;
    Diagnostic diagnostic;
    diagnostic.code = code == 0 ? static_cast<long>(ErrorCode::ErrorInArgument) : code;
    try {
        if (message != nullptr) diagnostic.message = message;
    } catch (const std::bad_alloc&) {  // The number still says what has happened.
    }
    runtime->lastError.set(YAZOO_ERROR, std::move(diagnostic));
    return YAZOO_ERROR;
}

YazooStatus yazooDeclare(YazooRuntime* runtime, const char* prototype, void (*function)()) {
    return change(runtime, [&](Workspace&) {
        defineFunction(*runtime, foreign::makeCFunction(foreign::parsePrototype(required(prototype, "prototype")),
                                                        reinterpret_cast<void*>(required(function, "function"))));
    });
}

void yazooInterrupt(YazooRuntime* runtime) {
    if (runtime != nullptr) runtime->signal.raise(StopSignal::kInterrupt);
}

}  // extern "C"

}  // namespace menagerie::embedding
