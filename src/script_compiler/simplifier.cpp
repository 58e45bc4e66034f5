// Each round rewrites the draft by what is known of its variables, and learns from the result for the next round.

#include "script_compiler/simplifier.hpp"

#include <algorithm>
#include <map>
#include <optional>

#include "script_compiler/counted_loops.hpp"

namespace menagerie::script_compiler {
namespace {

void widen(std::optional<Range>& range, Range more) { range = range ? range->joinedWith(more) : more; }

/// Returns whether that changed it.
bool narrow(Range& range, Range found) {
    const Range both{std::max(range.low, found.low), std::min(range.high, found.high)};
    if (both.low > both.high || (both.low == range.low && both.high == range.high)) return false;
    range = both;
    return true;
}

class Round {
public:
    explicit Round(Draft& draft)
        : draft_(draft),
          isRead_(draft.variables.size()),
          stored_(draft.variables.size()),
          lengths_(draft.lists.size()) {}

    /// Returns whether another round could do more.
    bool run() {
        const std::vector<Block*> blocks = draft_.liveBlocks();
        for (const Block* block : blocks) {
            forEachFormula(*block, [&](const Formula& part) {
                if (part.kind() == Kind::Variable) isRead_[part.slot()] = true;
            });
        }
        for (Draft::List& list : draft_.lists) list.isOpenEnded = false;
        for (Block* block : blocks) *block = rewrite(std::move(*block));
        learn();
        return hasChanged_;
    }

private:
    struct Counter {
        Range range;
        Formula last;
    };

    void learn() {
        for (std::size_t slot = 0; Draft::Variable & variable : draft_.variables) {
            std::optional<Range>& found = stored_[slot++];
            if (!variable.isSetFirst || !found) widen(found, Range::only(0));
            if (variable.role != Role::Input && narrow(variable.range, *found)) hasChanged_ = true;
        }
        for (std::size_t slot = 0; Draft::List & list : draft_.lists) {
            std::optional<Range>& found = lengths_[slot++];
            if (list.isGiven || list.role == Role::Input) continue;
            if (!list.isSizedFirst || !found) widen(found, Range::only(0));
            list.capacity = static_cast<std::int32_t>(std::max<std::int64_t>(found->high, 0));
            if (list.isOpenEnded) found->high = outline::kMostItems;
            if (narrow(list.lengths, *found)) hasChanged_ = true;
        }
    }

    [[nodiscard]] Formula refined(const Formula& formula) const {
        return formula.withLeaves([this](const Formula& leaf) {
            const std::size_t slot = leaf.slot();
            if (leaf.kind() == Kind::Length) return Formula::length(slot, draft_.lists[slot].lengths);
            const auto counter = counters_.find(slot);
            return Formula::variable(slot,
                                     counter == counters_.end() ? draft_.variables[slot].range : counter->second.range);
        });
    }

    /// By the limits of the loops around it.
    [[nodiscard]] bool isSurelyAtMost(const Formula& left, const Formula& right) const {
        const auto [base, offset] = left.split();
        if (const auto [otherBase, otherOffset] = right.split(); base.isSameAs(otherBase)) return offset <= otherOffset;
        const auto counter = base.kind() == Kind::Variable ? counters_.find(base.slot()) : counters_.end();
        return counter != counters_.end() && isSurelyAtMost(counter->second.last + offset, right);
    }

    /// What is left to check of the condition of a Require.
    [[nodiscard]] Formula unproven(const Formula& condition) const {
        const std::vector<Formula>& sides = condition.operands();
        if (condition.kind() == Kind::And) return unproven(sides[0]) & unproven(sides[1]);
        if (condition.kind() != Kind::LessOrEqual) return condition;
        if (isSurelyAtMost(sides[0], sides[1])) return 1;
        // The range of `i + 1` is lost if it may wrap, but no valid index does.
        const auto [base, offset] = sides[1].split();
        return sides[0].range().high <= base.range().low + offset ? 1 : condition;
    }

    Block rewrite(Block block) {
        Block result;
        const std::size_t size = block.size();
        for (Statement& statement : block) {
            if (alwaysLeaves(result)) break;
            for (Formula& operand : statement.operands) {
                const Formula before = std::exchange(operand, refined(operand));
                hasChanged_ = hasChanged_ || !operand.isSameAs(before);
            }
            if (isNeeded(statement, result)) result.push_back(std::move(statement));
        }
        hasChanged_ = hasChanged_ || result.size() != size;
        return result;
    }

