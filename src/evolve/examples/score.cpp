#include "evolve/examples/score.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "beast/lint.hpp"
#include "beast/runner.hpp"
#include "support/diagnostic.hpp"
#include "support/halt.hpp"

namespace menagerie::evolve {
namespace {

constexpr std::size_t kMostMistakes = 10;
constexpr std::size_t kLongestPrint = std::size_t{1} << 24;

/// Null if the column has none.
auto* findPort(auto& ports, const std::string& column, std::span<const std::string> allColumns = {}) {
    for (const std::string& name : {column, distinctPortName(column), portName(column)}) {
        if (name != column && std::ranges::find(allColumns, name) != allColumns.end()) continue;
        const auto port = std::ranges::find(ports, name, &beast::Port::name);
        if (port != ports.end()) return &*port;
    }
    return static_cast<decltype(ports.data())>(nullptr);
}

bool holdsMany(const beast::Port& port) { return port.isList || port.span.isArray; }

bool mayPrint(const beast::Image& image) {
    using beast::OpCode;
    beast::Instruction instruction;
    for (std::int32_t address = 0; beast::contains(image.code, address); address = instruction.next) {
        if (decode(image.code, address, instruction) || instruction.opcode == OpCode::PrintVariable ||
            instruction.opcode == OpCode::PrintStringFromStringTable ||
            instruction.opcode == OpCode::PrintVariableStringFromStringTable) {
            return true;
        }
    }
    return false;
}

Column readForPort(const ExampleTable& table, std::size_t index, const beast::Port& port) {
    const bool isInput = port.behavior == beast::Behavior::Input;
    Type type = holdsMany(port) ? Type::Vector : table.evidentType(index, !isInput);
    if (!holdsMany(port) && (type == Type::Vector || (isInput && type == Type::Text))) type = Type::Integer;
    Column column = table.read(index, type);
    const auto room = static_cast<std::size_t>(port.span.count - (port.isList ? 1 : 0));
    for (std::size_t row = 0; isInput && type == Type::Vector && row < column.cells.size(); ++row) {
        const std::size_t length = std::get<Items>(column.cells[row]).size();
        if (length <= room) continue;
        throw ErrorAtLine(
            table.lineOf(row),
            fmt::format("row {}: the vector in the column \"{}\" has {} items, but the program's input has room for {}",
                        row + 1, printable(column.name), length, room));
    }
    return column;
}

/// Only an input with a value of its own, or an output without a name, can do without a column.
std::vector<Column> columnsFor(const beast::Image& image, const ExampleTable& table, beast::Behavior behavior) {
    const std::vector<std::string> names = table.names();
    std::map<const beast::Port*, std::size_t> indices;
    for (std::size_t index = 0; index < names.size(); ++index) {
        const beast::Port* const port = findPort(image.ports, names[index], names);
        if (port && !indices.emplace(port, index).second)
            throw ErrorAtLine(0, fmt::format("two columns stand for the program's \"{}\"", port->name));
    }
    const bool isInput = behavior == beast::Behavior::Input;
    std::vector<Column> columns;
    for (const beast::Port& port : image.ports) {
        if (port.behavior != behavior) continue;
        if (const auto found = indices.find(&port); found != indices.end()) {
            columns.push_back(readForPort(table, found->second, port));
        } else if (isInput ? port.values.empty() : !port.name.empty()) {
            throw ErrorAtLine(
                0, fmt::format("there is no column for the program's {} \"{}\"", isInput ? "input" : "output",
                               port.name.empty() ? image.nameOf(port.span.first) : port.name));
        }
    }
    return columns;
}

std::string shortened(const Value& value) {
    constexpr std::size_t kLongest = 60;
    const std::string text = show(value);
    const std::string shown = printable(text.substr(0, kLongest)) + (text.size() > kLongest ? "..." : "");
    return std::holds_alternative<std::string>(value) ? '"' + shown + '"' : shown;
}

class Scorer final : private beast::Environment {
public:
    Scorer(beast::Image image, const Examples& examples, const ScoreOptions& options)
        : image_(std::move(image)),
          examples_(examples),
          options_(options),
          machine_(image_.code, image_.limits()),
          runner_(machine_, options.engine, options.stop ? *options.stop : never_) {
        machine_.environment = this;
        machine_.budget.setLimit(kDefaultMaxMemory);
        for (const Column& column : examples.inputs) inputs_.push_back(findPort(image_.ports, column.name));
        for (const Column& column : examples.outputs) outputs_.push_back(findPort(image_.ports, column.name));
    }

