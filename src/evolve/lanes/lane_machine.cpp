#include "evolve/lanes/lane_machine.hpp"

#include <algorithm>
#include <ranges>
#include <utility>

namespace menagerie::evolve {

using outline::Kind;

LaneMachine::LaneMachine(const outline::Outline& frame, Limits limits, const Kernels& kernels)
    : frame_(frame), limits_(limits), kernels_(kernels), lists_(frame.lists.size()), views_(frame.lists.size()) {
    for (std::size_t slot = 0; slot < lists_.size(); ++slot) {
        const outline::List& list = frame.lists[slot];
        const bool isOutput = list.role == outline::Role::Output;
        lists_[slot].capacity = isOutput ? std::clamp(limits.longestOutput, list.length, list.capacity) : list.capacity;
    }
}

void LaneMachine::load(std::span<const outline::Node> code) {
    code_ = code;
    position_ = 0;
    usedRows_ = 0;
    // One more, because a step reads its first row for each operand that it lacks.
    newRows(static_cast<std::uint32_t>(frame_.variables.size()) + 1);
    steps_.clear();
    for (ListBuffer& list : lists_) list.isWritten = false;
    while (position_ < code.size()) loadStatement();
}

bool LaneMachine::run(const LaneState& start) {
    std::ranges::copy(start.variables, rows_.begin());
    for (std::size_t slot = 0; slot < lists_.size(); ++slot) prepareList(slot, start.lists[slot]);
    return kernels_.run(steps_, rows_.data(), views_.data(), limits_.fuel);
}

void LaneMachine::prepareList(std::size_t slot, const ListRows& start) {
    ListBuffer& buffer = lists_[slot];
    const outline::List& list = frame_.lists[slot];
    const bool isInput = list.role == outline::Role::Input;
    if (isInput && !buffer.isWritten) {
        auto& unwritten = const_cast<ListRows&>(start);
        views_[slot] = {&unwritten.length, unwritten.items.data(), 0};
        return;
    }
    ListRows& own = buffer.own;
    own.items.resize(static_cast<std::size_t>(buffer.capacity) + 1);
    if (isInput) {
        own.length = start.length;
        std::ranges::copy(start.items, own.items.begin());
    } else {
        own.length.fill(list.length);
        std::fill_n(own.items.begin(), list.length, Row{});
    }
    views_[slot] = {&own.length, own.items.data(), buffer.capacity};
}

void LaneMachine::loadStatement() {
    const outline::Node node = code_[position_++];
    const std::size_t operands = position_;
    if (node.kind == Kind::Else || node.kind == Kind::End) {
        closeBlock();
        return;
    }
    LaneStep step = loadOperands(node);
    if (node.kind == Kind::Set) {
        step.result = node.slot;
    } else if (opensBlock(node.kind)) {
        step.isEntry = true;
        step.result = newRows(isCounted(node.kind) ? LaneStep::kStride + 1 : 1);
        open_.push_back({static_cast<std::uint32_t>(steps_.size()), operands});
    } else if (node.kind == Kind::Break) {
        LaneStep* const loop = enclosing(outline::isLoop, 0);
        if (!loop) return;
        loop->mayLeave = true;
        step.result = loop->result;
    } else if (node.kind == Kind::Stop) {
        for (const OpenBlock& block : open_) steps_[block.step].mayLeave = true;
    } else {
        lists_[node.slot].isWritten = true;
    }
    steps_.push_back(step);
}

void LaneMachine::closeBlock() {
    const Kind kind = code_[position_ - 1].kind;
    const OpenBlock block = open_.back();
    LaneStep step = steps_[block.step];
    if (isLoop(step.kind)) {
        if (step.kind == Kind::While) {
            const std::size_t end = std::exchange(position_, block.condition);
            step.operands[0] = loadExpression();
            position_ = end;
        }
        step.isEntry = false;
        step.target = block.step + 1;
        steps_[block.step].target = static_cast<std::uint32_t>(steps_.size()) + 1;
    } else {
        step.kind = kind;
        steps_[block.step].target = open_.back().step = static_cast<std::uint32_t>(steps_.size());
    }
    steps_.push_back(step);
    if (kind == Kind::End) open_.pop_back();
}

std::uint32_t LaneMachine::loadExpression() {
    const outline::Node node = code_[position_++];
    switch (node.kind) {
        case Kind::Constant:
        case Kind::Label: return constantRow(node.value);
        case Kind::Variable: return node.slot;
        case Kind::Counter: {
            const LaneStep* const loop = enclosing(outline::isCounted, node.slot);
            return loop ? loop->result + LaneStep::kCounter : constantRow(0);
        }
        default: break;
    }
    LaneStep step = loadOperands(node);
    step.result = newRows(1);
    steps_.push_back(step);
    return step.result;
}

LaneStep LaneMachine::loadOperands(outline::Node node) {
    LaneStep step{.kind = node.kind, .target = node.slot};
    for (std::size_t index = 0; index < infoOf(node.kind).operands; ++index) step.operands[index] = loadExpression();
    return step;
}

std::uint32_t LaneMachine::newRows(std::uint32_t count) {
    if (rows_.size() < usedRows_ + count) rows_.resize(usedRows_ + count);
    return std::exchange(usedRows_, usedRows_ + count);
}

std::uint32_t LaneMachine::constantRow(std::int32_t value) {
    const std::uint32_t row = newRows(1);
    rows_[row].fill(value);
    return row;
}

LaneStep* LaneMachine::enclosing(bool (*isWanted)(Kind), std::size_t levels) {
    for (auto block = open_.rbegin(); block != open_.rend(); ++block) {
        if (isWanted(steps_[block->step].kind) && levels-- == 0) return &steps_[block->step];
    }
    return nullptr;
}

}  // namespace menagerie::evolve
