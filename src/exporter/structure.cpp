#include "exporter/structure.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "exporter/nesting.hpp"

namespace menagerie::exporter {
namespace {

constexpr std::size_t kNowhere = SIZE_MAX;
constexpr std::size_t kDeepestRecursion = 400;
/// C99 promises 127 levels of blocks, of which each `if` and each loop takes two.
constexpr std::size_t kDeepestNesting = 60;

using Targets = std::set<std::size_t>;

Statement goTo(std::size_t place) { return assign(variable(kNextPlace), constant(static_cast<std::int32_t>(place))); }
Expression nextIs(std::size_t place) {
    return make(Op::Equal, {variable(kNextPlace), constant(static_cast<std::int32_t>(place))});
}

std::size_t depthOf(const Statements& statements) {
    std::size_t depth = 0;
    for (const Statement& it : statements) depth = std::max({depth, depthOf(it.body) + 1, depthOf(it.otherwise) + 1});
    return depth;
}

bool isBreakIf(const Statement& statement) {
    return statement.kind == Kind::If && statement.otherwise.empty() && statement.body.size() == 1 &&
           statement.body[0].kind == Kind::Break;
}

/// An If in its plainest form: what follows a branch that leaves needs no `else`.
void appendBranch(Statements& statements, Expression condition, Statements first, Statements second) {
    if (first.empty() || (leaves(second) && (!leaves(first) || second.size() < first.size()))) {
        std::swap(first, second);
        condition = opposite(condition);
    }
    if (first.empty() && condition->isPure) return;
    Statements rest = leaves(first) ? std::exchange(second, {}) : Statements{};
    statements.push_back(when(std::move(condition), std::move(first), std::move(second)));
    append(statements, std::move(rest));
}

/// A block is never number 0 when it is jumped to, so 0 in `kNextPlace` means that nothing is being skipped.
class Structurer {
public:
    Structurer(const Flow& flow, std::vector<Nesting> nestings, bool mayContinue)
        : flow_(flow),
          nestings_(std::move(nestings)),
          mayContinue_(mayContinue),
          loopAround_(flow.blocks.size()),
          isWanted_(flow.blocks.size()) {}

    std::optional<Statements> run() {
        Loop outside;
        Targets skipping;
        Statements statements = sequence(0, {kNowhere, &outside}, skipping);
        if (isTooDeep_ || depthOf(statements) > kDeepestNesting) return std::nullopt;
        return statements;
    }

private:
    struct Loop {
        std::size_t head = kNowhere;
        std::size_t exit = kNowhere;  ///< Where `break` leads.
        Targets farExits{};
        bool continues = false;
    };
    struct Place {
        std::size_t onward;  ///< Where running off the end leads.
        Loop* loop;
        std::size_t depth = 0;
    };
    /// The blocks that are still to be placed in a sequence, the next one last.
    using Queue = std::vector<std::size_t>;

    /// `first` and all that it lists. `skipping` gets the later blocks that control may be on its way to.
    Statements sequence(std::size_t first, Place place, Targets& skipping) {
        Statements statements;
        isTooDeep_ = isTooDeep_ || ++place.depth > kDeepestRecursion;
        Targets ahead;
        for (Queue queue{first}; !queue.empty() && !isTooDeep_;) {
            const std::size_t block = queue.back();
            queue.pop_back();
            if (nestings_[block].isListed && !isWanted_[block]) continue;
            arriveAt(block, ahead, statements);
            const bool isGuarded = !ahead.empty();
            Statements part = nestings_[block].isLoopHead && block != place.loop->head
                                  ? loop(block, queue, place, ahead)
                                  : plainBlock(block, queue, place, ahead);
            if (isGuarded) {
                appendBranch(statements, nextIs(0), std::move(part), {});
            } else {
                append(statements, std::move(part));
            }
        }
        skipping.merge(ahead);
        return statements;
    }

    static void arriveAt(std::size_t block, Targets& ahead, Statements& statements) {
        if (ahead.erase(block) != 0) statements.push_back(ahead.empty() ? goTo(0) : when(nextIs(block), {goTo(0)}));
    }

    /// Returns the place for what comes before the blocks.
    Place enqueue(const std::vector<std::size_t>& blocks, Queue& queue, Place place) {
        for (const std::size_t block : blocks) loopAround_[block] = place.loop->head;
        queue.insert(queue.end(), blocks.rbegin(), blocks.rend());
        if (!queue.empty()) place.onward = queue.back();
        return place;
    }

