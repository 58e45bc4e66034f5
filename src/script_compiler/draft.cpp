#include "script_compiler/draft.hpp"

#include <algorithm>

namespace menagerie::script_compiler {

bool Footprint::affects(const Formula& formula) const {
    const Kind kind = formula.kind();
    return (kind == Kind::Variable && variables.contains(formula.slot())) ||
           (kind == Kind::Item && lists.contains(formula.slot())) ||
           (kind == Kind::Length && lengths.contains(formula.slot())) ||
           std::ranges::any_of(formula.operands(), [this](const Formula& operand) { return affects(operand); });
}

Footprint Draft::writesOf(std::span<const Statement> statements) const {
    Footprint writes;
    std::set<std::size_t> called;
    forEachStatement(statements, [&](const Statement& statement) {
        const bool resizes = statement.kind == Kind::Append || statement.kind == Kind::Resize;
        if (statement.kind == Kind::Set || isCounted(statement.kind)) writes.variables.insert(statement.slot);
        if (statement.kind == Kind::Store || resizes) writes.lists.insert(statement.slot);
        if (resizes) writes.lengths.insert(statement.slot);
        if (statement.kind == Kind::Call) called.insert(statement.slot);
    });
    for (const std::size_t routine : called) {
        const Footprint& more = routines[routine].writes;
        writes.variables.insert(more.variables.begin(), more.variables.end());
        writes.lists.insert(more.lists.begin(), more.lists.end());
        writes.lengths.insert(more.lengths.begin(), more.lengths.end());
    }
    return writes;
}

std::vector<std::size_t> Draft::liveRoutines() const {
    std::vector<bool> isCalled(routines.size());
    const auto note = [&](const Statement& statement) {
        if (statement.kind == Kind::Call) isCalled[statement.slot] = true;
    };
    forEachStatement(main, note);
    std::vector<std::size_t> live;
    for (std::size_t index = routines.size(); index-- > 0;) {
        if (!isCalled[index]) continue;
        live.push_back(index);
        forEachStatement(routines[index].code, note);
    }
    std::ranges::reverse(live);
    return live;
}

std::vector<Block*> Draft::liveBlocks() {
    std::vector<Block*> blocks;
    for (const std::size_t index : liveRoutines()) blocks.push_back(&routines[index].code);
    blocks.push_back(&main);
    return blocks;
}

void forEachStatement(std::span<const Statement> statements, const std::function<void(const Statement&)>& visit) {
    for (const Statement& statement : statements) {
        visit(statement);
        forEachStatement(statement.body, visit);
        forEachStatement(statement.otherwise, visit);
    }
}

void forEachFormula(std::span<const Statement> statements, const std::function<void(const Formula&)>& visit) {
    forEachStatement(statements, [&](const Statement& statement) {
        for (const Formula& operand : statement.operands) operand.forEachPart(visit);
    });
}

bool alwaysLeaves(const Block& block) {
    if (block.empty()) return false;
    const Statement& last = block.back();
    if (last.kind == Kind::If) return alwaysLeaves(last.body) && alwaysLeaves(last.otherwise);
    return last.kind == Kind::Return || last.kind == Kind::Stop || last.kind == Kind::Break;
}

}  // namespace menagerie::script_compiler