    /// Rewrites the statement. It may instead add what replaces it to `earlier`.
    bool isNeeded(Statement& statement, Block& earlier) {
        const std::size_t slot = statement.slot;
        switch (statement.kind) {
            case Kind::Set:
                widen(stored_[slot], statement.operands[0].range());
                return (isRead_[slot] || draft_.variables[slot].role == Role::Output) &&
                       !statement.operands[0].isVariable(slot);
            case Kind::Append: draft_.lists[slot].isOpenEnded = true; return true;
            case Kind::Resize: noteResize(slot, statement.operands[0]); return true;
            case Kind::Require: return isNewCheck(statement, earlier);
            case Kind::PrintText:
                if (earlier.empty() || earlier.back().kind != Kind::PrintText) return true;
                earlier.back().text += statement.text;
                return false;
            case Kind::If: return rewriteIf(statement, earlier);
            case Kind::While:
                if (statement.operands[0].is(0)) return false;
                statement.body = rewrite(std::move(statement.body));
                return true;
            case Kind::CountBelow:
            case Kind::CountThrough: return rewriteCountedLoop(statement);
            default: return true;
        }
    }

    void noteResize(std::size_t slot, const Formula& length) {
        Range range = length.range();
        const auto [base, offset] = length.split();
        const bool shrinks = base.kind() == Kind::Length && base.slot() == slot && offset <= 0;
        bool isUnbounded = range.high > outline::kMostItems && !range.isConstant();
        length.forEachPart([&](const Formula& part) {
            if (part.kind() == Kind::Length && part.range().high == outline::kMostItems) isUnbounded = true;
        });
        if (shrinks || isUnbounded) {
            if (!shrinks) draft_.lists[slot].isOpenEnded = true;
            range = Range::only(0);
        }
        widen(lengths_[slot], range);
    }

    bool isNewCheck(Statement& check, const Block& earlier) const {
        constexpr std::ptrdiff_t kFarthestBack = 8;
        Formula& condition = check.operands[0];
        condition = unproven(condition);
        for (auto other = earlier.rbegin(); other != earlier.rend() && other - earlier.rbegin() < kFarthestBack;
             ++other) {
            if (other->kind != Kind::Require) break;
            if (other->operands[0].isSameAs(condition)) return false;
        }
        return condition.range().has(0);
    }

    bool rewriteIf(Statement& statement, Block& earlier) {
        Formula& condition = statement.operands[0];
        if (condition.isConstant()) {
            std::ranges::move(rewrite(std::move(condition.is(0) ? statement.otherwise : statement.body)),
                              std::back_inserter(earlier));
            hasChanged_ = true;
            return false;
        }
        statement.body = rewrite(std::move(statement.body));
        statement.otherwise = rewrite(std::move(statement.otherwise));
        if (statement.body.empty()) {
            condition = negation(condition);
            statement.body.swap(statement.otherwise);
        }
        return !statement.body.empty();
    }

    bool rewriteCountedLoop(Statement& loop) {
        const Range first = loop.operands[0].range();
        const std::int64_t below = loop.kind == Kind::CountBelow ? 1 : 0;
        const std::int64_t highest = loop.operands[1].range().high - below;
        if (first.low > highest) return false;
        counters_[loop.slot] = {{first.low, highest}, loop.operands[1] - below};
        loop.body = rewrite(std::move(loop.body));
        counters_.erase(loop.slot);
        return !loop.body.empty();
    }

    Draft& draft_;
    std::vector<bool> isRead_;
    std::vector<std::optional<Range>> stored_;
    std::vector<std::optional<Range>> lengths_;
    std::map<std::size_t, Counter> counters_;
    bool hasChanged_ = false;
};

}  // namespace

void simplify(Draft& draft) {
    for (Draft::List& list : draft.lists) {
        if (list.isGiven || list.role != Role::Input) continue;
        list.capacity = std::max(draft.usualCapacity, static_cast<std::int32_t>(draft.defaults[list.name].size()));
        list.lengths = {0, list.capacity};
    }
    constexpr int kMostRounds = 16;
    for (int round = 0; round < kMostRounds; ++round) {
        const bool madeLoops = makeCountedLoops(draft);
        if (!Round(draft).run() && !madeLoops) break;
    }
    countFromZero(draft);
}

}  // namespace menagerie::script_compiler
