#pragma once

#include "beast/evaluator.hpp"

namespace beast {

/// Favours a program that runs few NoOps, contains many, and runs little of itself.
class RuntimeStatisticsEvaluator : public Evaluator {
public:
    /// Weights for the first two aims; the third gets what is left of 1. A negative weight, or a sum above 1, throws
    /// `std::invalid_argument`.
    explicit RuntimeStatisticsEvaluator(double dynamicNoOpWeight, double staticNoOpWeight);

    /// Decodes the whole program, and throws what that throws.
    double evaluate(const VmSession& session) override;

private:
    double dynamicNoOpWeight_;
    double staticNoOpWeight_;
};

}  // namespace beast
