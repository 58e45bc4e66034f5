#include "yazoo/library/number_order.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <memory>
#include <numeric>

namespace menagerie::yazoo {
namespace {

struct Ranked {
    std::uint64_t rank;
    std::uint32_t index;
};

/// A number that is in the same order among its like as the one at `address`.
std::uint64_t rankOf(Kind kind, const std::byte* address, bool descending) {
    constexpr std::uint64_t kSign = std::uint64_t{1} << 63;
    const Number number = loadNumber(kind, address);
    if (std::isnan(number.real)) return UINT64_MAX;
    // Adding zero makes the two zeros one.
    const auto bits = std::bit_cast<std::uint64_t>(number.real + 0.0);
    const std::uint64_t rank = number.isInteger
                                   ? static_cast<std::uint64_t>(number.integer) + (kind == Kind::Ulong ? 0 : kSign)
                               : (bits & kSign) != 0 ? ~bits
                                                     : bits | kSign;
    return descending ? ~rank : rank;
}

void sortByInsertion(std::span<Ranked> items) {
    for (std::size_t next = 1; next < items.size(); ++next) {
        const Ranked item = items[next];
        std::size_t place = next;
        for (; place > 0 && item.rank < items[place - 1].rank; --place) items[place] = items[place - 1];
        items[place] = item;
    }
}

/// Deals the items into buckets by the highest bits in which their ranks differ, and then sorts each bucket.
void sortByDigits(const ObjectSpace& space, std::span<Ranked> items, std::span<Ranked> spare) {
    constexpr std::size_t kFewItems = 40;
    constexpr int kDigitBits = 8;
    if (items.size() <= kFewItems) return sortByInsertion(items);
    if (space.signal.raised()) space.checkStop();
    const auto [least, greatest] = std::ranges::minmax(items, {}, &Ranked::rank);
    if (least.rank == greatest.rank) return;
    const std::uint64_t base = least.rank;
    const int shift = std::max(static_cast<int>(std::bit_width(greatest.rank - base)) - kDigitBits, 0);
    std::array<std::uint32_t, (1 << kDigitBits) + 1> ends{};
    for (const Ranked& item : items) ++ends[((item.rank - base) >> shift) + 1];
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    for (const Ranked& item : items) {
        if (space.signal.raised()) space.checkStop();
        spare[ends[(item.rank - base) >> shift]++] = item;
    }
    std::copy_n(spare.begin(), items.size(), items.begin());
    std::uint32_t start = 0;
    for (const std::uint32_t end : ends) {
        if (end - start > 1) sortByDigits(space, items.subspan(start, end - start), spare);
        start = end;
    }
}

}  // namespace

Order orderOfRun(ObjectSpace& space, const Run& numbers, bool descending) {
    space.heap.requireRoom(2 * numbers.count * sizeof(Ranked));
    // Left untouched until the loops reach it, since those can be stopped.
    const auto memory = std::make_unique_for_overwrite<Ranked[]>(std::size_t{2} * numbers.count);
    const std::span items(memory.get(), numbers.count);
    for (std::uint32_t index = 0; index < items.size(); ++index) {
        if (space.signal.raised()) space.checkStop();
        items[index] = {rankOf(numbers.kind, numbers.data + index * scalarBytes(numbers.kind), descending), index};
    }
    sortByDigits(space, items, {memory.get() + numbers.count, numbers.count});
    Order order(items.size());
    std::ranges::transform(items, order.begin(), &Ranked::index);
    return order;
}

}  // namespace menagerie::yazoo
