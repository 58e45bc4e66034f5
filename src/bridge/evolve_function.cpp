#include <fmt/core.h>

#include "bridge/guest_run.hpp"
#include "menagerie/evolve.hpp"
#include "support/halt.hpp"
#include "yazoo/interp/hosting.hpp"
#include "yazoo/interp/lists.hpp"
#include "yazoo/library/building.hpp"
#include "yazoo/library/revision.hpp"
#include "yazoo/objects/walk.hpp"

namespace menagerie::bridge {
namespace {

/// Reads the columns that one argument of `evolve` holds.
class ColumnReader {
public:
    ColumnReader(yazoo::LibraryCall& call, std::size_t argument, std::string stem)
        : call_(call), argument_(argument), stem_(std::move(stem)) {}

    /// An array, or a set of numbers, is one column. Otherwise each member is one.
    std::vector<evolve::Column> columns() {
        const yazoo::Span whole = call_.composite(argument_);
        const yazoo::Shape& shape = *whole.variable->shape;
        const std::vector<yazoo::Value> parts = indicesOf(whole);
        const std::uint32_t only = yazoo::arrayMember(*whole.variable);
        if (parts.empty() || isScalar(parts[0].kind) ||
            (only != yazoo::kNoMember && nameOf(shape, only).empty() && parts.size() > 1))
            return {column(stem_ + "1", parts)};

        std::vector<evolve::Column> all;
        for (std::uint32_t position = nextVisible(shape, 0); position < shape.size;
             position = nextVisible(shape, position + 1)) {
            const std::string name = nameOf(shape, position);
            const yazoo::Span member = memberBelow(whole, position);
            if (member.variable == nullptr || member.variable->kind != yazoo::Kind::Composite || member.count != 1)
                refuse("an array, or a set of arrays");
            all.push_back(column(name.empty() ? stem_ + std::to_string(all.size() + 1) : name, indicesOf(member)));
        }
        return all;
    }

private:
    evolve::Column column(std::string name, const std::vector<yazoo::Value>& cells) {
        evolve::Column read{std::move(name)};
        for (const yazoo::Value& cell : cells) {
            if (cell.kind == yazoo::Kind::String) {
                const std::string_view text = viewOf(cell.read<yazoo::Text*>());
                reserve(text.size());
                read.cells.emplace_back(std::string(text));
            } else if (cell.kind == yazoo::Kind::Composite) {
                std::vector<std::int32_t> items;
                for (const yazoo::Value& item : indicesOf(cell.span())) items.push_back(beastWord(item, argument_));
                read.cells.emplace_back(std::move(items));
            } else {
                read.cells.emplace_back(beastWord(cell, argument_));
            }
        }
        if (!cells.empty()) read.type = static_cast<evolve::Type>(read.cells[0].index());
        return read;
    }

    std::vector<yazoo::Value> indicesOf(const yazoo::Span& composite) {
        std::vector<yazoo::Value> values;
        gatherIndices(call_.space, yazoo::Value::ofSpan(composite), values);
        reserve(values.size());
        return values;
    }

    /// Cells can share their data, and the search keeps several copies, so these count against the memory limit.
    void reserve(std::size_t items) {
        constexpr std::size_t kBytesPerItem = 64;
        call_.space.checkStop();
        call_.space.heap.requireRoom(bytes_ += kBytesPerItem * items);
    }

    [[nodiscard]] std::string nameOf(const yazoo::Shape& shape, std::uint32_t position) const {
        return std::string(call_.library.nameOf(shape.member(position).id));
    }

    [[noreturn]] void refuse(std::string_view need) const {
        yazoo::fail(yazoo::ErrorCode::TypeMismatch, fmt::format("argument {} must be {}", argument_ + 1, need));
    }

