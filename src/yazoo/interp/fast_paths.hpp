#pragma once

#include <cstdint>
#include <cstring>

#include "yazoo/builtins/builtins.hpp"
#include "yazoo/interp/machine.hpp"
#include "yazoo/objects/number.hpp"

/// The interpreter's short ways through the common cases. Each returns false, having changed nothing, where the general
/// routine is needed. They read all operands before they write a result, which may be one of them.
namespace menagerie::yazoo::fast {

/// A number that is the same as an slong.
[[gnu::always_inline]] inline bool asInteger(const Value& value, std::int64_t& number) {
    if (value.kind == Kind::Slong) [[likely]] {
        number = value.read<std::int64_t>();
        return true;
    }
    if (value.kind > Kind::Slong) return false;
    const Number wide = value.kind == Kind::Ubyte ? Number::ofInteger(value.read<std::uint8_t>())
                                                  : loadNumber(value.kind, value.address);
    number = static_cast<std::int64_t>(wide.integer);
    return wide.isSlong();
}

[[gnu::always_inline]] inline bool asReal(const Value& value, double& number) {
    if (value.kind == Kind::Double) [[likely]] {
        number = value.read<double>();
    } else if (value.kind == Kind::Slong) {
        number = static_cast<double>(value.read<std::int64_t>());
    } else if (isNumeric(value.kind)) {
        number = loadNumber(value.kind, value.address).toReal();
    } else {
        return false;
    }
    return true;
}

[[gnu::always_inline]] inline bool asIndex(const Value& value, std::int64_t& index) {
    if (asInteger(value, index)) [[likely]]
        return true;
    if (value.kind != Kind::Double || !(std::fabs(value.read<double>()) < kMaxCount)) return false;
    index = static_cast<std::int64_t>(value.read<double>());
    return true;
}

[[gnu::always_inline]] inline bool store(const Value& target, std::int64_t number) {
    if (target.form != Form::Element) [[unlikely]]
        return false;
    if (target.kind == Kind::Slong) [[likely]] {
        target.write(number);
    } else if (target.kind == Kind::Double) {
        target.write(static_cast<double>(number));
    } else if (target.kind == Kind::Ubyte && number == static_cast<std::uint8_t>(number)) {
        target.write(static_cast<std::uint8_t>(number));
    } else {
        return isNumeric(target.kind) && storeNumber(target.kind, target.address, Number::ofInteger(number));
    }
    return true;
}

[[gnu::always_inline]] inline bool store(const Value& target, double number) {
    if (target.form != Form::Element) [[unlikely]]
        return false;
    if (target.kind != Kind::Double)
        return isNumeric(target.kind) && storeNumber(target.kind, target.address, Number::ofReal(number));
    target.write(number);
    return true;
}

[[gnu::always_inline]] inline bool assign(const Value& target, const Value& source) {
    if (target.is(Form::Element, source.kind) && (source.kind == Kind::Slong || source.kind == Kind::Double))
        [[likely]] {
        target.write(source.read<std::int64_t>());
        return true;
    }
    std::int64_t integer = 0;
    double real = 0;
    if (asInteger(source, integer)) return store(target, integer);
    if (!isInteger(source.kind) && asReal(source, real)) return store(target, real);
    if (source.kind != Kind::String || target.kind != Kind::String || target.form != Form::Element) return false;
    target.write(source.read<Text*>());
    return true;
}

template <bool kAssigns, typename T>
[[gnu::always_inline]] inline bool yield(T number, Value& result) {
    constexpr Kind kKind = std::is_same_v<T, double> ? Kind::Double : Kind::Slong;
    if (!kAssigns) {
        result.hold(kKind, std::bit_cast<std::int64_t>(number));
    } else if (result.is(Form::Element, kKind)) [[likely]] {
        result.write(number);
    } else {
        return store(result, number);
    }
    return true;
}

template <Arithmetic kOperation>
[[gnu::always_inline]] inline bool integerResult(std::int64_t left, std::int64_t right, std::int64_t& result) {
    if constexpr (kOperation == Arithmetic::Add) return !__builtin_add_overflow(left, right, &result);
    if constexpr (kOperation == Arithmetic::Subtract) return !__builtin_sub_overflow(left, right, &result);
    if constexpr (kOperation == Arithmetic::Multiply) return !__builtin_mul_overflow(left, right, &result);
    if (right <= 0) return false;
    // Many processors divide 32 bits in a third of the time.
    const bool isNarrow = static_cast<std::uint64_t>(left | right) <= UINT32_MAX;
    result = isNarrow ? static_cast<std::uint32_t>(left) % static_cast<std::uint32_t>(right) : left % right;
    return true;
}

template <Arithmetic kOperation, bool kAssigns>
[[gnu::always_inline]] inline bool arithmetic(const Value& left, const Value& right, Value& result) {
    constexpr bool kKeepsIntegers = kOperation != Arithmetic::Divide && kOperation != Arithmetic::Power;
    std::int64_t integer = 0;
    std::int64_t other = 0;
    double first = 0;
    double second = 0;
    if (kKeepsIntegers && left.kind == Kind::Slong && right.kind == Kind::Slong) {
        return integerResult<kOperation>(left.read<std::int64_t>(), right.read<std::int64_t>(), integer) &&
               yield<kAssigns>(integer, result);
    }
    if (left.kind == Kind::Double && right.kind == Kind::Double) [[likely]] {
        first = left.read<double>();
        second = right.read<double>();
    } else if (kKeepsIntegers && isInteger(left.kind) && isInteger(right.kind)) {
        return asInteger(left, integer) && asInteger(right, other) &&
               integerResult<kOperation>(integer, other, integer) && yield<kAssigns>(integer, result);
    } else if (!asReal(left, first) || !asReal(right, second)) {
        return false;
    }
    switch (kOperation) {
        case Arithmetic::Add: return yield<kAssigns>(first + second, result);
        case Arithmetic::Subtract: return yield<kAssigns>(first - second, result);
        case Arithmetic::Multiply: return yield<kAssigns>(first * second, result);
        case Arithmetic::Divide: return second != 0 && yield<kAssigns>(first / second, result);
        case Arithmetic::Power: return yield<kAssigns>(power(first, second), result);
        default: return false;
    }
}

/// An `Ordering`, or 0.
[[gnu::always_inline]] inline unsigned compare(const Value& left, const Value& right) {
    if (left.kind == Kind::Slong && right.kind == Kind::Slong) [[likely]]
        return orderingOf(left.read<std::int64_t>(), right.read<std::int64_t>());
    if (isInteger(left.kind) && isInteger(right.kind)) {
        std::int64_t first = 0;
        std::int64_t second = 0;
        if (!asInteger(left, first) || !asInteger(right, second)) return 0;
        return orderingOf(first, second);
    }
    double first = 0;
    double second = 0;
    return asReal(left, first) && asReal(right, second) ? orderingOf(first, second) : 0;
}

[[gnu::always_inline]] inline bool readSlot(const Slot& slot, std::uint32_t instance, std::uint16_t voidFlags,
                                            Value& result) {
    if (slot.target != nullptr) {
        result.pointAt(slot.target, slot.offset + instance);
        return true;
    }
    if (slot.isUnjammed()) return false;
    result.setTag(Form::Void, Kind::None, 0, voidFlags);
    return true;
}

[[gnu::always_inline]] inline bool move(const Value& source, Value& result) {
    if (source.kind != Kind::None) [[likely]] {
        result.copySingle(source);
        return true;
    }
    if (source.form == Form::Link) return readSlot(*source.slot, 0, 0, result);
    if (source.form == Form::Unbound) return false;
    result = source;
    return true;
}

/// An element or void, as one instance; the variable of a void is null.
[[gnu::always_inline]] inline bool asInstance(const Value& value, Span& span) {
    if (value.form == Form::Element) [[likely]] {
        span = {value.variable, value.offset};
    } else if (value.form == Form::Link) {
        span = {value.slot->target, value.slot->offset};
        return !value.slot->isUnjammed();
    } else {
        span = {};
        return value.form == Form::Void;
    }
    return true;
}

[[gnu::always_inline]] inline bool asComposite(const Value& value, Span& span) {
    if (value.kind == Kind::Composite) [[likely]] {
        span = {value.variable, value.offset};
        return true;
    }
    return asInstance(value, span) && span.variable != nullptr && span.variable->kind == Kind::Composite;
}

[[gnu::always_inline]] inline unsigned same(const Value& left, const Value& right) {
    Span first;
    Span second;
    if (!asInstance(left, first) || !asInstance(right, second)) return 0;
    return first == second ? kEqual : kUnordered;
}

/// Notes the kind of a result for the compiler.
[[gnu::always_inline]] inline bool noteResult(Instruction& instruction, const Value& result) {
    instruction.note(result);
    return true;
}

[[gnu::always_inline]] inline bool member(Instruction& instruction, const Value& base, Value& result) {
    Span owner;
    if (!asComposite(base, owner)) return false;
    Shape* const shape = instruction.shape = owner.variable->shape;
    const std::uint32_t position = shape->find(instruction.immediate, instruction.hint);
    if (position == kNoMember) return false;
    const Slot& slot = owner.variable->slots[position];
    if (shape->member(position).isPlain()) [[likely]]
        return readSlot(slot, owner.offset, 0, result) && noteResult(instruction, result);
    return (shape->member(position).flags & (Member::kIsPending | Member::kIsWide)) == 0 &&
           readSlot(slot.target->slots[owner.offset], 0, Value::kOfProxy, result) && noteResult(instruction, result);
}

[[gnu::always_inline]] inline bool index(Instruction& instruction, const Value& base, const Value& number,
                                         Value& result) {
    Span owner;
    std::int64_t index = 0;
    if (!asComposite(base, owner) || !asIndex(number, index)) return false;
    Shape* const shape = instruction.shape = owner.variable->shape;
    const std::uint64_t position = static_cast<std::uint64_t>(index) - 1;
    if (shape->layout == ArrayLayout::None) {
        return position < shape->plainPrefix && readSlot(owner.variable->slots[position], owner.offset, 0, result) &&
               noteResult(instruction, result);
    }
    const Slot& slot = owner.variable->slots[0];
    if (position >= slot.indices() || slot.target == nullptr) return false;
    const std::uint32_t instance = slot.offset + owner.offset * slot.indices() + static_cast<std::uint32_t>(position);
    if (shape->layout == ArrayLayout::Proxy) {
        return readSlot(slot.target->slots[instance], 0, Value::kOfProxy, result) && noteResult(instruction, result);
    }
    result.pointAt(slot.target, instance);
    instruction.seen = result.kind;
    return true;
}

[[gnu::always_inline]] inline bool argument(Instruction& instruction, Value& head, const Value& number, Value& result) {
    if (head.form != Form::Arguments) return index(instruction, head, number, result);
    if (number.kind != Kind::Slong) return false;
    const std::uint64_t position = number.read<std::uint64_t>() - 1;
    if (position >= head.offset) return false;
    Value& item = (&head - head.offset)[position];
    instruction.count = head.offset;
    instruction.executed = true;
    if (item.form == Form::Held) {
        result.borrow(item);
    } else if (item.form == Form::Void) {
        result.setTag(Form::Void);
    } else if (item.kind != Kind::None) {
        result.copySingle(item);
    } else {
        return false;
    }
    return noteResult(instruction, result);
}

/// The built-ins that loops call most. `arguments` has `instruction.count` entries.
bool builtin(Environment& environment, const Instruction& instruction, const Value* const* arguments, Value& result);
inline constexpr std::size_t kMostFastArguments = 4;

}  // namespace menagerie::yazoo::fast
