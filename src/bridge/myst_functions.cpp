#include <fmt/core.h>

#include "bridge/guest_run.hpp"
#include "myst/assembler.hpp"
#include "myst/listing.hpp"
#include "myst/runner.hpp"
#include "yazoo/library/building.hpp"
#include "yazoo/objects/working_memory.hpp"

namespace menagerie::bridge {
namespace {

myst::Assembly mystAssembly(const yazoo::LibraryCall& call, const SourceText& source) {
    auto assembled = myst::assemble(source, allowanceOf(call.space));
    if (const auto* errors = std::get_if<std::vector<Diagnostic>>(&assembled)) failOnProgram(errors->front());
    return std::get<myst::Assembly>(std::move(assembled));
}

myst::Program mystProgram(const yazoo::LibraryCall& call, std::string_view bytecode) {
    auto loaded = myst::load(bytecode, allowanceOf(call.space));
    if (const auto* refusal = std::get_if<myst::Refusal>(&loaded)) {
        failOnProgram(diagnose(Severity::Error, {}, fmt::format("byte {}: {}", refusal->offset, refusal->message),
                               refusal->hint));
    }
    return std::get<myst::Program>(std::move(loaded));
}

/// Turns Myst's values into Yazoo's, without recursion. An array or a map becomes the set of its items.
class StackCopier {
public:
    explicit StackCopier(const yazoo::LibraryCall& call) : call_(call) {}

    yazoo::Variable* copy(std::span<const myst::Value> stack) {
        yazoo::Variable* const whole = yazoo::makeBlank(call_.space);
        for (open_.emplace_back(whole, stack); !open_.empty();) {
            const auto [set, items] = open_.back();
            open_.pop_back();
            for (const myst::Value& item : items) addItem(call_.space, *set, convert(item));
        }
        return whole;
    }

private:
    yazoo::Value convert(const myst::Value& value) {
        call_.space.checkStop();
        switch (value.kind()) {
            case myst::Kind::Boolean:
            case myst::Kind::Integer: return yazoo::Value::ofInteger(value.asInteger());
            case myst::Kind::Float: return yazoo::Value::ofReal(value.asReal());
            case myst::Kind::Unset:
            case myst::Kind::Nil: return yazoo::Value::ofVoid();
            default: break;
        }
        // What Myst shares stays shared, or a small value could unfold into a huge one.
        const auto [entry, isNew] = made_.try_emplace(value.bits());
        if (isNew && isCollection(value.kind())) {
            entry->second = yazoo::Value::ofElement(yazoo::makeBlank(call_.space));
            open_.emplace_back(entry->second.variable, value.collection().items);
        } else if (isNew) {
            entry->second = call_.ofString(value.bytes());
        }
        return entry->second;
    }

    const yazoo::LibraryCall& call_;
    std::vector<std::pair<yazoo::Variable*, std::span<const myst::Value>>> open_;
    std::unordered_map<std::int64_t, yazoo::Value> made_;
};

std::string_view mystStatus(myst::Status status, bool printedTooMuch) {
    if (status == myst::Status::MemoryLimit || printedTooMuch) return "memory_limit";
    if (status == myst::Status::StepLimit) return "step_limit";
    return status == myst::Status::Finished ? "finished" : "fault";
}

}  // namespace

yazoo::Value assembleMyst(yazoo::LibraryCall& call) {
    return call.ofString(mystAssembly(call, SourceText("", std::string(call.string(0)))).bytecode);
}

yazoo::Value disassembleMyst(yazoo::LibraryCall& call) {
    return call.ofString(myst::listingOf(mystProgram(call, call.string(0)), allowanceOf(call.space)));
}

yazoo::Value runMyst(yazoo::LibraryCall& call) {
    const yazoo::Options options = call.options({{"max_steps", noCount()}});
    const SourceText source("", std::string(call.string(0)));
    const myst::Assembly assembly = mystAssembly(call, source);
    const myst::Program program = mystProgram(call, assembly.bytecode);

    GuestRun run(call, options);
    bool printedTooMuch = false;
    const auto output = [&](std::string_view text) {
        printedTooMuch = !run.print(text);
        return !printedTooMuch;
    };
    myst::Machine machine(program, run.maxMemory(), output, call.space.signal);
    myst::Runner runner(machine, call.library.engine, call.space.signal);
    runner.run(run.maxSteps());

    std::string message;
    if (machine.trouble) message = runner.halt().value_or(Halt{}).message;
    if (machine.trouble && machine.position < assembly.offsets.size())
        message = fmt::format("line {}: {}", source.lineAndColumn(assembly.offsets[machine.position]).first, message);
    yazoo::Variable& result = run.finish(mystStatus(runner.status(), printedTooMuch), message, runner.steps());
    addNamed(call.library, result, "stack", StackCopier(call).copy(std::span(machine.stack).first(machine.depth)));
    return yazoo::Value::ofElement(&result);
}

}  // namespace menagerie::bridge
