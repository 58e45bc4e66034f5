#include "beast/toolchain.hpp"

#include <fmt/format.h>

#include <limits>
#include <set>

#include "beast/lint.hpp"
#include "beast/listing.hpp"
#include "beast/loaded_file.hpp"
#include "beast/runner.hpp"
#include "support/halt.hpp"

namespace menagerie::beast {
namespace {

/// One run of a file.
class Session final : Environment {
public:
    Session(const LoadedFile& file, const RunOptions& options, bool json, Host& host, const StopSignal& stop)
        : file_(file),
          options_(options),
          json_(json),
          host_(host),
          stop_(stop),
          machine_(file.image().code, file.image().limits()),
          runner_(machine_, options.trace ? Engine::Interp : options.engine, stop) {
        machine_.environment = this;
        machine_.budget.setLimit(options.maxMemory.value_or(kDefaultMaxMemory));
        if (options.seed) machine_.seededSource = RandomSource{*options.seed};
    }

    ExitStatus run(Statistics& statistics) {
        const RunResult result = execute();
        statistics.counters.emplace_back("steps", result.steps);
        runner_.loops().report(statistics,
                               [this](auto address) { return file_.placeOf(static_cast<std::int32_t>(address)); });

        if (json_) {
            writeJson(result);
        } else if (result.status == RunStatus::Finished) {
            writeNamedOutputs();
        }
        if (outputFailed_) return ExitStatus::RunTimeError;
        if (result.status == RunStatus::Finished)
            return static_cast<ExitStatus>(static_cast<std::uint8_t>(machine_.returnCode));
        return haltOf(result).report(
            host_, file_.locate(result.status == RunStatus::Faulted ? result.fault_address : machine_.pc));
    }

private:
    RunResult execute() {
        file_.image().connect(machine_);
        if (const Failure failure = machine_.takeFailure())
            return {.status = RunStatus::Faulted, .fault = failure.fault};
        const std::uint64_t maxSteps = options_.maxSteps.value_or(std::numeric_limits<std::uint64_t>::max());
        if (!options_.trace) return runner_.run(maxSteps);

        RunResult result = runner_.run(0);
        while (result.status == RunStatus::StepLimit && result.steps < maxSteps) {
            trace();
            const std::uint64_t earlier = result.steps;
            result = runner_.run(1);
            result.steps += earlier;
        }
        return result;
    }

    /// The next instruction, and what its variables hold before it.
    void trace() {
        Instruction instruction;
        if (decode(machine_.code, machine_.pc, instruction)) return;
        std::string values;
        std::set<std::int32_t> shown;
        for (const Operand operand : operatorOf(instruction.opcode).written) {
            Failure ignored;
            const Cell cell =
                isVariable(operand) ? machine_.variables.resolve(instruction.variable(operand), ignored) : Cell{};
            if (!cell || !shown.insert(cell.index).second) continue;
            values +=
                fmt::format("{} {} = {}", values.empty() ? " #" : ",", file_.image().nameOf(cell.index), *cell.value);
        }
        host_.trace(fmt::format("{}: {:<{}}{}", file_.placeOf(machine_.pc), format(instruction, file_.image()),
                                values.empty() ? 0 : 24, values));
    }

    void printed(std::string& buffer) override {
        if (buffer.empty()) return;
        if (!json_) {
            write(buffer);
            atLineStart_ = buffer.back() == '\n';
        } else if (machine_.require(machine_.budget.grow(kept_, kept_.size() + buffer.size()), Fault::MemoryLimit)) {
            std::ranges::copy(buffer, kept_.end() - std::ssize(buffer));
        }
        buffer.clear();
    }

    void write(std::string_view text) {
        if (outputFailed_ || host_.write(text)) return;
        outputFailed_ = true;
        machine_.terminated = true;
    }

    void writeNamedOutputs() {
        for (const Port& port : file_.image().ports) {
            if (port.behavior != Behavior::Output || port.name.empty()) continue;
            write(fmt::format("{}{} =", std::exchange(atLineStart_, true) ? "" : "\n", port.name));
            if (port.isList) {
                write(fmt::format(" [{}]\n", fmt::join(itemsOfList(port.span, machine_.variables), " ")));
                continue;
            }
            for (std::int32_t offset = 0; offset < port.span.count; ++offset) {
                const Cell cell = machine_.variables.find(port.span.first + offset);
                write(fmt::format("{} {}", offset == 0 ? "" : ",", cell ? std::to_string(*cell.value) : "undeclared"));
            }
            write("\n");
        }
    }

    void writeJson(const RunResult& result) {
        write(fmt::format(R"({{"status": "{}", "steps": {}, "return_code": {}, "printed": ")", statusName(result),
                          result.steps, int{machine_.returnCode}));
        for (const char byte : kept_) write(fmt::format("{:02x}", static_cast<unsigned char>(byte)));
        write(R"(", "variables": {)");
        std::string_view separator;
        machine_.variables.forEach([&](std::int32_t index, std::int32_t value) {
            write(fmt::format(R"({}"{}": {})", std::exchange(separator, ", "), index, value));
        });
        write("}}\n");
    }

