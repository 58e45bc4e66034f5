// The functions of the public header.

#include <fmt/core.h>

#include <cstdio>
#include <limits>

#include "menagerie/myst.hpp"
#include "myst/assembler.hpp"
#include "myst/listing.hpp"
#include "myst/runner.hpp"
#include "support/encoding.hpp"
#include "support/watchdog.hpp"

namespace menagerie::myst {

std::string assemble(std::string_view source, std::string_view name) {
    auto assembled = assemble(SourceText(std::string(name), decodeText(std::string(source))));
    if (auto* assembly = std::get_if<Assembly>(&assembled)) return std::move(assembly->bytecode);
    std::string messages;
    for (const Diagnostic& error : std::get<std::vector<Diagnostic>>(assembled)) messages += render(error, false);
    throw Error(messages);
}

std::string disassemble(std::string_view bytecode) {
    const auto loaded = load(bytecode);
    if (const auto* refusal = std::get_if<Refusal>(&loaded)) {
        throw Error(fmt::format("byte {}: {}", refusal->offset, refusal->message));
    }
    return listingOf(std::get<Program>(loaded));
}

Result run(std::string_view bytecode, const Settings& settings) {
    StopSignal stop;
    const std::stop_callback onRequest(settings.stop, [&stop] { stop.raise(StopSignal::kInterrupt); });
    std::optional<Watchdog> watchdog;
    if (settings.timeout) watchdog.emplace(stop, *settings.timeout);

    std::variant<Program, Refusal> loaded;
    try {
        loaded = load(bytecode, Allowance::forLoading(settings.maxMemory, stop));
    } catch (const Halt& halt) {
        const Status stopped = stop.raised(StopSignal::kInterrupt) ? Status::Interrupted : Status::TimeLimit;
        return {.status = stop.mustStop() ? stopped : Status::MemoryLimit, .message = halt.message};
    }
    if (const auto* refusal = std::get_if<Refusal>(&loaded)) {
        return {.status = Status::Refused, .message = refusal->message, .position = refusal->offset};
    }

    const auto output = [&settings](std::string_view text) {
        if (!settings.output) return text.empty() || std::fwrite(text.data(), 1, text.size(), stdout) == text.size();
        settings.output(text);
        return true;
    };
    Machine machine(std::get<Program>(loaded), settings.maxMemory, output, stop);
    Runner runner(machine, settings.nativeCode ? Engine::Auto : Engine::Interp, stop);
    runner.run(settings.maxSteps.value_or(std::numeric_limits<std::uint64_t>::max()));

    Result result{.steps = runner.steps(), .position = machine.position};
    if (const auto text = runner.status() == Status::Finished ? machine.textOfTop() : std::nullopt) {
        result.text = text->bytes();
        result.value = machine.stack[machine.depth - 1].asLiteral();
    }
    result.status = runner.status();
    if (const std::optional<Halt> halt = runner.halt()) result.message = halt->message;
    return result;
}

}  // namespace menagerie::myst
