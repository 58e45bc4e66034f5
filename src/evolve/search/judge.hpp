#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "evolve/search/problem.hpp"

namespace menagerie::evolve {

/// One bit for each lane.
using LaneSet = std::uint32_t;

/// Runs programs on batches and measures their errors. Each thread has its own.
class alignas(64) Judge {
public:
    explicit Judge(const Problem& problem);

    /// The rows of errors that a batch gives. Selection treats each error of each case as a test of its own.
    [[nodiscard]] std::size_t errorRows() const { return errors_.size(); }

    void limitFuel(std::int32_t fuel) { machine_.setFuel(fuel); }
    void load(std::span<const outline::Node> code) { machine_.load(code); }
    /// Returns the cases that the loaded program gets wrong. One that passes a limit gets the worst error for all.
    LaneSet run(const Batch& batch);
    /// Of the last run.
    [[nodiscard]] std::span<const ErrorRow> errors() const { return errors_; }

    /// The value of an expression that reads nothing. It replaces the loaded program.
    [[nodiscard]] std::int32_t evaluate(std::span<const outline::Node> expression, const Batch& anyBatch);

    /// The cases that it has run since they were last taken.
    [[nodiscard]] std::uint64_t executions() const { return executions_; }
    [[nodiscard]] std::uint64_t takeExecutions() { return std::exchange(executions_, 0); }

private:
    void compare(const Batch& batch);
    void compareBytes(std::size_t target, const Batch& batch, ErrorRow& places, ErrorRow& distance) const;
    void askFitness(const Batch& batch);

    const Problem& problem_;
    LaneMachine machine_;
    std::vector<ErrorRow> errors_;
    std::vector<Value> outputs_;
    std::uint64_t executions_ = 0;
};

}  // namespace menagerie::evolve
