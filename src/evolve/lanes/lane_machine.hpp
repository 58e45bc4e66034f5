#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "evolve/lanes/kernels.hpp"

namespace menagerie::evolve {

/// Runs an outline on `kLanes` cases at once. It takes the kinds that the search uses, and allocates nothing once its
/// buffers have grown.
class LaneMachine {
public:
    struct Limits {
        std::int32_t fuel = 0;           ///< Loop passes for each case; see `kFuelOfWhile`.
        std::int32_t longestOutput = 0;  ///< Less than an output list's capacity, to give up sooner.
    };

    /// `frame` has the variables and lists, and must outlive the machine.
    LaneMachine(const outline::Outline& frame, Limits limits, const Kernels& kernels = availableKernels().front());

    void setFuel(std::int32_t fuel) { limits_.fuel = fuel; }
    void load(std::span<const outline::Node> code);
    /// Returns false if any case passes a limit; there are then no results.
    [[nodiscard]] bool run(const LaneState& start);

    [[nodiscard]] const Row& variable(std::size_t slot) const { return rows_[slot]; }
    /// Of a list that is not an input.
    [[nodiscard]] const ListRows& list(std::size_t slot) const { return lists_[slot].own; }
    [[nodiscard]] const Kernels& kernels() const { return kernels_; }

private:
    struct ListBuffer {
        ListRows own;
        std::int32_t capacity = 0;
        bool isWritten = false;
    };
    struct OpenBlock {
        std::uint32_t step;     ///< That which opened it, or its Else.
        std::size_t condition;  ///< Where in the code its operands begin.
    };

    void loadStatement();
    void closeBlock();
    /// Returns the row that will hold the value.
    std::uint32_t loadExpression();
    LaneStep loadOperands(outline::Node node);
    std::uint32_t newRows(std::uint32_t count);
    std::uint32_t constantRow(std::int32_t value);
    /// The step that opened the loop so many levels out, or null.
    LaneStep* enclosing(bool (*isWanted)(outline::Kind), std::size_t levels);
    void prepareList(std::size_t slot, const ListRows& start);

    const outline::Outline& frame_;
    Limits limits_;
    const Kernels& kernels_;

    std::vector<Row> rows_;  ///< The variables, and then what the code needs.
    std::vector<ListBuffer> lists_;
    std::vector<LaneList> views_;
    std::vector<LaneStep> steps_;

    // While loading.
    std::span<const outline::Node> code_;
    std::size_t position_ = 0;
    std::uint32_t usedRows_ = 0;
    std::vector<OpenBlock> open_;
};

}  // namespace menagerie::evolve
