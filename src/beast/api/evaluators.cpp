#include <stdexcept>

#include "beast/cpu_virtual_machine.hpp"
#include "beast/evaluators/aggregation_evaluator.hpp"
#include "beast/evaluators/operator_usage_evaluator.hpp"
#include "beast/evaluators/runtime_statistics_evaluator.hpp"

namespace beast {
namespace {

/// There must have been steps.
double shareOf(OpCode opcode, const VmSession::RuntimeStatistics& statistics) {
    const auto found = statistics.operator_executions.find(opcode);
    const double executions = found == statistics.operator_executions.end() ? 0 : found->second;
    return executions / statistics.steps_executed;
}

/// The statistics of decoding the whole program from its start.
VmSession::RuntimeStatistics staticStatisticsOf(VmSession session) {
    session.reset();
    CpuVirtualMachine machine;
    machine.setSilent(true);
    while (machine.step(session, true)) {
    }
    return session.getRuntimeStatistics();
}

}  // namespace

double OperatorUsageEvaluator::evaluate(const VmSession& session) {
    const VmSession::RuntimeStatistics& statistics = session.getRuntimeStatistics();
    return statistics.steps_executed == 0 ? 0 : shareOf(opcode_, statistics);
}

RuntimeStatisticsEvaluator::RuntimeStatisticsEvaluator(double dynamicNoOpWeight, double staticNoOpWeight)
    : dynamicNoOpWeight_(dynamicNoOpWeight), staticNoOpWeight_(staticNoOpWeight) {
    if (dynamicNoOpWeight < 0 || staticNoOpWeight < 0) throw std::invalid_argument("a weight is negative");
    if (dynamicNoOpWeight + staticNoOpWeight > 1) throw std::invalid_argument("the weights add up to more than 1");
}

double RuntimeStatisticsEvaluator::evaluate(const VmSession& session) {
    const VmSession::RuntimeStatistics& run = session.getRuntimeStatistics();
    if (run.steps_executed == 0) return 0;
    const VmSession::RuntimeStatistics whole = staticStatisticsOf(session);
    if (whole.steps_executed == 0) return 0;
    const double shareRun =
        static_cast<double>(run.executed_indices.size()) / static_cast<double>(whole.executed_indices.size());
    return dynamicNoOpWeight_ * (1 - shareOf(OpCode::NoOp, run)) + staticNoOpWeight_ * shareOf(OpCode::NoOp, whole) +
           (1 - dynamicNoOpWeight_ - staticNoOpWeight_) * (1 - shareRun);
}

void AggregationEvaluator::addEvaluator(const std::shared_ptr<Evaluator>& evaluator, double weight, bool invert) {
    if (!evaluator) throw std::invalid_argument("the evaluator is null");
    if (weight < 0) throw std::invalid_argument("the weight is negative");
    parts_.push_back({evaluator, weight, invert});
}

double AggregationEvaluator::evaluate(const VmSession& session) {
    if (parts_.empty()) throw std::invalid_argument("no evaluator was added");
    double totalWeight = 0;
    for (const Part& part : parts_) totalWeight += part.weight;
    double sum = 0;
    for (const Part& part : parts_) {
        const double score = part.evaluator->evaluate(session);
        sum += (part.weight / totalWeight) * (part.invert ? 1 - score : score);
    }
    return sum;
}

}  // namespace beast
