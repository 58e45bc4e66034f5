#include "exporter/printer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "exporter/names.hpp"

namespace menagerie::exporter {
namespace {

bool prints(const Routine& routine) {
    return hasStatement(routine.body, Kind::PrintNumber) || hasStatement(routine.body, Kind::PrintByte) ||
           hasStatement(routine.body, Kind::PrintText);
}

bool callsHelper(std::string_view text, std::string_view name) {
    return text.find(fmt::format(" {}(", name)) != std::string_view::npos ||
           text.find(fmt::format("({}(", name)) != std::string_view::npos;
}

}  // namespace

Printer::Printer(const Program& program, std::string_view reserved, std::span<const Helper> helpers)
    : program_(program) {
    std::string words(reserved);
    for (const Helper& helper : helpers) words += fmt::format(" {}", helper.name);
    names_ = identifiersOf(program, words);
    tracksLines_ =
        !program.showOutputs.body.empty() && (prints(program.main) || std::ranges::any_of(program.routines, prints));
}

void Printer::line(std::string_view text) {
    if (!text.empty()) lines_.append(4 * depth_, ' ').append(text);
    lines_ += '\n';
}

void Printer::open(std::string_view text) {
    line(text);
    ++depth_;
}

void Printer::close(std::string_view text) {
    --depth_;
    if (!text.empty()) line(text);
}

std::string Printer::takeLines() { return std::exchange(lines_, {}); }

Printer::Text Printer::use(std::string_view function, const std::vector<std::string>& arguments) {
    used_.emplace(function);
    return {fmt::format("{}({})", function, fmt::join(arguments, ", "))};
}

std::string Printer::helperTexts(std::span<const Helper> helpers) {
    for (auto helper = helpers.rbegin(); helper != helpers.rend(); ++helper) {
        for (const Helper& other : helpers) {
            if (uses(helper->name) && callsHelper(helper->text, other.name)) used_.emplace(other.name);
        }
    }
    std::string texts;
    for (const Helper& helper : helpers) {
        for (std::string_view rest = helper.text; uses(helper.name) && !rest.empty();) {
            const std::string_view next = rest.substr(0, rest.find('\n') + 1);
            if (!next.starts_with('~') || tracksLines_) texts += next.substr(next.starts_with('~') ? 1 : 0);
            rest.remove_prefix(next.size());
        }
    }
    return texts;
}

bool Printer::addsNegative(const Node& node) {
    const std::int32_t number = constantOf(node.operands[1]).value_or(0);
    return node.op == Op::Add && number < 0 && number != INT32_MIN;
}

Printer::Text Printer::sum(const Node& node, const Text& left, const Text& right) {
    if (addsNegative(node)) return {left.within(Binding::Sum) + " - " + right.text.substr(1), Binding::Sum};
    return {left.within(Binding::Sum) + (node.op == Op::Add ? " + " : " - ") + right.within(Binding::Product),
            Binding::Sum};
}

std::vector<std::int32_t> Printer::localsOf(const Routine& routine) const {
    std::vector<std::int32_t> locals;
    for (const std::int32_t number : variablesOf(routine)) {
        if (variableAt(number).scope == Variable::Scope::Local && std::ranges::count(routine.parameters, number) == 0) {
            locals.push_back(number);
        }
    }
    return locals;
}

bool hasStatement(const Statements& statements, Kind kind) {
    bool found = false;
    forEachStatement(statements, [&](const Statement& statement) { found = found || statement.kind == kind; });
    return found;
}

}  // namespace menagerie::exporter
