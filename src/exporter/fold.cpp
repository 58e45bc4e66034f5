#include "exporter/fold.hpp"

#include <algorithm>
#include <bitset>
#include <numeric>
#include <set>
#include <utility>

namespace menagerie::exporter {
namespace {

/// So many variables are followed; all others count as read.
constexpr std::size_t kMostFollowed = 256;
constexpr std::size_t kFarthestMove = 32;
constexpr std::size_t kLargestMoved = 16;

using Live = std::bitset<kMostFollowed>;

bool namesVariable(const Node& node) { return node.op == Op::Variable || node.op == Op::Item; }

bool callsRoutine(const Statement& statement) {
    bool calls = false;
    forEachRead(statement, [&](const Node& node) { calls = calls || node.op == Op::Call; });
    return calls;
}

bool isVariable(const Expression& expression, std::int32_t number) {
    return expression && expression->op == Op::Variable && expression->number == number;
}

class Folder {
public:
    Folder(Flow& flow, const Program& program) : flow_(flow), bits_(program.variables.size(), kMostFollowed) {
        std::vector<std::size_t> writes(bits_.size());
        for (const Block& block : flow.blocks) {
            for (const Statement& statement : block.statements) {
                if (statement.target) ++writes[statement.target->number];
            }
        }
        std::fill_n(writes.begin(), kTemporaries, SIZE_MAX);
        writes[kNextPlace] = 0;
        // Each push stays in sight as a change of the length.
        for (const Port& port : program.ports) {
            if (port.length) writes[port.length->number] = 0;
        }
        std::vector<std::size_t> ranked(bits_.size());
        std::iota(ranked.begin(), ranked.end(), 0);
        std::ranges::stable_sort(ranked, std::greater{}, [&](std::size_t number) { return writes[number]; });
        for (std::size_t bit = 0; bit < std::min(ranked.size(), kMostFollowed) && writes[ranked[bit]] > 0; ++bit) {
            const Variable& followed = program.variables[ranked[bit]];
            bits_[ranked[bit]] = bit;
            outputs_[bit] = followed.isOutput;
            shared_[bit] = followed.scope != Variable::Scope::Local;
        }
    }

    void run() {
        const std::vector<Live> liveAtEnd = findLiveAtEnd();
        for (std::size_t number = 0; number < flow_.blocks.size(); ++number) {
            Block& block = flow_.blocks[number];
            // For now the condition is a statement like the others.
            if (block.condition) block.statements.push_back(when(block.condition, {}));
            moveValues(block.statements, dropUnread(block.statements, liveAtEnd[number]));
            if (!block.condition) continue;
            block.condition = block.statements.back().value;
            block.statements.pop_back();
        }
    }

private:
    [[nodiscard]] bool isLive(const Live& live, std::int32_t number) const {
        return bits_[number] == kMostFollowed || live[bits_[number]];
    }
    [[nodiscard]] bool isUnread(const Statement& statement, const Live& after) const {
        if (!statement.target || callsRoutine(statement)) return false;
        return !isLive(after, statement.target->number) || same(statement.target, statement.value);
    }

    /// From what is live after the statement to what is live before it.
    void stepBack(const Statement& statement, Live& live) const {
        if (isUnread(statement, live)) return;
        if (statement.kind == Kind::Return) live |= outputs_;
        if (statement.target && statement.target->op == Op::Variable && bits_[statement.target->number] < live.size()) {
            live[bits_[statement.target->number]] = false;
        }
        forEachRead(statement, [&](const Node& node) {
            if (node.op == Op::Call) live |= shared_;
            if (namesVariable(node) && bits_[node.number] < live.size()) live[bits_[node.number]] = true;
        });
    }

    [[nodiscard]] std::vector<Live> findLiveAtEnd() const {
        std::vector<Live> atEnd(flow_.blocks.size());
        if (flow_.isOpen) return atEnd;
        const std::vector<std::size_t> order = forwardOrder(flow_);
        std::vector<std::vector<std::size_t>> predecessorRanks(flow_.blocks.size());
        std::set<std::size_t, std::greater<>> pending;
        for (std::size_t rank = 0; rank < order.size(); ++rank) {
            for (const std::size_t next : flow_.blocks[order[rank]].successors) predecessorRanks[next].push_back(rank);
            pending.insert(rank);
        }
        while (!pending.empty()) {
            const std::size_t number = order[pending.extract(pending.begin()).value()];
            const Block& block = flow_.blocks[number];
            Live live = atEnd[number];
            if (block.condition) stepBack(when(block.condition, {}), live);
            std::for_each(block.statements.rbegin(), block.statements.rend(),
                          [&](const Statement& statement) { stepBack(statement, live); });
            for (const std::size_t rank : predecessorRanks[number]) {
                Live& earlier = atEnd[order[rank]];
                if ((live & ~earlier).any()) pending.insert(rank);
                earlier |= live;
            }
        }
        return atEnd;
    }