    yazoo::LibraryCall& call_;
    std::size_t argument_;
    std::string stem_;
    std::size_t bytes_ = 0;
};

bool isFunction(const yazoo::Value& value) {
    if (value.kind != yazoo::Kind::Composite) return false;
    const yazoo::Variable& variable = *value.span().variable;
    const std::vector<yazoo::Code*>& codes = variable.type()->codes;
    return yazoo::nativeFunctionOf(variable) != nullptr || (!codes.empty() && bracesOf(codes.back()).blockCount() > 1);
}

/// Calls the script's function with the number of the case, from 1, and the outputs.
evolve::Fitness fitnessOf(yazoo::LibraryCall& call, const yazoo::Value& function) {
    return [&call, function](std::size_t number, std::span<const evolve::Value> outputs) {
        std::vector<yazoo::Value> arguments{yazoo::Value::ofInteger(static_cast<std::int64_t>(number) + 1)};
        for (const evolve::Value& output : outputs)
            arguments.push_back(yazoo::Value::ofInteger(std::get<std::int32_t>(output)));
        const yazoo::Value result = callFunction(call.machine, function, arguments);
        if (result.form == yazoo::Form::Void || !isScalar(result.kind) || result.kind == yazoo::Kind::String)
            yazoo::fail(yazoo::ErrorCode::TypeMismatch, "the fitness function must return a number");
        return numberOf(result, 1).toReal();
    };
}

/// An execution is a step of the script's.
void chargeSteps(yazoo::Machine& machine, std::uint64_t executions) {
    if (machine.countsSteps && (machine.stepsLeft -= static_cast<std::int64_t>(executions)) < 0)
        throw yazoo::Stopped{yazoo::Stopped::Why::Steps};
}

}  // namespace

yazoo::Value evolveProgram(yazoo::LibraryCall& call) {
    constexpr std::uint64_t kMostOutputs = 100;
    const yazoo::Options given = call.options({{"seed", noCount()},
                                               {"threads", noCount()},
                                               {"max_executions", noCount()},
                                               {"max_size", noCount()},
                                               {"seconds", yazoo::Value::ofReal(-1)},
                                               {"outputs", noCount()}});
    evolve::Options options{countOption(given, "seed").value_or(1),
                            call.environment.sandbox ? 1 : countOption(given, "threads").value_or(0),
                            countOption(given, "max_executions")};
    if (given.number("seconds") >= 0) options.seconds = given.number("seconds");
    options.maxSize = countOption(given, "max_size");
    options.onProgress = [&call, charged = std::uint64_t{0}](const evolve::Progress& progress) mutable {
        call.space.checkStop();
        chargeSteps(call.machine, progress.executions - std::exchange(charged, progress.executions));
        return true;
    };

    evolve::Examples examples{ColumnReader(call, 0, "input").columns(), {}};
    const yazoo::Value judge = call.data(1);
    const yazoo::RootScope keptJudge(call.machine, call.composite(1).variable);
    if (isFunction(judge)) {
        options.fitness = fitnessOf(call, judge);
        const std::uint64_t count = countOption(given, "outputs").value_or(1);
        if (count > kMostOutputs)
            yazoo::fail(yazoo::ErrorCode::ArgumentOutOfRange,
                        fmt::format("there can be at most {} outputs", kMostOutputs));
        while (examples.outputs.size() < count)
            examples.outputs.push_back({fmt::format("output{}", examples.outputs.size() + 1)});
    } else {
        examples.outputs = ColumnReader(call, 1, "output").columns();
    }

    evolve::Result found;
    try {
        found = evolve::search(examples, options);
    } catch (const evolve::Error& error) {
        yazoo::fail(yazoo::ErrorCode::ErrorInArgument, error.what());
    }
    yazoo::Variable& result = *yazoo::makeBlank(call.space);
    const auto add = [&](std::string_view name, const yazoo::Value& value) {
        addNamed(call.library, result, name, call.space.box(value));
    };
    add("assembly", call.ofString(found.assembly));
    add("pseudo_code", call.ofString(found.pseudoCode));
    add("instructions", yazoo::Value::ofInteger(static_cast<std::int64_t>(found.instructions)));
    add("errors", yazoo::Value::ofInteger(static_cast<std::int64_t>(found.errors)));
    add("executions", yazoo::Value::ofInteger(static_cast<std::int64_t>(found.executions)));
    add("seconds", yazoo::Value::ofReal(found.seconds));
    return yazoo::Value::ofElement(&result);
}

}  // namespace menagerie::bridge