    /// What is wrong with the program's answer to a case; empty if nothing is.
    std::string check(std::size_t number) {
        if (std::string trouble = run(number); !trouble.empty()) return trouble;
        std::vector<Value> found;
        for (std::size_t index = 0; index < outputs_.size(); ++index) found.push_back(output(index));
        if (options_.fitness) {
            const double fitness = options_.fitness(number, found);
            return fitness == 0 ? "" : fmt::format("its fitness is {}", fitness);
        }
        for (std::size_t index = 0; index < found.size(); ++index) {
            const Column& column = examples_.outputs[index];
            Value right = column.cells[number];
            if (auto* text = std::get_if<std::string>(&right)) text->resize(withoutLastBreaks(*text).size());
            if (found[index] == right) continue;
            return fmt::format("{} is {}, but should be {}", printable(column.name), shortened(found[index]),
                               shortened(right));
        }
        return {};
    }

private:
    std::string run(std::size_t number) {
        for (std::size_t index = 0; index < inputs_.size(); ++index) {
            const Value& cell = examples_.inputs[index].cells[number];
            inputs_[index]->values = itemsOf(cell);
        }
        machine_.reset();
        machine_.seededSource = beast::RandomSource{number};
        printed_.clear();
        image_.connect(machine_);
        if (const beast::Failure failure = machine_.takeFailure()) return describe(failure, image_);
        const beast::RunResult result = runner_.run(options_.maxSteps);
        if (result.status == beast::RunStatus::Faulted)
            return "the program faults: " + beast::describe({result.fault, result.fault_detail}, image_);
        if (result.status == beast::RunStatus::Finished) return {};
        return fmt::format("the program has not ended after {} steps", result.steps);
    }

    Value output(std::size_t index) {
        const beast::Port* const port = outputs_[index];
        if (!port) return std::string(withoutLastBreaks(printed_));
        if (port->isList) return itemsOfList(port->span, machine_.variables);
        Items items;
        for (std::int32_t offset = 0; offset < port->span.count; ++offset) {
            const beast::Cell cell = machine_.variables.find(port->span.first + offset);
            items.push_back(cell ? *cell.value : 0);
        }
        const Type type = examples_.outputs[index].type;
        if (type == Type::Vector) return items;
        if (type == Type::Boolean) return items[0] != 0;
        const std::string* const text = type == Type::Text ? machine_.strings.find(items[0]) : nullptr;
        if (text) return std::string(withoutLastBreaks(*text));
        return items[0];
    }

    void printed(std::string& buffer) override {
        if (machine_.require(printed_.size() < kLongestPrint, beast::Fault::PrintBufferFull)) printed_ += buffer;
        buffer.clear();
    }

    beast::Image image_;
    const Examples& examples_;
    const ScoreOptions& options_;
    StopSignal never_;
    beast::Machine machine_;
    beast::Runner runner_;
    std::vector<beast::Port*> inputs_;
    std::vector<beast::Port*> outputs_;
    std::string printed_;
};

}  // namespace

std::vector<Column> inputsFor(const beast::Image& image, const ExampleTable& table) {
    return columnsFor(image, table, beast::Behavior::Input);
}

Examples examplesFor(const beast::Image& image, const ExampleTable& table, std::span<const std::string> targets) {
    Examples examples{inputsFor(image, table), columnsFor(image, table, beast::Behavior::Output)};
    const std::vector<std::string> names = table.names();
    std::vector<std::size_t> spare;
    for (std::size_t index = 0; index < names.size(); ++index) {
        if (!findPort(image.ports, names[index], names)) spare.push_back(index);
    }
    const std::vector<std::size_t> wanted = table.findTargets(targets);
    const auto isUnwanted = [&](std::size_t index) { return !std::ranges::binary_search(wanted, index); };
    if (spare.size() > 1) std::erase_if(spare, isUnwanted);
    if (spare.size() == 1 && mayPrint(image)) {
        examples.outputs.push_back(table.read(spare[0], Type::Text));
    } else if (examples.outputs.empty() || (mayPrint(image) && spare.size() > 1)) {
        throw ErrorAtLine(0, mayPrint(image) ? "it is not clear which column the program prints; name it with --target"
                                             : "the program neither prints nor has a named output");
    }
    return examples;
}

Score score(beast::Image image, const Examples& examples, const ScoreOptions& options) {
    Scorer scorer(std::move(image), examples, options);
    Score result;
    for (; result.cases < countCases(examples) && !(options.stop && options.stop->mustStop()); ++result.cases) {
        std::string mistake = scorer.check(result.cases);
        if (mistake.empty()) continue;
        if (++result.errors <= kMostMistakes) result.firstMistakes.push_back({result.cases, std::move(mistake)});
    }
    return result;
}

}  // namespace menagerie::evolve
