#include "beast/variables.hpp"

#include <algorithm>

namespace menagerie::beast {
namespace {

constexpr std::size_t kAlwaysFlat = 4096;
constexpr std::size_t kFlatPerVariable = 8;
constexpr std::size_t kFlatWhenHot = std::size_t{1} << 20;
constexpr std::size_t kLeastFlatSize = 64;
constexpr std::size_t kLargestFlatSize = std::size_t{1} << 31;  // Negative indices must never count as flat.
constexpr std::size_t kFlatBytes = sizeof(std::int32_t) + sizeof(std::uint8_t);
constexpr std::size_t kFarBytes = 48;  // A node of the hash table and its share of the buckets.

}  // namespace

Cell Variables::findFar(std::int32_t index) {
    if (far_.empty()) return {};
    const auto found = far_.find(index);
    return found == far_.end() ? Cell{} : Cell{index, &found->second.value, &found->second.flags};
}

Cell Variables::resolve(Reference reference, Failure& failure) {
    std::int32_t index = reference.index;
    for (std::size_t hops = 0; hops <= count_; ++hops) {
        const Cell cell = find(index);
        if (!cell) failure = {Fault::UndeclaredVariable, index};
        if (!cell || !reference.follow || !cell.has(kLink)) return cell;
        index = *cell.value;
    }
    failure = {Fault::LinkCycle, reference.index};
    return {};
}

bool Variables::create(std::int32_t index, std::uint8_t flags, MemoryBudget& budget) {
    if (const Cell old = find(index)) remove(old, budget);
    const std::size_t end = std::size_t{static_cast<std::uint32_t>(index)} + 1;
    if (!isFlat(index) && index >= 0 && end <= kAlwaysFlat + kFlatPerVariable * count_) {
        growFlat(std::max({end, kLeastFlatSize, flatSize() + flatSize() / 4}), budget);
    }
    if (isFlat(index)) {
        values_[index] = 0;
        flags_[index] = flags;
        flatEnd_ = std::max(flatEnd_, end);
    } else {
        if (!budget.take(kFarBytes)) return false;
        far_[index] = {0, flags};
        if (end <= kFlatWhenHot) flattenTo_ = std::max(flattenTo_, end);
    }
    if (created_ < firstCreated_.size()) firstCreated_[created_] = index;
    ++created_;
    tally(flags, 1);
    return true;
}

void Variables::remove(Cell cell, MemoryBudget& budget) {
    tally(*cell.flags, -1);
    ++epoch_;
    *cell.flags = kUndeclared;
    if (!isFlat(cell.index)) budget.giveBack(far_.erase(cell.index) * kFarBytes);
}

void Variables::clear(MemoryBudget& budget) {
    if (created_ > firstCreated_.size()) {
        std::fill_n(flags_.begin(), flatEnd_, kUndeclared);
    } else {
        for (std::size_t order = 0; order < created_; ++order) {
            if (isFlat(firstCreated_[order])) flags_[firstCreated_[order]] = kUndeclared;
        }
    }
    budget.giveBack(far_.size() * kFarBytes);
    // Unlike clear(), this does not sweep every bucket that an earlier program needed.
    far_.erase(far_.begin(), far_.end());
    flattenTo_ = created_ = flatEnd_ = count_ = inputCount_ = outputCount_ = 0;
    ++epoch_;
}

void Variables::flatten(MemoryBudget& budget) {
    // This is a luxury, so it must leave the program most of what it may use.
    if (flattenTo_ > flatSize() && flattenTo_ * kFlatBytes <= budget.left() / 4) growFlat(flattenTo_, budget);
    flattenTo_ = 0;
}

void Variables::growFlat(std::size_t size, MemoryBudget& budget) {
    const std::size_t oldSize = flatSize();
    size = std::min({size, kLargestFlatSize, oldSize + budget.left() / kFlatBytes});
    if (size <= oldSize || !budget.grow(values_, size) || !budget.grow(flags_, size)) return;
    std::fill(flags_.begin() + static_cast<std::ptrdiff_t>(oldSize), flags_.end(), kUndeclared);
    const std::size_t moved = std::erase_if(far_, [this](const auto& entry) {
        const auto& [index, variable] = entry;
        if (!isFlat(index)) return false;
        values_[index] = variable.value;
        flags_[index] = variable.flags;
        flatEnd_ = std::max(flatEnd_, static_cast<std::size_t>(index) + 1);
        return true;
    });
    budget.giveBack(moved * kFarBytes);
    if (moved > 0) ++epoch_;
}

void Variables::tally(std::uint8_t flags, int change) {
    count_ += change;
    if ((flags & kInput) != 0) inputCount_ += change;
    if ((flags & kOutput) != 0) outputCount_ += change;
}

void Variables::forEach(const std::function<void(std::int32_t index, std::int32_t value)>& visit) const {
    std::vector<std::int32_t> farIndices;
    farIndices.reserve(far_.size());
    for (const auto& [index, variable] : far_) farIndices.push_back(index);
    std::ranges::sort(farIndices);
    const auto visitFar = [&](std::int32_t index) { visit(index, far_.at(index).value); };

    const auto firstPositive = std::ranges::lower_bound(farIndices, 0);
    std::for_each(farIndices.begin(), firstPositive, visitFar);
    for (std::size_t index = 0; index < flatEnd_; ++index) {
        if ((flags_[index] & kUndeclared) == 0) visit(static_cast<std::int32_t>(index), values_[index]);
    }
    std::for_each(firstPositive, farIndices.end(), visitFar);
}

}  // namespace menagerie::beast
