#include "script_compiler/builder.hpp"

#include <fmt/core.h>

namespace menagerie::script_compiler {

void Builder::enter(std::size_t offset) {
    constexpr std::size_t kDeepest = 500;
    if (offsets_.size() == kDeepest) {
        throw Refusal{"this is nested too deeply to compile for BEAST", "split up long chains and deep blocks", offset};
    }
    spend(1);
    offsets_.push_back(offset);
}

void Builder::spend(std::size_t amount) {
    constexpr std::size_t kMostWork = 1'000'000;
    spent_ += amount;
    if (spent_ > kMostWork) refuse("a script as large as this");
}

Block Builder::capture(const Work& work) {
    Block captured;
    Block* const outer = std::exchange(block_, &captured);
    work();
    block_ = outer;
    return captured;
}

void Builder::emit(Statement statement) {
    spend(1 + statement.text.size() / 16);
    for (const Formula& operand : statement.operands) spend(operand.size());
    block_->push_back(std::move(statement));
}

void Builder::emitAll(Block statements) { std::ranges::move(statements, std::back_inserter(*block_)); }

void Builder::require(const Formula& condition, std::string_view problem) {
    if (!condition.range().has(0)) return;
    const std::size_t line = source_.lineAndColumn(offset()).first;
    emit({Kind::Require,
          0,
          {condition},
          fmt::format("{} in line {}", problem.substr(0, outline::kLongestText / 2), line)});
}

void Builder::printText(std::string_view text) {
    if (!text.empty()) emit({Kind::PrintText, 0, {}, std::string(text)});
}

void Builder::branch(const Formula& condition, const Work& whenTrue, const Work& whenFalse) {
    if (condition.isConstant()) return condition.is(0) ? whenFalse() : whenTrue();
    emit({Kind::If, 0, {condition}, {}, capture(whenTrue), capture(whenFalse)});
}

void Builder::repeatWhile(const Formula& condition, const Work& body) {
    emit({Kind::While, 0, {condition}, {}, capture(body)});
}

void Builder::repeat(const Formula& count, const std::function<void(const Formula&)>& body) {
    const Formula counter = temporary("count");
    emit({Kind::CountBelow, counter.slot(), {0, count, 1}, {}, capture([&] { body(counter); })});
}

Formula Builder::addVariable(Draft::Variable variable) {
    draft.variables.push_back(std::move(variable));
    return Formula::variable(draft.variables.size() - 1, draft.variables.back().range);
}

Formula Builder::temporary(const std::string& stem, Range range) {
    const std::size_t number = ++stems_[stem];
    const std::string name = number == 1 ? stem : fmt::format("{}_{}", stem, number);
    return addVariable({.name = name, .isSetFirst = true, .isTemporary = true, .range = range});
}

Formula Builder::pin(const Formula& formula) {
    if (formula.isConstant()) return formula;
    Formula copy = temporary("temp", formula.range());
    set(copy, formula);
    return copy;
}

std::size_t Builder::addRoutine(std::string name, Block code) {
    Footprint writes = draft.writesOf(code);
    spend(writes.variables.size());
    draft.routines.push_back({std::move(name), std::move(code), std::move(writes)});
    return draft.routines.size() - 1;
}

}  // namespace menagerie::script_compiler
