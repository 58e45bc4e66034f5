#pragma once

#include "beast/evaluator.hpp"
#include "beast/opcodes.hpp"

namespace beast {

/// Scores the share of one operator among the steps taken.
class OperatorUsageEvaluator : public Evaluator {
public:
    explicit OperatorUsageEvaluator(OpCode opcode) : opcode_(opcode) {}

    double evaluate(const VmSession& session) override;

private:
    OpCode opcode_;
};

}  // namespace beast
