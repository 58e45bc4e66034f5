#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <numeric>

#include "yazoo/interp/lists.hpp"
#include "yazoo/library/building.hpp"
#include "yazoo/library/library_call.hpp"
#include "yazoo/library/number_order.hpp"
#include "yazoo/library/quick_function.hpp"
#include "yazoo/objects/place.hpp"
#include "yazoo/objects/walk.hpp"

namespace menagerie::yazoo {
namespace {

Value indexOf(const Span& composite, std::uint64_t index) {
    const Value::Indices at = locateIndex(*composite.variable, index);
    if (at.member == kNoMember) fail(ErrorCode::InvalidIndex, fmt::format("an element has no index {}", index + 1));
    const Span element = instanceBelow(composite, at.member, at.first);
    return element.variable == nullptr ? Value::ofVoid() : Value::ofElement(element.variable, element.offset);
}

/// What an element is ordered by: itself, or that index of it.
Value keyOf(const Value& element, std::uint64_t index) {
    const Value key = element.kind == Kind::Composite ? indexOf(element.span(), index) : element;
    if (element.kind != Kind::Composite && index > 0) fail(ErrorCode::NotComposite, "the elements have no indices");
    if (key.form == Form::Void) fail(ErrorCode::MemberIsVoid, "an element points at nothing");
    if (!isScalar(key.kind)) fail(ErrorCode::TypeMismatch, fmt::format("{} has no order", describe(key)));
    return key;
}

void requireComparable(const Value& left, const Value& right) {
    if ((left.kind == Kind::String) != (right.kind == Kind::String))
        fail(ErrorCode::TypeMismatch, "a string and a number have no order");
}

template <typename Key, typename Read>
Order orderBy(const LibraryCall& call, std::span<const Value> keys, bool descending, Read read) {
    std::vector<std::pair<Key, std::uint32_t>> pairs;
    Order unordered;  // NaN goes last, in either direction.
    // The sort takes half as many pairs again.
    call.space.heap.requireWorkingRoom(keys.size_bytes() + keys.size() * sizeof(pairs[0]) * 3 / 2);
    pairs.reserve(keys.size());
    for (std::uint32_t index = 0; index < keys.size(); ++index) {
        if (call.space.signal.raised()) call.space.checkStop();
        const Key key = read(keys[index]);
        if constexpr (std::is_floating_point_v<Key>) {
            if (std::isnan(key)) {
                unordered.push_back(index);
                continue;
            }
        }
        pairs.emplace_back(key, index);
    }
    std::stable_sort(pairs.begin(), pairs.end(), [&](const auto& left, const auto& right) {
        if (call.space.signal.mustStop()) call.space.checkStop();
        return descending ? right.first < left.first : left.first < right.first;
    });
    Order order;
    order.reserve(keys.size());
    for (const auto& pair : pairs) order.push_back(pair.second);
    order.insert(order.end(), unordered.begin(), unordered.end());
    return order;
}

Order orderOf(const LibraryCall& call, std::span<const Value> keys, bool descending) {
    for (const Value& key : keys) requireComparable(key, keys[0]);
    const auto number = [](const Value& key) { return loadNumber(key.kind, key.address); };
    if (!keys.empty() && keys[0].kind == Kind::String) {
        return orderBy<std::string_view>(call, keys, descending,
                                         [](const Value& key) { return viewOf(key.read<Text*>()); });
    }
    if (std::ranges::all_of(keys, isInteger, &Value::kind))
        return orderBy<WideInteger>(call, keys, descending, [&](const Value& key) { return number(key).integer; });
    return orderBy<double>(call, keys, descending, [&](const Value& key) { return number(key).toReal(); });
}

/// The keys of an array of numbers, or of records whose index `index` is a number, which lie side by side.
std::optional<Run> numericKeys(const Span& list, std::uint64_t index) {
    if (list.variable->shape->layout != ArrayLayout::Fixed) return std::nullopt;
    Span keys = spanBelow(list, list.variable->slots[0]);
    if (keys.variable->kind == Kind::Composite) {
        const Shape& record = *keys.variable->shape;
        if (index >= record.plainPrefix || record.member(static_cast<std::uint32_t>(index)).fixed == Kind::None)
            return std::nullopt;
        keys = spanBelow(keys, keys.variable->slots[std::exchange(index, 0)]);
    }
    return index == 0 && isNumeric(keys.variable->kind) ? std::optional(runOf(keys)) : std::nullopt;
}

Order orderOfList(const LibraryCall& call, std::size_t argument, std::uint64_t index, bool descending) {
    if (const std::optional<Run> numbers = numericKeys(call.composite(argument), index))
        return orderOfRun(call.space, *numbers, descending);
    std::vector<Value> keys = call.indices(argument);
    for (Value& key : keys) key = keyOf(key, index);
    return orderOf(call, keys, descending);
}

/// Moves all that the instances `elements` own, column by column.
void rearrangeColumns(ObjectSpace& space, const Span& elements, const Order& order) {
    std::vector<std::byte> old;
    for (std::vector<Span> open{elements}; !open.empty();) {
        const Span span = open.back();
        open.pop_back();
        Variable& column = *span.variable;
        if (column.kind == Kind::Composite) {
            for (const Slot& slot : std::span(column.slots, column.shape->size)) {
                if (slot.ownsTarget()) open.push_back(spanBelow(span, slot));
            }
            continue;
        }
        const std::size_t bytes = span.count / order.size() * column.elementBytes();
        if (bytes == 0) continue;
        std::byte* const data = column.element(span.offset);
        old.assign(data, data + bytes * order.size());
        const auto moveAll = [&](std::size_t each) {
            for (std::size_t place = 0; place < order.size(); ++place)
                std::memcpy(data + place * each, &old[order[place] * each], each);
        };
        // The usual size as a constant, which needs no call.
        bytes == sizeof(double) ? moveAll(sizeof(double)) : moveAll(bytes);
        if (column.kind == Kind::Links) space.noteChange(column);
    }
}

/// The indices of a set are variables of their own, so their data is exchanged as `=` would exchange it.
void rearrangeSet(ObjectSpace& space, const Span& set, const Order& order) {
    std::vector<Value> elements;
    gatherIndices(space, Value::ofSpan(set), elements);
    std::vector<std::vector<Span>> leaves(elements.size());
    std::vector<std::string> data(elements.size());
    const auto agree = [](const Span& left, const Span& right) {
        return left.count == right.count && left.variable->type() == right.variable->type();
    };
    for (std::size_t index = 0; index < elements.size(); ++index) {
        LeafWalk walk(space, elements[index].form == Form::Void ? Span{} : elements[index].span());
        while (const std::optional<Span> run = walk.next()) {
            leaves[index].push_back(*run);
            data[index].append(reinterpret_cast<char*>(run->variable->element(run->offset)),
                               run->count * run->variable->elementBytes());
        }
        if (!std::ranges::equal(leaves[index], leaves[0], agree)) {
            fail(ErrorCode::TypeMismatch,
                 fmt::format("indices 1 and {} differ in type, so they cannot change places", index + 1));
        }
    }
    for (std::size_t place = 0; place < order.size(); ++place) {
        const char* source = data[order[place]].data();
        for (const Span& run : leaves[place]) {
            const std::size_t bytes = run.count * run.variable->elementBytes();
            std::memcpy(run.variable->element(run.offset), std::exchange(source, source + bytes), bytes);
        }
    }
}

void rearrange(ObjectSpace& space, const Span& list, const Order& order) {
    if (order.size() < 2) return;
    const std::uint32_t position = arrayMember(*list.variable);
    if (position == kNoMember) return rearrangeSet(space, list, order);
    if (const Span elements = memberBelow(list, position); elements.variable != nullptr)
        rearrangeColumns(space, elements, order);
}

/// The lists that `keys` are to put in order: the first argument, or its columns if it is a table.
std::vector<Span> listsToSort(const LibraryCall& call, std::size_t keys) {
    const Span data = call.composite(0);
    std::vector<Span> lists;
    if (arrayMember(*data.variable) == kNoMember) {
        const auto isArray = [](const Value& index) {
            return index.kind == Kind::Composite && arrayMember(*index.variable) != kNoMember;
        };
        const std::vector<Value> columns = call.indices(0);
        for (const Value& column :
             std::ranges::all_of(columns, isArray) ? std::span(columns) : std::span<const Value>()) {
            if (std::ranges::find(lists, column.span()) == lists.end()) lists.push_back(column.span());
        }
    }
    if (lists.empty()) lists.push_back(data);
    for (const Span& list : lists) {
        if (const std::uint64_t top = topOf(*list.variable); top != keys)
            fail(ErrorCode::MismatchedIndices, fmt::format("there are {} keys for {} elements", keys, top));
    }
    return lists;
}

std::uint64_t keyIndex(const LibraryCall& call, std::size_t argument) {
    return argument < call.size() ? call.position(argument, kMaxCount, "index") : 0;
}

Value sort(LibraryCall& call) {
    const bool descending = call.options({{"descending", Value::ofInteger(0)}}).flag("descending");
    const bool hasKeys = call.size() > 1 && call.arguments[1].kind == Kind::Composite;
    const std::uint64_t index = hasKeys ? 0 : keyIndex(call, 1);
    const Order order = orderOfList(call, hasKeys ? 1 : 0, index, descending);
    for (const Span& list : hasKeys ? listsToSort(call, order.size()) : std::vector{call.composite(0)})
        rearrange(call.space, list, order);
    return Value::ofVoid();
}

Value binarySearch(LibraryCall& call) {
    const Span list = call.composite(0);
    const Value sought = keyOf(call.data(1), 0);
    const std::uint64_t index = keyIndex(call, 2);
    const std::optional<Run> numbers = isNumeric(sought.kind) ? numericKeys(list, index) : std::nullopt;
    const auto isBelow = [&](std::uint64_t place) {
        if (numbers)
            return compare(loadNumber(numbers->kind, numbers->data + place * scalarBytes(numbers->kind)),
                           numberOf(sought, 1)) == kLess;
        const Value key = keyOf(indexOf(list, place), index);
        requireComparable(key, sought);
        return key.kind == Kind::String ? viewOf(key.read<Text*>()) < viewOf(sought.read<Text*>())
                                        : compare(numberOf(key, 0), numberOf(sought, 1)) == kLess;
    };
    std::uint64_t low = 0;
    for (std::uint64_t high = topOf(*list.variable); low < high;) {
        const std::uint64_t middle = std::midpoint(low, high - 1);
        if (isBelow(middle)) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return Value::ofInteger(static_cast<std::int64_t>(low) + 1);
}

constexpr auto kSortingEntries = std::to_array<LibraryEntry>({
    {"sort(list [, key]; descending)",
     "Puts a list in order, in place. The key is an index of each element, or a list of keys; by such a list, a "
     "table's columns are sorted together.",
     sort, 1, 2},
    quickFunction<binarySearch>(
        "binsearch(list, value [, key])",
        "The first index of a sorted list whose element is not below the value; top + 1 if there is none.", 2, 3),
});

}  // namespace

LibraryEntries sortingEntries() { return kSortingEntries; }

}  // namespace menagerie::yazoo
