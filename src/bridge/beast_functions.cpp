#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "beast/assembler.hpp"
#include "beast/lint.hpp"
#include "beast/listing.hpp"
#include "beast/runner.hpp"
#include "bridge/guest_run.hpp"
#include "support/suggest.hpp"
#include "yazoo/library/building.hpp"
#include "yazoo/objects/working_memory.hpp"

namespace menagerie::bridge {
namespace {

using yazoo::ErrorCode;
using yazoo::LibraryCall;

beast::Image beastImage(const LibraryCall& call, const SourceText& source) {
    auto assembled = beast::assemble(source, allowanceOf(call.space));
    if (const auto* errors = std::get_if<std::vector<Diagnostic>>(&assembled)) failOnProgram(errors->front());
    return std::get<beast::Image>(std::move(assembled));
}

beast::Image::NamedSpan spanNamed(const beast::Image& image, std::string_view name) {
    Suggester suggester(name);
    for (const auto& [first, named] : image.names) {
        if (named.name == name) return named;
        suggester.consider(named.name);
    }
    yazoo::fail(ErrorCode::ErrorInArgument, fmt::format("the program has no variable {}{}{}", yazoo::quoted(name),
                                                        suggester.best() ? "; " : "", suggester.hint()));
}

/// The arguments at `argument` are a name or an index, and then a number or a list of them.
void addInput(const LibraryCall& call, std::size_t argument, beast::Image& image) {
    beast::Port port;
    const yazoo::Value& given = call.data(argument + 1);
    for (const yazoo::Value& value : isScalar(given.kind) ? std::vector{given} : call.indices(argument + 1))
        port.values.push_back(beastWord(value, argument + 1));
    const auto count = static_cast<std::int32_t>(port.values.size());
    const bool isNamed = call.data(argument).kind == yazoo::Kind::String;
    const beast::Image::NamedSpan target =
        isNamed ? spanNamed(image, call.string(argument))
                : beast::Image::NamedSpan{{}, {beastWord(call.arguments[argument], argument), count}};
    port.span = target.span;
    port.isList = target.isList;
    if (count > target.room()) {
        yazoo::fail(ErrorCode::MismatchedIndices, fmt::format("argument {} has {} values, but the variable holds {}",
                                                              argument + 2, count, target.room()));
    }
    const std::int64_t end = std::int64_t{port.span.first} + port.span.count;
    const std::size_t memory = std::min<std::size_t>(image.limits().memory, INT32_MAX);
    if (port.span.first < 0 || static_cast<std::size_t>(end) > memory)
        yazoo::fail(ErrorCode::ArgumentOutOfRange,
                    fmt::format("the input {} lies outside the memory", port.span.first));
    image.ports.push_back(std::move(port));
}

class PrintKeeper final : public beast::Environment {
public:
    PrintKeeper(GuestRun& run, beast::Machine& machine) : run_(run), machine_(machine) { machine.environment = this; }

