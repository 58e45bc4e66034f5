#include "exporter/nesting.hpp"

#include <algorithm>
#include <utility>

namespace menagerie::exporter {
namespace {

constexpr std::size_t kNoLoop = SIZE_MAX;
constexpr std::size_t kClimbsPerBlock = 400;

/// Works on the dominator tree: a block is placed by the last one that all ways to it pass.
class NestingFinder {
public:
    explicit NestingFinder(const Flow& flow)
        : flow_(flow),
          order_(forwardOrder(flow)),
          facts_(flow.blocks.size()),
          nestings_(flow.blocks.size()),
          climbsLeft_(static_cast<std::int64_t>(kClimbsPerBlock * order_.size())) {}

    std::optional<std::vector<Nesting>> run() {
        for (std::size_t rank = 0; rank < order_.size(); ++rank) facts_[order_[rank]].rank = rank;
        for (const std::size_t block : order_) addEdgesOf(block);
        for (auto block = order_.rbegin(); block != order_.rend(); ++block) gatherLoop(*block);
        for (const std::size_t block : order_) place(block);
        if (isTangled_ || climbsLeft_ < 0) return std::nullopt;
        for (const std::size_t block : order_) chooseExit(block);
        return std::move(nestings_);
    }

private:
    struct Facts {
        std::size_t rank = 0;
        std::size_t dominator = 0;
        std::vector<std::size_t> entries;  ///< The earlier blocks that lead here.
        std::vector<std::size_t> returns;  ///< The later ones.
        std::size_t loop = kNoLoop;        ///< The head of the innermost loop around it; for a head, itself.
        // For a head:
        std::size_t outerLoop = kNoLoop;
        std::vector<std::size_t> ownExits;  ///< Blocks outside that only one jump of the loop leads to.
        bool hasSharedExit = false;
    };

    bool mayClimb() { return --climbsLeft_ >= 0; }

    std::size_t commonDominator(std::size_t first, std::size_t second) {
        while (first != second && mayClimb()) {
            std::size_t& later = facts_[first].rank > facts_[second].rank ? first : second;
            later = facts_[later].dominator;
        }
        return first;
    }

    void addEdgesOf(std::size_t block) {
        for (const std::size_t next : flow_.blocks[block].successors) {
            Facts& target = facts_[next];
            if (target.rank <= facts_[block].rank) {
                isTangled_ = isTangled_ || !dominates(next, block);
                target.returns.push_back(block);
            } else {
                target.dominator = target.entries.empty() ? block : commonDominator(target.dominator, block);
                target.entries.push_back(block);
            }
        }
    }

    bool dominates(std::size_t head, std::size_t block) { return commonDominator(head, block) == head; }

    /// Inner loops come first, and then stand for all their blocks.
    void gatherLoop(std::size_t head) {
        std::vector<std::size_t> pending = facts_[head].returns;
        if (pending.empty() || isTangled_) return;
        nestings_[head].isLoopHead = true;
        facts_[head].loop = head;
        while (!pending.empty() && mayClimb()) {
            std::size_t block = pending.back();
            pending.pop_back();
            if (facts_[block].loop == kNoLoop) {
                facts_[block].loop = head;
            } else {
                block = facts_[block].loop;
                while (facts_[block].outerLoop != kNoLoop && mayClimb()) block = facts_[block].outerLoop;
                if (block == head) continue;
                facts_[block].outerLoop = head;
            }
            pending.insert(pending.end(), facts_[block].entries.begin(), facts_[block].entries.end());
        }
    }

    /// The outermost loop that has `from` and not `to`.
    std::size_t loopLeft(std::size_t from, std::size_t to) {
        std::size_t left = kNoLoop;
        std::size_t around = facts_[to].loop;
        for (std::size_t loop = facts_[from].loop; loop != kNoLoop && loop != around && mayClimb();) {
            if (around != kNoLoop && facts_[around].rank > facts_[loop].rank) {
                around = facts_[around].outerLoop;
            } else {
                left = std::exchange(loop, facts_[loop].outerLoop);
            }
        }
        return left;
    }

    void place(std::size_t block) {
        for (const std::size_t next : flow_.blocks[block].successors) {
            const bool isShared = facts_[next].entries.size() > 1 || facts_[next].rank <= facts_[block].rank;
            const std::size_t left = loopLeft(block, next);
            if (left != kNoLoop && isShared && !isShortEnding(flow_.blocks[next])) facts_[left].hasSharedExit = true;
        }
        const Facts& facts = facts_[block];
        if (facts.entries.empty()) return;
        const std::size_t left = loopLeft(facts.dominator, block);
        if (facts.entries.size() > 1) {
            nestings_[block].isListed = true;
            (left == kNoLoop ? nestings_[facts.dominator].followers : nestings_[left].afterLoop).push_back(block);
        } else if (left != kNoLoop) {
            facts_[left].ownExits.push_back(block);
        }
    }

    /// `break` can lead to only one place. If no jumps agree on one, it is where the rest of the program seems to be.
    void chooseExit(std::size_t head) {
        const Facts& facts = facts_[head];
        if (facts.hasSharedExit || facts.ownExits.empty()) return;
        const std::size_t exit = std::ranges::max(facts.ownExits, {}, [&](std::size_t number) {
            const Block& block = flow_.blocks[number];
            return std::pair(!isShortEnding(block), block.address);
        });
        nestings_[exit].isListed = true;
        std::vector<std::size_t>& after = nestings_[head].afterLoop;
        after.push_back(exit);
        std::ranges::sort(after, {}, [&](std::size_t block) { return facts_[block].rank; });
    }

    const Flow& flow_;
    std::vector<std::size_t> order_;
    std::vector<Facts> facts_;
    std::vector<Nesting> nestings_;
    std::int64_t climbsLeft_;
    bool isTangled_ = false;
};

}  // namespace

std::optional<std::vector<Nesting>> findNesting(const Flow& flow) { return NestingFinder(flow).run(); }

bool isShortEnding(const Block& block) {
    return block.successors.empty() && block.statements.size() <= 2 &&
           std::ranges::none_of(block.statements, [](const Statement& it) { return it.kind == Kind::If; });
}

}  // namespace menagerie::exporter
