#include "script_compiler/counted_loops.hpp"

#include <algorithm>

namespace menagerie::script_compiler {
namespace {

/// The step, if the two statements are shaped as a `for` is.
std::optional<Formula> stepOfLoop(const Statement& start, const Statement& loop) {
    if (start.kind != Kind::Set || loop.kind != Kind::While || loop.body.empty()) return std::nullopt;
    const Statement& last = loop.body.back();
    if (last.kind != Kind::Set || last.slot != start.slot) return std::nullopt;
    const Formula& next = last.operands[0];
    if (const auto [base, offset] = next.split(); base.isVariable(start.slot)) return offset;
    if (next.kind() == Kind::Add && next.operands()[0].isVariable(start.slot)) return next.operands()[1];
    return std::nullopt;
}

class LoopMaker {
public:
    explicit LoopMaker(Draft& draft) : draft_(draft), isOpen_(draft.variables.size()), isOutlived_(isOpen_) {}

    bool run() {
        const std::vector<Block*> blocks = draft_.liveBlocks();
        for (const Block* block : blocks) survey(*block);
        for (Block* block : blocks) convert(*block);
        return hasConverted_;
    }

private:
    [[nodiscard]] Footprint writesBeforeStep(const Statement& loop) const {
        return draft_.writesOf(std::span(loop.body).first(loop.body.size() - 1));
    }

    /// Finds the variables whose values matter outside the loops that count with them.
    void survey(const Block& block) {
        for (std::size_t index = 0; index < block.size(); ++index) {
            const Statement& statement = block[index];
            std::optional<std::size_t> counter;
            if (isCounted(statement.kind)) counter = statement.slot;
            if (index > 0 && stepOfLoop(block[index - 1], statement) &&
                !writesBeforeStep(statement).variables.contains(block[index - 1].slot)) {
                counter = block[index - 1].slot;
            }
            if (counter && isOpen_[*counter]) counter.reset();
            if (counter) isOpen_[*counter] = true;
            for (const Formula& operand : statement.operands) {
                operand.forEachPart([&](const Formula& part) {
                    if (part.kind() == Kind::Variable && !isOpen_[part.slot()]) isOutlived_[part.slot()] = true;
                });
            }
            survey(statement.body);
            survey(statement.otherwise);
            if (counter) isOpen_[*counter] = false;
        }
    }

    bool convertPair(const Statement& start, Statement& loop) const {
        const std::optional<Formula> step = stepOfLoop(start, loop);
        if (!step || step->range().low < 1 || isOutlived_[start.slot] ||
            draft_.variables[start.slot].role != Role::Local) {
            return false;
        }
        const Formula test = loop.operands[0];
        if ((test.kind() != Kind::Less && test.kind() != Kind::LessOrEqual) ||
            !test.operands()[0].isVariable(start.slot)) {
            return false;
        }
        const Footprint writes = draft_.writesOf(loop.body);
        if (writes.affects(test.operands()[1]) || writes.affects(*step)) return false;
        loop.kind = test.kind() == Kind::Less ? Kind::CountBelow : Kind::CountThrough;
        loop.slot = start.slot;
        loop.operands = {start.operands[0], test.operands()[1], *step};
        loop.body.pop_back();
        return true;
    }

    void convert(Block& block) {
        Block result;
        for (Statement& statement : block) {
            if (!result.empty() && convertPair(result.back(), statement)) {
                result.pop_back();
                hasConverted_ = true;
            }
            convert(statement.body);
            convert(statement.otherwise);
            result.push_back(std::move(statement));
        }
        block = std::move(result);
    }

    Draft& draft_;
    std::vector<bool> isOpen_;
    std::vector<bool> isOutlived_;
    bool hasConverted_ = false;
};

void addOneToCounter(Block& block, std::size_t counter) {
    for (Statement& statement : block) {
        for (Formula& operand : statement.operands) {
            operand = operand.withLeaves(
                [&](const Formula& leaf) { return leaf.isVariable(counter) ? Formula::variable(counter) + 1 : leaf; });
        }
        addOneToCounter(statement.body, counter);
        addOneToCounter(statement.otherwise, counter);
    }
}

bool isShorterFromZero(const Statement& loop) {
    if (loop.kind != Kind::CountThrough || !loop.operands[0].is(1)) return false;
    std::ptrdiff_t growth = 0;
    forEachStatement(loop.body, [&](const Statement& statement) {
        for (const Formula& operand : statement.operands) {
            Block shifted{{Kind::PrintNumber, 0, {operand}}};
            addOneToCounter(shifted, loop.slot);
            growth += static_cast<std::ptrdiff_t>(shifted[0].operands[0].size() - operand.size());
        }
    });
    return growth <= 0;
}

void shiftLoops(Block& block) {
    for (Statement& statement : block) {
        if (isShorterFromZero(statement)) {
            addOneToCounter(statement.body, statement.slot);
            statement.kind = Kind::CountBelow;
            statement.operands[0] = 0;
        } else if (statement.kind == Kind::CountThrough && !statement.operands[1].isConstant() &&
                   statement.operands[1].split().second == -1) {
            statement.kind = Kind::CountBelow;
            statement.operands[1] = statement.operands[1] + 1;
        }
        shiftLoops(statement.body);
        shiftLoops(statement.otherwise);
    }
}

}  // namespace

bool makeCountedLoops(Draft& draft) { return LoopMaker(draft).run(); }

void countFromZero(Draft& draft) {
    for (Block* block : draft.liveBlocks()) shiftLoops(*block);
}

}  // namespace menagerie::script_compiler