    void printed(std::string& buffer) override {
        machine_.require(run_.print(buffer), beast::Fault::MemoryLimit);
        buffer.clear();
    }

private:
    GuestRun& run_;
    beast::Machine& machine_;
};

std::string_view beastStatus(const beast::RunResult& result) {
    if (result.status == beast::RunStatus::Faulted)
        return result.fault == beast::Fault::MemoryLimit ? "memory_limit" : "fault";
    return result.status == beast::RunStatus::StepLimit ? "step_limit" : "finished";
}

std::string faultMessage(const beast::RunResult& result, const beast::Image& image, const SourceText& source) {
    if (result.status != beast::RunStatus::Faulted) return {};
    const std::string message = beast::describe({result.fault, result.fault_detail}, image);
    const auto after = image.statements.upper_bound(result.fault_address);
    if (after == image.statements.begin()) return message;
    return fmt::format("line {}: {}", source.lineAndColumn(std::prev(after)->second).first, message);
}

/// One that is not declared shows as 0.
yazoo::Variable* namedVariables(const LibraryCall& call, const beast::Image& image, beast::Machine& machine) {
    const auto valueAt = [&](std::int32_t index) {
        const beast::Cell cell = machine.variables.find(index);
        return cell ? *cell.value : 0;
    };
    yazoo::Variable* const variables = yazoo::makeBlank(call.space);
    for (const auto& [first, named] : image.names) {
        if (named.isList) {
            const std::vector<std::int32_t> items = beast::itemsOfList(named.span, machine.variables);
            yazoo::Variable* const list = makeArray(call.space, yazoo::Kind::Slong, items.size());
            std::ranges::copy(items, yazoo::elementsOf<std::int64_t>(*list).begin());
            addNamed(call.library, *variables, named.name, list);
            continue;
        }
        yazoo::Variable* const variable = named.span.isArray
                                              ? makeArray(call.space, yazoo::Kind::Slong, named.span.count)
                                              : call.space.box(yazoo::Value::ofInteger(valueAt(first)));
        for (std::int32_t offset = 0; named.span.isArray && offset < named.span.count; ++offset)
            yazoo::elementsOf<std::int64_t>(*variable)[offset] = valueAt(first + offset);
        addNamed(call.library, *variables, named.name, variable);
    }
    return variables;
}

void addAllVariables(const LibraryCall& call, yazoo::Variable& result, const beast::Variables& variables) {
    yazoo::Variable* const indices = makeArray(call.space, yazoo::Kind::Slong, variables.count());
    yazoo::Variable* const values = makeArray(call.space, yazoo::Kind::Slong, variables.count());
    std::size_t next = 0;
    variables.forEach([&](std::int32_t index, std::int32_t value) {
        yazoo::elementsOf<std::int64_t>(*indices)[next] = index;
        yazoo::elementsOf<std::int64_t>(*values)[next++] = value;
    });
    addNamed(call.library, result, "indices", indices);
    addNamed(call.library, result, "values", values);
}

}  // namespace

std::int32_t beastWord(const yazoo::Value& value, std::size_t argument) {
    const double number = numberOf(value, argument).toReal();
    if (number >= INT32_MIN && number <= INT32_MAX && number == std::trunc(number))
        return static_cast<std::int32_t>(number);
    yazoo::fail(ErrorCode::NumberOutOfRange,
                fmt::format("{} in argument {} is not a whole number of 32 bits", number, argument + 1));
}

yazoo::Value assembleBeast(LibraryCall& call) {
    return call.ofString(beastImage(call, SourceText("", std::string(call.string(0)))).code);
}

yazoo::Value disassembleBeast(LibraryCall& call) {
    return call.ofString(beast::disassemble({std::string(call.string(0))}, allowanceOf(call.space)));
}

yazoo::Value runBeast(LibraryCall& call) {
    const yazoo::Options options = call.options(
        {{"max_steps", noCount()}, {"memory", noCount()}, {"strings", noCount()}, {"string_length", noCount()}});
    if (call.size() % 2 == 0) fail(ErrorCode::WrongNumberOfArguments, "each input needs a name or index, and a value");
    const SourceText source("", std::string(call.string(0)));
    beast::Image image = beastImage(call, source);
    if (const auto count = countOption(options, "memory")) image.limitChoices.memory = count;
    if (const auto count = countOption(options, "strings")) image.limitChoices.strings = count;
    if (const auto count = countOption(options, "string_length")) image.limitChoices.stringLength = count;
    for (std::size_t argument = 1; argument < call.size(); argument += 2) addInput(call, argument, image);

    GuestRun run(call, options);
    beast::Machine machine(image.code, image.limits());
    PrintKeeper keeper(run, machine);
    machine.budget.setLimit(run.maxMemory());
    // Seeded from the script's own source, so that `--seed` makes both repeatable.
    machine.seededSource = beast::RandomSource{std::bit_cast<std::uint64_t>(call.environment.nextRandom())};
    image.connect(machine);
    const beast::Failure failure = machine.takeFailure();
    const beast::RunResult outcome =
        failure ? beast::RunResult{.status = beast::RunStatus::Faulted,
                                   .fault = failure.fault,
                                   .fault_address = -1,
                                   .fault_detail = failure.detail}
                : beast::Runner(machine, call.library.engine, call.space.signal).run(run.maxSteps());

    yazoo::Variable& result = run.finish(beastStatus(outcome), faultMessage(outcome, image, source), outcome.steps);
    addNamed(call.library, result, "return_code", call.space.box(yazoo::Value::ofInteger(machine.returnCode)));
    addNamed(call.library, result, "variables", namedVariables(call, image, machine));
    addAllVariables(call, result, machine.variables);
    return yazoo::Value::ofElement(&result);
}

}  // namespace menagerie::bridge
