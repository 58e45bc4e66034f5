#include "script_compiler/arrays.hpp"

#include <fmt/core.h>

#include "script_compiler/numbers.hpp"

namespace menagerie::script_compiler {
namespace {

void requireIndex(Builder& builder, const Formula& condition, const std::string& name) {
    builder.require(condition, fmt::format("an invalid index of '{}'", name));
}

void requireMatch(Builder& builder, const Array& array, const Formula& count, const Formula& other) {
    builder.require(equal(count, other), fmt::format("mismatched indices in a copy to '{}'", array.name));
}

/// The rows from `first`, with no check.
Array rowsOf(const Array& array, const Formula& first, const Formula& count) {
    Array rows = array;
    rows.start = array.start + (first - 1) * array.itemsInRow();
    rows.sizes.front() = count;
    rows.isWhole = false;
    rows.isRange = true;
    return rows;
}

Operand rowOf(const Array& array, const Formula& index) {
    if (array.sizes.size() == 1) return array.item(index - 1);
    Array row = rowsOf(array, index, 1);
    row.sizes.erase(row.sizes.begin());
    row.isRange = false;
    return row;
}

Operand memberOf(Builder& builder, const Set& set, const Formula& index) {
    const std::int64_t count = std::ssize(set.members);
    if (index.isConstant() && index.range().isWithin(1, count)) return set.members[index.value() - 1];
    // A call with fewer arguments may never get here.
    builder.require(atMost(1, index) & atMost(index, count), "an invalid index of a set or of 'args'");
    if (index.isConstant() || count == 0) return Number{0};
    const Formula kept = builder.pin(index);
    Number chosen = set.members.back().number();
    for (std::int64_t place = count - 1; place > 0; --place) {
        const Number& member = set.members[place - 1].number();
        const Formula isIt = equal(index, place);
        std::optional<Formula> variable;
        if (member.place && chosen.place) variable = Formula::choice(equal(kept, place), *member.place, *chosen.place);
        chosen = {Formula::choice(isIt, wholeOf(member), wholeOf(chosen)),
                  member.type.orElse(chosen.type),
                  variable,
                  {},
                  Formula::choice(isIt, member.isNegativeZero, chosen.isNegativeZero)};
    }
    return chosen;
}

bool canResize(const Array& array) { return array.isWhole && array.sizes.size() == 1 && !array.isSet; }

void checkResizable(const Array& array) {
    if (!canResize(array)) refuse("a change in the size of a set, or of an array of several dimensions");
}

/// What does not change while the items of the array do.
Formula steady(Builder& builder, const Array& array, const Formula& formula) {
    return Footprint{{}, {array.slot}, {array.slot}}.affects(formula) ? builder.pin(formula) : formula;
}

void fill(Builder& builder, Array target, Number value) {
    target.start = steady(builder, target, target.start);
    if (value.whole.size() > 1 || value.fraction) value = pinned(builder, value);
    builder.repeat(target.items(), [&](const Formula& index) { store(builder, target.item(index), value); });
}

void copyItems(Builder& builder, Array target, Array source) {
    target.start = steady(builder, target, target.start);
    source.start = steady(builder, target, source.start);
    const Formula count = steady(builder, target, target.items());
    const Formula goesBackward = target.slot == source.slot ? less(0, target.start - source.start) : 0;
    builder.repeat(count, [&](const Formula& counter) {
        const Formula index = Formula::choice(goesBackward, count - 1 - counter, counter);
        store(builder, target.item(index), source.item(index));
    });
}

/// `a[*] = ...` gives `a` the length of the right side.
void fitTo(Builder& builder, const Array& target, const Formula& count) {
    if (target.isRange && canResize(target)) return resize(builder, target, count);
    requireMatch(builder, target, target.sizes.front(), count);
}

void assignArray(Builder& builder, const Array& target, Array source) {
    if (target.sizes.size() != source.sizes.size()) refuse("a copy between arrays of different dimensions");
    for (std::size_t dimension = 1; dimension < target.sizes.size(); ++dimension) {
        requireMatch(builder, target, target.sizes[dimension], source.sizes[dimension]);
    }
    if (target.slot != source.slot || !target.isRange || !canResize(target)) {
        fitTo(builder, target, source.sizes.front());
        return copyItems(builder, target, source);
    }
    // A part of the array itself must be copied before the array shrinks.
    const Formula count = builder.pin(source.sizes.front());
    copyItems(builder, rowsOf(target, 1, count), source);
    resize(builder, target, count);
}

using Pairs = std::vector<std::pair<Number, Number>>;

/// Pairs off the numbers on both sides, of which one at least is a set.
void pairOff(Builder& builder, const Operand& target, const Operand& source, Pairs& pairs) {
    const Set* const targets = target.as<Set>();
    const Set* const sources = source.as<Set>();
    if (targets == nullptr && sources == nullptr) return pairs.push_back({target.number(), source.number()});
    const std::int64_t count = std::ssize((targets != nullptr ? targets : sources)->members);
    if (targets != nullptr && sources != nullptr) {
        if (count != std::ssize(sources->members)) refuse("a copy between sets of different sizes");
    } else {
        const Array& array = (targets != nullptr ? source : target).array();
        if (!array.isRange && !array.isSet) {
            refuse("a copy between an array and a set", fmt::format("write {}[*] to reach its elements", array.name));
        }
        requireMatch(builder, array, array.sizes.front(), count);
    }
    for (std::int64_t index = 0; index < count; ++index) {
        pairOff(builder, targets != nullptr ? targets->members[index] : rowOf(target.array(), index + 1),
                sources != nullptr ? sources->members[index] : rowOf(source.array(), index + 1), pairs);
    }
}

/// Reads the whole right side before it writes anything.
void assignMembers(Builder& builder, Operand target, Operand source) {
    if (const Array* array = target.as<Array>(); array != nullptr && array->isRange && canResize(*array)) {
        Set values = *source.as<Set>();
        const Footprint resized{{}, {array->slot}, {array->slot}};
        for (Operand& value : values.members) {
            if (resized.affects(value.number().whole) || value.number().fraction)
                value = pinned(builder, value.number());
        }
        resize(builder, *array, std::ssize(values.members));
        target = rowsOf(*array, 1, std::ssize(values.members));
        source = std::move(values);
    }
    Pairs pairs;
    pairOff(builder, target, source, pairs);
    Footprint written;
    for (auto& [place, value] : pairs) {
        if (written.affects(value.whole) || value.fraction) value = pinned(builder, value);
        if (!place.place) continue;
        const bool isItem = place.place->kind() == Kind::Item;
        if (isItem && written.affects(place.place->operands()[0])) place = held(builder, place).number();
        (isItem ? written.lists : written.variables).insert(place.place->slot());
    }
    for (const auto& [place, value] : pairs) store(builder, place, value);
}

}  // namespace

Operand elementOf(Builder& builder, const Operand& whole, const Formula& index) {
    if (const Set* set = whole.as<Set>()) return memberOf(builder, *set, index);
    const Array& array = whole.array();
    if (array.isRange) refuse("an index after a range");
    requireIndex(builder, atMost(1, index) & atMost(index, array.sizes.front()), array.name);
    return rowOf(array, index);
}

Array rangeOf(Builder& builder, const Array& array, const Formula& first, const Formula& last) {
    if (array.isRange) refuse("an index after a range");
    requireIndex(builder, atMost(1, first) & atMost(first - 1, last) & atMost(last, array.sizes.front()), array.name);
    return rowsOf(array, first, last - first + 1);
}

Array allOf(const Array& array) {
    Array all = array;
    if (array.isRange) {
        if (array.sizes.size() == 1) refuse("an index after a range");
        all.sizes.erase(all.sizes.begin());
        all.sizes.front() = array.sizes[0] * array.sizes[1];
        all.isWhole = false;
    }
    all.isRange = true;
    return all;
}

void resize(Builder& builder, const Array& array, const Formula& length) {
    checkResizable(array);
    builder.emit({Kind::Resize, array.slot, {length}});
}

Array insertInto(Builder& builder, const Array& array, const Formula& first, const Formula& last) {
    checkResizable(array);
    const Formula& top = array.sizes.front();
    if ((first - top).is(1) && first.isSameAs(last)) {
        builder.emit({Kind::Append, array.slot, {0}});
        return rowsOf(array, top, 1);
    }
    requireIndex(builder, atMost(1, first) & atMost(first - 1, last) & atMost(first - 1, top), array.name);
    const Formula count = builder.pin(last - first + 1);
    const Formula from = builder.pin(first);
    builder.repeat(count, [&](const Formula&) { builder.emit({Kind::Append, array.slot, {0}}); });
    const Formula moved = top - count - from + 1;
    copyItems(builder, rowsOf(array, from + count, moved), rowsOf(array, from, moved));
    Array room = rowsOf(array, from, count);
    fill(builder, room, {0});
    return room;
}

void deleteFrom(Builder& builder, const Array& array, const Formula& first, const Formula& last) {
    checkResizable(array);
    const Formula& top = array.sizes.front();
    const Formula count = steady(builder, array, rangeOf(builder, array, first, last).sizes.front());
    if (!last.isSameAs(top)) copyItems(builder, rowsOf(array, first, top - last), rowsOf(array, last + 1, top - last));
    resize(builder, array, top - count);
}

void assign(Builder& builder, const Operand& target, const Operand& source) {
    const Array* const array = target.as<Array>();
    if (target.as<Number>() != nullptr) return store(builder, target.number(), source.number());
    if (target.as<Set>() != nullptr || (array != nullptr && source.as<Set>() != nullptr)) {
        return assignMembers(builder, target, source);
    }
    if (array == nullptr) refuse("an assignment to " + target.describe());
    if (source.as<Array>() != nullptr) return assignArray(builder, *array, source.array());
    if (!array->isRange || array->sizes.size() > 1) {
        refuse("a copy of one value to a whole array", "write [*] after each dimension to reach its elements");
    }
    fill(builder, *array, source.number());
}

void forEachLeaf(Builder& builder, const Operand& operand, const std::function<void(const Operand&)>& visit) {
    if (const Set* set = operand.as<Set>()) {
        for (const Operand& member : set->members) forEachLeaf(builder, member, visit);
    } else if (const Array* array = operand.as<Array>()) {
        builder.repeat(array->items(), [&](const Formula& index) { visit(array->item(index)); });
    } else {
        visit(operand);
    }
}

}  // namespace menagerie::script_compiler
