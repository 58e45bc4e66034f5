#include "yazoo/interp/quick_records.hpp"

#include <array>
#include <span>

#include "yazoo/objects/number.hpp"

namespace menagerie::yazoo {
namespace {

/// Where a single number or string lies. The kind is no scalar's if there is none.
struct Datum {
    std::byte* address = nullptr;
    Kind kind = Kind::None;
};

auto fieldsOf(const Value& record) {
    return [slots = record.variable->slots, instance = record.offset](std::uint32_t field) -> Datum {
        const Variable* const column = slots[field].target;
        if (column == nullptr || !isScalar(column->kind)) return {};
        return {column->data + (slots[field].offset + instance) * scalarBytes(column->kind), column->kind};
    };
}

auto sourcesAt(const Value* items) {
    return [items](std::uint32_t field) { return Datum{items[field].address, items[field].kind}; };
}

auto targetsAt(const Value* items) {
    return
        [items](std::uint32_t field) { return items[field].form == Form::Element ? sourcesAt(items)(field) : Datum{}; };
}

bool hasFields(const Value& value, std::uint32_t count) {
    return value.kind == Kind::Composite && value.variable->shape->size == count && isFlat(*value.variable->shape);
}

/// Reads all before it writes any, and leaves the kinds that it read in `kinds`.
template <typename Target, typename Source>
bool copyFields(std::uint32_t count, Target targetAt, Source sourceAt, Word& kinds) {
    struct Store {
        std::byte* address;
        Kind kind;
        std::uint64_t bits;
    };
    std::array<Store, kMostQuickFields> stores;
    std::uint64_t met = 0;
    if (count > kMostQuickFields) return false;
    for (std::uint32_t field = 0; field < count; ++field) {
        const Datum target = targetAt(field);
        const Datum source = sourceAt(field);
        auto* const bits = reinterpret_cast<std::byte*>(&stores[field].bits);
        if (target.kind == source.kind && isScalar(source.kind)) {
            copyScalar(source.kind, bits, source.address);
        } else if (!isNumeric(target.kind) || !isNumeric(source.kind) ||
                   !storeNumber(target.kind, bits, loadNumber(source.kind, source.address))) {
            return false;
        }
        stores[field].address = target.address;
        stores[field].kind = target.kind;
        met |= static_cast<std::uint64_t>(source.kind) << (4 * field);
    }
    for (const Store& store : std::span(stores.data(), count)) copyScalar(store.kind, store.address, &store.bits);
    kinds = static_cast<Word>(met);
    return true;
}

}  // namespace

bool copyRecord(Instruction& instruction, const Value& target, const Value& source) {
    if (target.kind != Kind::Composite || !hasFields(source, target.variable->shape->size) ||
        !isFlat(*target.variable->shape) ||
        !copyFields(target.variable->shape->size, fieldsOf(target), fieldsOf(source), instruction.immediate)) {
        return false;
    }
    instruction.shape = target.variable->shape;
    instruction.sourceShape = source.variable->shape;
    return instruction.executed = true;
}

bool packRecord(Instruction& instruction, const Value& target, const Value* items) {
    if (!hasFields(target, instruction.count) ||
        !copyFields(instruction.count, fieldsOf(target), sourcesAt(items), instruction.immediate))
        return false;
    instruction.shape = target.variable->shape;
    return instruction.executed = true;
}

bool unpackRecord(Instruction& instruction, const Value* items, const Value& source) {
    const std::uint32_t count = instruction.count;
    if (source.form == Form::Arguments) {
        if (source.offset != count ||
            !copyFields(count, targetsAt(items), sourcesAt(&source - count), instruction.immediate))
            return false;
        instruction.seen = sourceKind(instruction, 0);
    } else {
        if (!hasFields(source, count) || !copyFields(count, targetsAt(items), fieldsOf(source), instruction.immediate))
            return false;
        instruction.sourceShape = source.variable->shape;
    }
    return instruction.executed = true;
}

unsigned compareRecords(const Value& left, const Value& right) {
    if (left.kind != Kind::Composite || !isFlat(*left.variable->shape) || !hasFields(right, left.variable->shape->size))
        return 0;
    bool areEqual = true;
    for (std::uint32_t field = 0; field < left.variable->shape->size; ++field) {
        const Datum first = fieldsOf(left)(field);
        const Datum second = fieldsOf(right)(field);
        if (isNumeric(first.kind) && isNumeric(second.kind)) {
            areEqual = areEqual && compare(loadNumber(first.kind, first.address),
                                           loadNumber(second.kind, second.address)) == kEqual;
        } else if (first.kind == Kind::String && second.kind == Kind::String) {
            areEqual = areEqual && haveSameBytes(*reinterpret_cast<Text**>(first.address),
                                                 *reinterpret_cast<Text**>(second.address));
        } else {
            return 0;
        }
    }
    return areEqual ? kEqual : kUnordered;
}

bool copyItems(const Value* left, std::uint32_t count) {
    Word unused = 0;
    return copyFields(count, targetsAt(left), sourcesAt(left + count), unused);
}

}  // namespace menagerie::yazoo
