// Maps are equal if their entries are, in any order. To need no search, every value without a NaN has its place in one
// total order, and a map knows how its keys lie in it. A value with a NaN equals nothing, so it needs no place.

#include "myst/compare.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "myst/stopped.hpp"

namespace menagerie::myst {
namespace {

std::partial_ordering compareExactly(std::int64_t integer, double real) {
    // Rounding keeps the order, so only a tie needs a closer look.
    const std::partial_ordering rounded = static_cast<double>(integer) <=> real;
    if (!std::is_eq(rounded)) return rounded;
    return real >= 0x1p63 ? std::partial_ordering::less : integer <=> static_cast<std::int64_t>(real);
}

/// Two collections of one kind and size count as equivalent here.
std::partial_ordering compareOutsides(const Value& left, const Value& right) {
    if (isNumber(left.kind()) && isNumber(right.kind())) return compareNumbers(left, right);
    if (left.kind() != right.kind()) return left.kind() <=> right.kind();
    if (isCollection(left.kind())) return left.collection().items.size() <=> right.collection().items.size();
    if (left.kind() == Kind::String) return left.bytes() <=> right.bytes();
    return left.kind() == Kind::Nil ? std::partial_ordering::equivalent : left.bits() <=> right.bits();
}

const Value& sortedItem(const Collection& collection, std::size_t place) {
    return collection.items[collection.sortedKeys.empty() ? place : collection.sortedKeys[place / 2] + place % 2];
}

/// The total order. Neither value may hold a NaN.
std::partial_ordering order(const Value& left, const Value& right, const StopSignal& stop) {
    struct Open {
        const Collection* left;
        const Collection* right;
        std::size_t next = 0;
    };
    std::vector<Open> open;
    const auto begin = [&](const Value& first, const Value& second) {
        throwIfStopped(stop);
        const std::partial_ordering outside = compareOutsides(first, second);
        if (std::is_eq(outside) && isCollection(first.kind()) && first.bits() != second.bits()) {
            open.push_back({&first.collection(), &second.collection()});
        }
        return outside;
    };
    std::partial_ordering result = begin(left, right);
    while (std::is_eq(result) && !open.empty()) {
        const Open top = open.back();
        if (open.back().next++ == top.left->items.size()) {
            open.pop_back();
        } else {
            result = begin(sortedItem(*top.left, top.next), sortedItem(*top.right, top.next));
        }
    }
    return result;
}

}  // namespace

std::partial_ordering compareNumbers(const Value& left, const Value& right) {
    if (left.kind() == right.kind()) {
        return left.kind() == Kind::Integer ? left.asInteger() <=> right.asInteger() : left.asReal() <=> right.asReal();
    }
    if (left.kind() == Kind::Integer) return compareExactly(left.asInteger(), right.asReal());
    return 0 <=> compareExactly(right.asInteger(), left.asReal());
}

bool areEqual(const Value& left, const Value& right, const StopSignal& stop) {
    if (!isCollection(left.kind()) && left.kind() != Kind::String) return std::is_eq(compareOutsides(left, right));
    return !left.holdsNan() && !right.holdsNan() && std::is_eq(order(left, right, stop));
}

Value makeMap(std::span<const Value> pairs, MemoryBudget& budget, const StopSignal& stop) {
    constexpr std::size_t kRepeated = SIZE_MAX;
    std::vector<std::size_t> sorted;
    // For each pair, the one whose value it ends up with.
    std::vector<std::size_t> source(pairs.size() / 2);
    for (std::size_t pair = 0; pair < source.size(); ++pair) {
        source[pair] = pair;
        if (!pairs[2 * pair].holdsNan()) sorted.push_back(pair);
    }
    const auto orderOfKeys = [&](std::size_t first, std::size_t second) {
        return order(pairs[2 * first], pairs[2 * second], stop);
    };
    std::ranges::stable_sort(
        sorted, [&](std::size_t first, std::size_t second) { return std::is_lt(orderOfKeys(first, second)); });
    std::size_t distinct = 0;
    for (const std::size_t pair : sorted) {
        if (distinct > 0 && std::is_eq(orderOfKeys(sorted[distinct - 1], pair))) {
            source[sorted[distinct - 1]] = pair;
            source[pair] = kRepeated;
        } else {
            sorted[distinct++] = pair;
        }
    }

    Value result = Value::empty(Kind::Map, budget);
    Collection& map = result.collection();
    map.grow(map.items, pairs.size() - 2 * (sorted.size() - distinct));
    map.grow(map.sortedKeys, distinct);
    for (std::size_t pair = 0, place = 0; pair < source.size(); ++pair) {
        if (source[pair] == kRepeated) continue;
        map.items[place] = pairs[2 * pair];
        map.items[place + 1] = pairs[2 * source[pair] + 1];
        source[pair] = std::exchange(place, place + 2);
    }
    std::transform(sorted.begin(), sorted.begin() + std::ssize(map.sortedKeys), map.sortedKeys.begin(),
                   [&](std::size_t pair) { return source[pair]; });
    map.holdsNan = std::ranges::any_of(map.items, &Value::holdsNan);
    return result;
}

}  // namespace menagerie::myst
