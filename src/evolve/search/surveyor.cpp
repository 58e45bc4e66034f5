#include "evolve/search/surveyor.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "evolve/search/random.hpp"

namespace menagerie::evolve {

using outline::Code;
using outline::Kind;

void fillBatches(const Problem& problem, std::span<const std::uint32_t> cases, std::vector<Batch>& batches) {
    batches.resize((cases.size() + kLanes - 1) / kLanes);
    for (std::size_t first = 0; first < cases.size(); first += kLanes)
        problem.fill(batches[first / kLanes], cases.subspan(first, std::min(kLanes, cases.size() - first)));
}

Surveyor::Surveyor(const Problem& problem) : problem_(problem), judge_(problem) {
    // Tables often begin with their simplest cases, which would let wrong programs get far before they are found out.
    std::vector<std::uint32_t> cases(problem.cases());
    std::iota(cases.begin(), cases.end(), 0);
    Random random({0});
    for (std::size_t count = 1; count < cases.size(); ++count) std::swap(cases[count], cases[random.below(count + 1)]);
    fillBatches(problem, cases, batches_);
}

Champion Surveyor::survey(Code code, std::size_t mostErrors, std::vector<std::uint32_t>* wrongCases) {
    Champion champion{std::move(code), 0};
    judge_.load(champion.code);
    for (const Batch& batch : batches_) {
        for (LaneSet wrong = judge_.run(batch); wrong != 0; wrong &= wrong - 1) {
            const auto lane = static_cast<std::size_t>(std::countr_zero(wrong));
            ++champion.errors;
            if (wrongCases) wrongCases->push_back(batch.cases[lane]);
            for (const ErrorRow& row : judge_.errors()) champion.distance += std::sqrt(double{row[lane]});
        }
        if (champion.errors > mostErrors) break;
    }
    return champion;
}

Champion Surveyor::prune(Champion champion, std::uint64_t budget) {
    for (bool hasChanged = true; std::exchange(hasChanged, false);) {
        for (std::size_t at = 0; at < champion.code.size(); ++at) {
            const Code old = champion.code;
            if (old[at].kind == Kind::Else || old[at].kind == Kind::End) continue;
            const std::size_t end = endOfStatement(old, at);
            for (const Code& part : simplerParts(old, at, end)) {
                if (judge_.executions() + problem_.cases() > budget) return champion;
                Code code(old.data(), old.data() + at);
                code.insert(code.end(), part.begin(), part.end());
                code.insert(code.end(), old.data() + end, old.data() + old.size());
                tidy(code, problem_.frame);
                if (complexity(code) >= complexity(old)) continue;
                Champion pruned = survey(std::move(code), champion.errors);
                if (!pruned.isBetterThan(champion)) continue;
                champion = std::move(pruned);
                hasChanged = true;
                break;
            }
        }
    }
    return champion;
}

std::vector<Code> Surveyor::simplerParts(const Code& code, std::size_t at, std::size_t end) {
    const outline::Node* const nodes = code.data();
    std::vector<Code> parts;
    if (!isExpression(code[at].kind)) {
        parts.emplace_back();
        if (!opensBlock(code[at].kind)) return parts;
        // Each branch of a block, without the block.
        for (std::size_t start = endOfOperands(code, at), next = start; start < end; start = ++next) {
            while (code[next].kind != Kind::Else && code[next].kind != Kind::End) next = endOfStatement(code, next);
            parts.emplace_back(nodes + start, nodes + next);
        }
        return parts;
    }
    const auto varies = [](outline::Node node) { return node.kind > Kind::Constant && node.kind <= Kind::ItemFromEnd; };
    if (std::none_of(nodes + at, nodes + end, varies))
        parts.push_back({{Kind::Constant, 0, judge_.evaluate({nodes + at, end - at}, batches_.front())}});
    for (std::size_t start = at + 1; start < end; start = endOfOperands(code, start))
        parts.emplace_back(nodes + start, nodes + endOfOperands(code, start));
    return parts;
}

}  // namespace menagerie::evolve