    /// Returns what is live after each statement that is left.
    std::vector<Live> dropUnread(Statements& statements, Live live) const {
        Statements kept;
        std::vector<Live> liveAfter;
        for (auto statement = statements.rbegin(); statement != statements.rend(); ++statement) {
            if (isUnread(*statement, live)) continue;
            if (statement->target && statement->value->op == Op::Call && !isLive(live, statement->target->number)) {
                *statement = {Kind::Evaluate, statement->value};
            }
            liveAfter.push_back(live);
            stepBack(*statement, live);
            kept.push_back(std::move(*statement));
        }
        std::ranges::reverse(kept);
        std::ranges::reverse(liveAfter);
        statements = std::move(kept);
        return liveAfter;
    }

    void moveValues(Statements& statements, const std::vector<Live>& liveAfter) const {
        Statements kept;
        for (std::size_t position = 0; position < statements.size(); ++position) {
            Statement& statement = statements[position];
            const auto last = lastReaderOf(statements, position, liveAfter);
            if (!last) {
                kept.push_back(std::move(statement));
                continue;
            }
            for (std::size_t reader = position + 1; reader <= *last; ++reader) {
                rewriteReads(statements[reader], [&](const Expression& node) {
                    return isVariable(node, statement.target->number) ? statement.value : node;
                });
            }
        }
        statements = std::move(kept);
    }

    /// The last statement that reads what the one at `position` assigns, if the value can be moved to all its readers.
    [[nodiscard]] std::optional<std::size_t> lastReaderOf(const Statements& statements, std::size_t position,
                                                          const std::vector<Live>& liveAfter) const {
        const Statement& source = statements[position];
        if (!source.target || source.target->op != Op::Variable) return std::nullopt;
        const std::int32_t number = source.target->number;
        const Expression& value = source.value;
        const bool isTemporary = number < kTemporaries;
        if (bits_[number] == kMostFollowed || !(isTemporary || (value->isPure && value->size <= kLargestMoved))) {
            return std::nullopt;
        }
        std::size_t reads = 0;
        for (std::size_t at = position + 1; at < std::min(statements.size(), position + kFarthestMove); ++at) {
            const Statement& later = statements[at];
            forEachRead(later, [&](const Node& node) { reads += node.op == Op::Variable && node.number == number; });
            if (reads > 1 && !(isTemporary && value->isPure)) break;
            const bool calls = callsRoutine(later);
            if (shared_[bits_[number]] && (calls || later.kind == Kind::Return)) break;
            if (isVariable(later.target, number) || !isLive(liveAfter[at], number)) {
                // A value with an effect must be worked out once, whichever way the reader goes.
                const bool isSure = reads == 1 && (later.kind != Kind::If || anyNode(later.value, [&](const Node& it) {
                                                       return it.op == Op::Variable && it.number == number;
                                                   }));
                return value->isPure || isSure ? std::optional(at) : std::nullopt;
            }
            if (changes(later, calls, value)) break;
        }
        return std::nullopt;
    }

    /// Whether it matters that `value` is worked out before `statement`.
    static bool changes(const Statement& statement, bool calls, const Expression& value) {
        // The reads of one instruction may come in any order.
        const bool onlyReads = statement.target && statement.target->number < kTemporaries;
        if (!value->isPure) return !onlyReads;
        return anyNode(value, [&](const Node& node) {
            return namesVariable(node) &&
                   ((calls && !onlyReads) || (statement.target && statement.target->number == node.number));
        });
    }

    Flow& flow_;
    std::vector<std::size_t> bits_;  ///< By variable.
    Live outputs_;
    Live shared_;
};

}  // namespace

void foldAssignments(Flow& flow, const Program& program) { Folder(flow, program).run(); }

}  // namespace menagerie::exporter
