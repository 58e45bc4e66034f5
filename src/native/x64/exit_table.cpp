#include "native/x64/exit_table.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace menagerie::native::x64 {

std::uint32_t ExitTable::addSite(std::size_t exit, const ExitPlan& plan, std::span<const Operand> operands) {
    std::uint32_t& latest = latestSites_[exit];
    if (latest != kNoSite &&
        std::equal(operands.begin(), operands.end(), operands_.begin() + sites_[latest].firstOperand))
        return latest;
    const auto firstStore = latest != kNoSite ? sites_[latest].firstStore : static_cast<std::uint32_t>(stores_.size());
    if (latest == kNoSite) stores_.insert(stores_.end(), plan.stores.begin(), plan.stores.end());
    latest = static_cast<std::uint32_t>(sites_.size());
    sites_.push_back({plan.code, firstStore, static_cast<std::uint32_t>(plan.stores.size()),
                      static_cast<std::uint32_t>(operands_.size())});
    operands_.insert(operands_.end(), operands.begin(), operands.end());
    return latest;
}

std::int64_t ExitTable::take(const ExitTable* table, std::uint32_t site, const std::int64_t* frame) noexcept {
    const Site& taken = table->sites_[site];
    const Operand* const operands = table->operands_.data() + taken.firstOperand;
    const auto valueOf = [&](const Operand& operand) {
        return wrappingAdd(operand.addend, operand.word == Operand::kNoWord ? 0 : frame[operand.word]);
    };
    auto* const state = std::bit_cast<std::byte*>(valueOf(operands[0]));
    for (const ExitStore& store : std::span(table->stores_).subspan(taken.firstStore, taken.storeCount)) {
        std::int64_t bits = store.addend;
        if (store.operand != ExitStore::kNoOperand) bits = wrappingAdd(bits, valueOf(operands[store.operand]));
        if (store.storage == Storage::F32)
            bits = std::bit_cast<std::int32_t>(static_cast<float>(std::bit_cast<double>(bits)));
        // Copies of a constant size are single moves.
        switch (widthOf(store.storage)) {
            case 8: std::memcpy(state + store.offset, &bits, 8); break;
            case 4: std::memcpy(state + store.offset, &bits, 4); break;
            case 2: std::memcpy(state + store.offset, &bits, 2); break;
            default: std::memcpy(state + store.offset, &bits, 1); break;
        }
    }
    return taken.code;
}

}  // namespace menagerie::native::x64
