#pragma once

#include <memory>
#include <vector>

#include "beast/evaluator.hpp"

namespace beast {

/// The weighted mean of other evaluators' scores.
class AggregationEvaluator : public Evaluator {
public:
    /// With `invert`, 1 minus the score counts. A null evaluator or a negative weight throws `std::invalid_argument`.
    void addEvaluator(const std::shared_ptr<Evaluator>& evaluator, double weight, bool invert);

    /// Throws `std::invalid_argument` if no evaluator was added.
    double evaluate(const VmSession& session) override;

private:
    struct Part {
        std::shared_ptr<Evaluator> evaluator;
        double weight;
        bool invert;
    };

    std::vector<Part> parts_;
};

}  // namespace beast
