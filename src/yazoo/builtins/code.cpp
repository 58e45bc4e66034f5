#include <fmt/core.h>

#include "yazoo/builtins/builtins.hpp"
#include "yazoo/bytecode/compiler.hpp"
#include "yazoo/objects/search_path.hpp"
#include "yazoo/objects/walk.hpp"
#include "yazoo/objects/working_memory.hpp"

namespace menagerie::yazoo::builtins {
namespace {

void setOutcome(const Environment& environment, std::int64_t code, std::size_t index) {
    environment.setInteger(RegisterId::ErrorCode, code);
    environment.setInteger(RegisterId::ErrorIndex, static_cast<std::int64_t>(index));
}

/// The search path that `transform` gives its code. `argument` is the one with the list of stops.
Scope* pathFor(const BuiltinCall& call, std::size_t argument) {
    if (argument < call.size() && !call.has(argument)) return nullptr;
    Scope* path = makeScope(call.space, call.self, static_cast<Scope*>(pinPaths(call.space, call.path, call.self)));
    if (argument >= call.size()) return path;
    const std::vector<Span> runs = indexRuns(call.composite(argument));
    for (const Span& run : runs) {
        if (run.variable == nullptr && &run == runs.data()) {
            path = nullptr;
            continue;
        }
        if (run.variable == nullptr) fail(ErrorCode::MemberIsVoid, "only the first stop of a search path may be void");
        if (run.variable->kind != Kind::Composite) {
            fail(ErrorCode::NotComposite,
                 fmt::format("a stop of the search path is {}", describe(run.variable->type())));
        }
        for (std::uint32_t index = 0; index < run.count; ++index)
            path = makeScope(call.space, {run.variable, run.offset + index}, path);
    }
    return path;
}

}  // namespace

void compile(const BuiltinCall& call) {
    const std::string_view source = call.string(0);
    std::optional<NameTable> names = NameTable::fromString(call.size() > 1 ? call.string(1) : "");
    if (call.size() > 2) static_cast<void>(call.text(2));
    if (!names) fail(ErrorCode::ErrorInArgument, fmt::format("the string {} is not a name table", subject(1)));

    auto outcome = yazoo::compile(source, *names, allowanceOf(call.space));
    if (const auto* error = std::get_if<CompileError>(&outcome)) {
        return setOutcome(call.environment, static_cast<std::int64_t>(error->code), error->offset + 1);
    }
    auto& script = std::get<CompiledScript>(outcome);
    if (call.size() > 1) call.store(1, makeText(call.space.heap, names->toString()));
    if (call.size() > 2) call.store(2, makeText(call.space.heap, script.placeMarkers()));
    call.yieldString(script.bytes);
    setOutcome(call.environment, 0, 0);
    call.environment.lastCompiled = {
        std::move(script.bytes), std::move(*names),
        SourceMap(SourceText("<compiled>", std::string(source)), std::move(script.operators))};
}

void transform(const BuiltinCall& call) {
    const std::string_view bytes = call.string(0);
    const bool pathIsSecond = call.size() == 2 && call.arguments[1].kind == Kind::Composite;
    const bool wantsId = !pathIsSecond && call.has(1);
    if (wantsId) static_cast<void>(call.real(1));
    Scope* const path = pathFor(call, pathIsSecond ? 1 : 2);

    auto outcome = verify(bytes, allowanceOf(call.space));
    if (const auto* error = std::get_if<VerifyError>(&outcome))
        return setOutcome(call.environment, error->code, error->word + 1);
    LoadedScript loaded{std::get<VerifiedCode>(std::move(outcome)), "<transformed>", std::nullopt, {}};
    if (const auto& compiled = call.environment.lastCompiled; compiled && compiled->bytes == bytes) {
        loaded.names = compiled->names;
        loaded.sourceMap = compiled->sourceMap;
    }
    Script* const script = call.space.heap.adopt(std::make_unique<Script>(call.environment, std::move(loaded)));
    call.space.setType(call.environment.reg(RegisterId::Composite), script->whole().type(), path);
    if (wantsId) call.store(1, script->id);
    setOutcome(call.environment, 0, 0);
    if (script->loaded.code.hadTrailingWords) {
        call.space.observer.warn({ErrorCode::InaccessibleCode, "there are words after the bytecode's final 0"});
    }
}

void clip(const BuiltinCall& call) {
    for (std::size_t index = 0; index < call.size(); ++index) {
        call.space.clip(*(call.has(index) ? call.composite(index) : call.self).variable);
    }
}

void throwError(const BuiltinCall& call) {
    const std::int64_t code = call.has(0) ? call.integer(0) : 0;
    if (code < 0) fail(ErrorCode::NumberOutOfRange, fmt::format("the error code is {}, and cannot be below 0", code));
    ScriptError error{static_cast<ErrorCode>(code), {}};
    if (call.has(1)) {
        const std::vector<Code*>& codes = call.composite(1).variable->type()->codes;
        if (!codes.empty()) error.blamedCode = codes[0];
    }
    if (call.has(2)) error.blamedIndex = call.integer(2);
    const bool isWarning = call.has(3) && call.real(3) != 0;
    if (code == 0) return;
    if (!isWarning) throw error;  // NOLINT(misc-throw-by-value-catch-by-reference): it is built in steps.
    call.space.observer.warn(error);
}

}  // namespace menagerie::yazoo::builtins
