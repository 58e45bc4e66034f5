#include "evolve/examples/examples.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "outline/assembly.hpp"
#include "support/diagnostic.hpp"

namespace menagerie::evolve {
namespace {

/// Far more than a search can choose among, and well within what an outline can number.
constexpr std::size_t kMostColumns = 1000;

void requireCells(const Column& column, std::size_t cases) {
    if (column.cells.size() != cases) {
        throw Error(fmt::format("the column \"{}\" has {} cells, but there are {} cases", printable(column.name),
                                column.cells.size(), cases));
    }
    for (std::size_t number = 0; number < cases; ++number) {
        if (column.cells[number].index() != static_cast<std::size_t>(column.type)) {
            throw Error(fmt::format("cell {} of the column \"{}\" is not of the column's type", number,
                                    printable(column.name)));
        }
    }
}

}  // namespace

std::size_t countCases(const Examples& examples) {
    const std::vector<Column>& columns = examples.inputs.empty() ? examples.outputs : examples.inputs;
    return columns.empty() ? 0 : columns.front().cells.size();
}

std::int32_t wordOf(const Value& value) {
    const bool* truth = std::get_if<bool>(&value);
    return truth ? static_cast<std::int32_t>(*truth) : std::get<std::int32_t>(value);
}

Items itemsOf(const Value& value) {
    const auto* items = std::get_if<Items>(&value);
    return items ? *items : Items{wordOf(value)};
}

std::string portName(const std::string& column) { return outline::identifiersFor({&column, 1}).front(); }

std::string distinctPortName(const std::string& column) {
    return fmt::format("{}_{:06x}", portName(column), fingerprint(column) >> 8 & 0xFFFFFF);
}

/// FNV-1a.
std::uint64_t fingerprint(std::string_view bytes, std::uint64_t sofar) {
    for (const char byte : bytes) sofar = (sofar ^ static_cast<unsigned char>(byte)) * 0x100000001B3;
    return sofar;
}

std::string show(const Value& value) {
    if (const bool* truth = std::get_if<bool>(&value)) return *truth ? "true" : "false";
    if (const auto* items = std::get_if<Items>(&value)) return fmt::format("[{}]", fmt::join(*items, " "));
    const auto* text = std::get_if<std::string>(&value);
    if (!text) return std::to_string(wordOf(value));
    std::string spelt;
    for (const char byte : *text) spelt += byte == '\n' ? "\\n" : std::string(1, byte);
    return spelt;
}

void requireUsable(const Examples& examples, bool hasFitness) {
    const std::size_t cases = countCases(examples);
    if (examples.outputs.empty()) throw Error("there is no output");
    if (examples.inputs.empty()) throw Error("there is no input: every column is an output");
    if (cases == 0) throw Error("there are no cases");
    if (examples.inputs.size() + examples.outputs.size() > kMostColumns)
        throw Error(fmt::format("there are more than {} columns", kMostColumns));
    std::set<std::string_view> names;
    for (const std::vector<Column>* columns : {&examples.inputs, &examples.outputs}) {
        for (const Column& column : *columns) {
            if (!names.insert(column.name).second)
                throw Error(fmt::format("two columns are named \"{}\"", printable(column.name)));
        }
    }
    for (const Column& column : examples.inputs) {
        if (column.type == Type::Text) throw Error(fmt::format("the input \"{}\" is text", printable(column.name)));
        requireCells(column, cases);
    }
    for (const Column& column : examples.outputs) {
        if (hasFitness && column.type == Type::Text)
            throw Error(fmt::format("a fitness function cannot judge the text \"{}\"", printable(column.name)));
        if (!hasFitness || !column.cells.empty()) requireCells(column, cases);
    }
}

std::vector<std::pair<std::size_t, std::size_t>> findContradictions(const Examples& examples) {
    const auto precedes = [&examples](std::size_t left, std::size_t right) {
        for (const Column& column : examples.inputs) {
            if (column.cells[left] != column.cells[right]) return column.cells[left] < column.cells[right];
        }
        return false;
    };
    std::map<std::size_t, std::size_t, decltype(precedes)> firstWithInputs(precedes);
    std::vector<std::pair<std::size_t, std::size_t>> pairs;
    for (std::size_t number = 0; number < countCases(examples); ++number) {
        const std::size_t first = firstWithInputs.emplace(number, number).first->second;
        const auto differs = [&](const Column& column) { return column.cells[first] != column.cells[number]; };
        if (std::ranges::any_of(examples.outputs, differs)) pairs.emplace_back(first, number);
    }
    return pairs;
}

}  // namespace menagerie::evolve