    [[nodiscard]] std::string_view statusName(const RunResult& result) const {
        switch (result.status) {
            case RunStatus::Finished: return "finished";
            case RunStatus::StepLimit: return "step_limit";
            case RunStatus::Faulted: return result.fault == Fault::MemoryLimit ? "memory_limit" : "fault";
            case RunStatus::Interrupted: break;
        }
        return stop_.raised(StopSignal::kInterrupt) ? "interrupted" : "time_limit";
    }

    [[nodiscard]] Halt haltOf(const RunResult& result) const {
        if (result.status == RunStatus::StepLimit) return Halt::atStepLimit(result.steps);
        if (result.status == RunStatus::Interrupted) return Halt::bySignal(stop_);
        if (result.fault == Fault::MemoryLimit) return Halt::atMemoryLimit(machine_.budget.limit());
        return {ExitStatus::RunTimeError, describe({result.fault, result.fault_detail}, file_.image()),
                hintFor(result.fault)};
    }

    [[nodiscard]] std::string hintFor(Fault fault) const {
        const Limits& limits = machine_.limits;
        switch (fault) {
            case Fault::VariableOutOfRange:
            case Fault::TooManyVariables: return fmt::format("--memory is {}", limits.memory);
            case Fault::StringOutOfRange: return fmt::format("--strings is {}", limits.strings);
            case Fault::StringTooLong: return fmt::format("--string-length is {}", limits.stringLength);
            case Fault::PrintBufferFull:
                return fmt::format("one instruction prints at most {} bytes", machine_.printLimit);
            default: return {};
        }
    }

    const LoadedFile& file_;
    const RunOptions& options_;
    bool json_;
    Host& host_;
    const StopSignal& stop_;
    Machine machine_;
    Runner runner_;
    std::vector<char> kept_;  ///< What was printed, for the JSON object.
    bool atLineStart_ = true;
    bool outputFailed_ = false;
};

/// The options that stand for the image's directives.
std::string optionsFor(const Image& image) {
    std::string text;
    const Limits limits = image.limits();
    const auto addLimit = [&](std::string_view option, std::size_t limit, std::size_t usual) {
        if (limit != usual) text += fmt::format(" --{}={}", option, limit);
    };
    addLimit("memory", limits.memory, Image::kDefaultLimits.memory);
    addLimit("strings", limits.strings, Image::kDefaultLimits.strings);
    addLimit("string-length", limits.stringLength, Image::kDefaultLimits.stringLength);
    constexpr std::size_t kLongestHint = 400;
    for (const Port& port : image.ports) {
        for (std::int32_t offset = 0; offset < port.span.count; ++offset) {
            if (text.size() > kLongestHint) return text + " ...";
            const std::int32_t index = port.span.first + offset;
            const std::int32_t value = port.valueAt(offset).value_or(0);
            text += port.behavior == Behavior::Input ? fmt::format(" --input={}={}", index, value)
                                                     : fmt::format(" --output={}", index);
        }
    }
    return text;
}

}  // namespace

ExitStatus Toolchain::run(ProgramFile file, const RunOptions& options, Host& host, StopSignal& stop,
                          Statistics& statistics) const {
    std::optional<LoadedFile> loaded =
        LoadedFile::open(std::move(file), host, Allowance::forLoading(options.maxMemory, stop));
    if (!loaded) return ExitStatus::BadProgram;
    if (!loaded->apply(options_, host)) return ExitStatus::Usage;
    return Session(*loaded, options, options_.json, host, stop).run(statistics);
}

std::optional<std::string> Toolchain::compile(ProgramFile file, const CompileOptions& /*options*/, Host& host) const {
    Location wholeFile;
    wholeFile.file = file.name;
    const std::optional<LoadedFile> loaded = LoadedFile::open(std::move(file), host);
    if (!loaded) return std::nullopt;
    if (const std::string needed = optionsFor(loaded->image()); !needed.empty()) {
        host.report(diagnose(Severity::Warning, wholeFile, "bytecode does not keep limits, inputs or outputs",
                             "run it with" + needed));
    }
    return loaded->image().code;
}

std::optional<std::string> Toolchain::disassemble(ProgramFile file, Host& host) const {
    const std::optional<LoadedFile> loaded = LoadedFile::open(std::move(file), host);
    if (!loaded) return std::nullopt;
    return beast::disassemble(loaded->image());
}

bool Toolchain::check(ProgramFile file, Host& host) const {
    std::optional<LoadedFile> loaded = LoadedFile::open(std::move(file), host);
    if (!loaded || !loaded->apply(options_, host)) return false;
    for (const Finding& finding : lint(loaded->image())) {
        host.report(diagnose(Severity::Warning, loaded->locate(finding.address), finding.message));
    }
    return true;
}

}  // namespace menagerie::beast