    Statements loop(std::size_t head, Queue& queue, Place place, Targets& skipping) {
        Loop inner{head, enqueue(nestings_[head].afterLoop, queue, place).onward};
        loopAround_[head] = head;
        nestings_[head].isListed = isWanted_[head] = true;
        Targets ahead;
        Statements body = sequence(head, {head, &inner, place.depth}, ahead);
        arriveAt(head, ahead, body);

        Statement result = loopWhile(constant(1), {});
        if (!body.empty() && isBreakIf(body.front())) {
            result.value = opposite(body.front().value);
            body.erase(body.begin());
        } else if (!body.empty() && isBreakIf(body.back()) && !inner.continues) {
            result = {Kind::DoWhile, opposite(body.back().value)};
            body.pop_back();
        }
        result.body = std::move(body);
        Statements statements;
        statements.push_back(std::move(result));
        for (const std::size_t target : inner.farExits) {
            const bool isFarther = loopAround_[target] != place.loop->head;
            (isFarther ? place.loop->farExits : skipping).insert(target);
            if (isFarther) statements.push_back(when(nextIs(target), {{Kind::Break}}));
        }
        return statements;
    }

    Statements plainBlock(std::size_t number, Queue& queue, Place place, Targets& skipping) {
        const Block& block = flow_.blocks[number];
        place = enqueue(nestings_[number].followers, queue, place);
        Statements statements = block.statements;
        if (block.successors.empty()) return statements;
        std::size_t first = block.successors.front();
        std::size_t second = block.successors.back();
        if (Expression condition = block.condition) {
            const auto key = [&](std::size_t it) { return std::pair(!endsInPlace(it), flow_.blocks[it].address); };
            if (key(second) < key(first)) {
                std::swap(first, second);
                condition = opposite(condition);
            }
            Statements ifSo = jump(first, place, skipping);
            if (!endsInPlace(first)) {
                appendBranch(statements, condition, std::move(ifSo), jump(second, place, skipping));
                return statements;
            }
            appendBranch(statements, condition, std::move(ifSo), {});
        }
        // Going on in the same sequence keeps a long program from using up the stack.
        if (nestings_[second].isListed) {
            append(statements, jump(second, place, skipping));
        } else {
            queue.push_back(second);
        }
        return statements;
    }

    [[nodiscard]] bool endsInPlace(std::size_t block) const {
        return !nestings_[block].isListed && flow_.blocks[block].successors.empty();
    }

    Statements jump(std::size_t target, Place place, Targets& skipping) {
        if (!nestings_[target].isListed) return sequence(target, place, skipping);
        Loop& around = *place.loop;
        const bool isNear = target == place.onward || target == around.exit;
        if (!isNear && isShortEnding(flow_.blocks[target])) return flow_.blocks[target].statements;
        isWanted_[target] = true;
        if (target == place.onward) return {};
        if (target == around.exit) return {{Kind::Break}};
        if (target == around.head && mayContinue_) {
            around.continues = true;
            return {{Kind::Continue}};
        }
        const bool isInside = loopAround_[target] == around.head;
        (isInside ? skipping : around.farExits).insert(target);
        return isInside ? Statements{goTo(target)} : Statements{goTo(target), {Kind::Break}};
    }

    const Flow& flow_;
    std::vector<Nesting> nestings_;
    bool mayContinue_;
    std::vector<std::size_t> loopAround_;  ///< The head of the loop in whose body a listed block is written.
    std::vector<bool> isWanted_;           ///< Whether any jump to it was not replaced by a copy.
    bool isTooDeep_ = false;
};

Statements dispatch(Flow flow) {
    std::vector<std::size_t> numbers(flow.blocks.size());
    std::vector<std::size_t> order = forwardOrder(flow);
    for (std::size_t rank = 0; rank < order.size(); ++rank) numbers[order[rank]] = rank;
    for (std::size_t address = 1; flow.isOpen && address < flow.blocks.size(); ++address) order.push_back(address);

    Statement choice{Kind::Switch, variable(kNextPlace)};
    for (const std::size_t number : order) {
        Block& block = flow.blocks[number];
        const auto goOn = [&](std::size_t side) { return goTo(numbers[block.successors[side]]); };
        if (block.condition) block.statements.push_back(when(block.condition, {goOn(0)}, {goOn(1)}));
        if (block.successors.size() == 1) block.statements.push_back(goOn(0));
        const Expression label = constant(static_cast<std::int32_t>(choice.body.size()));
        choice.body.push_back({Kind::Case, label, {}, std::move(block.statements)});
    }
    const Expression isInCode =
        make(Op::Both, {make(Op::GreaterOrEqual, {choice.value, constant(0)}),
                        make(Op::Less, {choice.value, constant(static_cast<std::int32_t>(order.size()))})});
    Statements statements{loopWhile(flow.isOpen ? isInCode : constant(1), {})};
    statements[0].body.push_back(std::move(choice));
    return statements;
}

}  // namespace

Statements structure(Flow flow, bool mayContinue) {
    std::optional<Statements> statements;
    if (auto nestings = flow.isOpen ? std::nullopt : findNesting(flow)) {
        statements = Structurer(flow, std::move(*nestings), mayContinue).run();
    }
    if (!statements) statements = dispatch(std::move(flow));
    if (!leaves(*statements)) statements->push_back(returning(constant(0)));
    return std::move(*statements);
}

}  // namespace menagerie::exporter
