#include "exporter/program.hpp"

#include <algorithm>
#include <iterator>
#include <span>
#include <utility>

#include "support/utf8.hpp"

namespace menagerie::exporter {
namespace {

Statements searchAmong(const Expression& value, std::span<const Statement> cases) {
    if (cases.size() == 1) return cases.front().body;
    const std::size_t half = cases.size() / 2;
    Statements search;
    search.push_back(when(make(Op::Less, {value, cases[half].value}), searchAmong(value, cases.first(half)),
                          searchAmong(value, cases.subspan(half))));
    return search;
}

}  // namespace

Expression Program::add(Variable added) {
    variables.push_back(std::move(added));
    return variable(static_cast<std::int32_t>(variables.size() - 1));
}

Statement assign(Expression target, Expression value) { return {Kind::Assign, std::move(value), std::move(target)}; }

Statement when(Expression condition, Statements body, Statements otherwise) {
    return {Kind::If, std::move(condition), {}, std::move(body), std::move(otherwise)};
}

Statement loopWhile(Expression condition, Statements body) {
    return {Kind::While, std::move(condition), {}, std::move(body)};
}

Statement returning(Expression value) { return {Kind::Return, std::move(value)}; }

Statement faultWith(beast::Fault fault, const Expression& detail) {
    if (const auto number = constantOf(detail)) return {.kind = Kind::Fault, .text = beast::describe({fault, *number})};
    // The machine's own wording is cut where it puts the number.
    constexpr std::int32_t kMarker = 123456789;
    const std::string marker = std::to_string(kMarker);
    const std::string message = beast::describe({fault, kMarker});
    const std::size_t position = message.find(marker);
    return {.kind = Kind::Fault,
            .value = detail,
            .text = message.substr(0, position),
            .tail = message.substr(position + marker.size())};
}

Statements printing(std::string_view bytes) {
    Statements prints;
    while (!bytes.empty()) {
        const auto character = utf8::decode(bytes);
        const char32_t code = character ? character->codePoint : 0;
        const bool isText = code == '\t' || code == '\n' || (code >= ' ' && code <= '~') || code >= 0xA0;
        if (!isText) {
            prints.push_back({Kind::PrintByte, constant(static_cast<unsigned char>(bytes.front()))});
        } else {
            if (prints.empty() || prints.back().kind != Kind::PrintText) prints.push_back({Kind::PrintText});
            prints.back().text += bytes.substr(0, character->size);
        }
        bytes.remove_prefix(isText ? character->size : 1);
    }
    return prints;
}

void append(Statements& statements, Statements more) { std::ranges::move(more, std::back_inserter(statements)); }

Statements searchCases(const Expression& value, const Statements& cases) {
    return cases.empty() ? Statements{} : searchAmong(value, cases);
}

bool leaves(const Statements& statements) {
    if (statements.empty()) return false;
    const Statement& last = statements.back();
    return last.kind == Kind::If ? leaves(last.body) && leaves(last.otherwise) : last.kind >= Kind::Break;
}

void forEachStatement(const Statements& statements, const std::function<void(const Statement&)>& visit) {
    for (const Statement& statement : statements) {
        visit(statement);
        forEachStatement(statement.body, visit);
        forEachStatement(statement.otherwise, visit);
    }
}

void forEachRead(const Statement& statement, const std::function<void(const Node&)>& visit) {
    const auto visitAll = [&](const Expression& expression) {
        static_cast<void>(anyNode(expression, [&](const Node& node) { return visit(node), false; }));
    };
    if (statement.value) visitAll(statement.value);
    if (statement.target) std::ranges::for_each(statement.target->operands, visitAll);
    for (const Statement& nested : statement.body) forEachRead(nested, visit);
    for (const Statement& nested : statement.otherwise) forEachRead(nested, visit);
}

void rewriteReads(Statement& statement, const std::function<Expression(const Expression&)>& replace) {
    if (statement.value) statement.value = rewrite(statement.value, replace);
    if (const Expression target = statement.target; target && !target->operands.empty()) {
        statement.target = make(target->op, {rewrite(target->operands[0], replace)}, target->number);
    }
    for (Statement& nested : statement.body) rewriteReads(nested, replace);
    for (Statement& nested : statement.otherwise) rewriteReads(nested, replace);
}

}  // namespace menagerie::exporter
