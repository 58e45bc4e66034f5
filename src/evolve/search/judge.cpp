#include "evolve/search/judge.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cfloat>
#include <cmath>

namespace menagerie::evolve {
namespace {

constexpr float kWorstError = FLT_MAX;

std::size_t countErrorRows(const Problem& problem) {
    std::size_t rows = 0;
    for (const Target& target : problem.targets) rows += target.place.isList ? 2 : 1;
    return problem.fitness ? 1 : rows;
}

/// 0 stays 0, and nothing else becomes it.
float errorOfFitness(double fitness) {
    if (fitness < 0) throw Error(fmt::format("the fitness function gave {}, but 0 is the best that there is", fitness));
    if (std::isnan(fitness)) return kWorstError;
    return fitness == 0 ? 0 : static_cast<float>(std::clamp<double>(fitness, FLT_MIN, kWorstError));
}

}  // namespace

Judge::Judge(const Problem& problem)
    : problem_(problem), machine_(problem.frame, problem.limits), errors_(countErrorRows(problem)) {}

LaneSet Judge::run(const Batch& batch) {
    executions_ += batch.cases.size();
    if (!machine_.run(batch.start)) {
        for (ErrorRow& row : errors_) row.fill(kWorstError);
    } else if (problem_.fitness) {
        askFitness(batch);
    } else {
        compare(batch);
    }
    LaneSet wrong = 0;
    for (const ErrorRow& row : errors_) {
        for (std::size_t lane = 0; lane < kLanes; ++lane) wrong |= (row[lane] != 0 ? 1U : 0U) << lane;
    }
    return wrong & ((1U << batch.cases.size()) - 1);
}

std::int32_t Judge::evaluate(std::span<const outline::Node> expression, const Batch& anyBatch) {
    outline::Code code{{outline::Kind::Set}};
    code.insert(code.end(), expression.begin(), expression.end());
    machine_.load(code);
    return machine_.run(anyBatch.start) ? machine_.variable(0)[0] : 0;
}

void Judge::compare(const Batch& batch) {
    ErrorRow* row = errors_.data();
    for (std::size_t index = 0; index < problem_.targets.size(); ++index) {
        const Target& target = problem_.targets[index];
        ErrorRow& errors = *row++;
        if (target.measure == Target::Measure::Bytes) {
            compareBytes(index, batch, errors, *row++);
        } else if (target.place.isList) {
            machine_.kernels().compareLists(machine_.list(target.place.slot), batch.expected[index], errors, *row++);
        } else {
            Row found = machine_.variable(target.place.slot);
            if (target.measure == Target::Measure::Truth) {
                for (std::int32_t& word : found) word = word != 0 ? 1 : 0;
            }
            machine_.kernels().compareNumbers(found, batch.expected[index].items[0], errors);
            if (target.measure == Target::Measure::Match) {
                for (float& error : errors) error = std::min(error, 1.0F);
            }
        }
    }
}

void Judge::compareBytes(std::size_t target, const Batch& batch, ErrorRow& places, ErrorRow& distance) const {
    const Target& printed = problem_.targets[target];
    places = distance = {};
    for (std::size_t lane = 0; lane < batch.cases.size(); ++lane) {
        const std::string_view right =
            withoutLastBreaks(std::get<std::string>(problem_.examples.outputs[target].cells[batch.cases[lane]]));
        std::optional<std::string> found = printed.form->render(machine_.list(printed.place.slot).get(lane));
        if (!found) {
            places[lane] = distance[lane] = kWorstError;
            continue;
        }
        found->resize(withoutLastBreaks(*found).size());
        // The bytes from the first that is wrong, and those between that and the last.
        const auto longer = std::max(std::ssize(*found), std::ssize(right));
        const auto head = std::ranges::mismatch(*found, right).in1 - found->begin();
        const auto tail =
            std::mismatch(found->rbegin(), found->rend() - head, right.rbegin(), right.rend() - head).first -
            found->rbegin();
        places[lane] = static_cast<float>(longer - head);
        distance[lane] = static_cast<float>(longer - head - tail);
    }
}

void Judge::askFitness(const Batch& batch) {
    errors_[0] = {};
    for (std::size_t lane = 0; lane < batch.cases.size(); ++lane) {
        outputs_.clear();
        for (const Target& target : problem_.targets) {
            if (target.place.isList) {
                outputs_.emplace_back(machine_.list(target.place.slot).get(lane));
                continue;
            }
            const std::int32_t word = machine_.variable(target.place.slot)[lane];
            Value& output = outputs_.emplace_back(word);
            if (target.measure == Target::Measure::Truth) output = word != 0;
        }
        errors_[0][lane] = errorOfFitness(problem_.fitness(batch.cases[lane], outputs_));
    }
}

}  // namespace menagerie::evolve
