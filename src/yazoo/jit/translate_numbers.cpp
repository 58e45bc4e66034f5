#include <cfloat>

#include "yazoo/jit/helpers.hpp"
#include "yazoo/jit/translator.hpp"

namespace menagerie::yazoo::jit {

using native::Comparison;

native::Address Translator::dataOf(const Known& scalar) {
    native::Address address{
        scalar.address, 0, storageOf(scalar.kind), {static_cast<std::uint8_t>(scalar.kind), scalar.part}};
    if (scalar.is == Known::Is::Borrowed) return address;
    const Variable* const known = watched(scalar.variable);
    address.base = known != nullptr ? out_.pointer(known->data) : out_.load(scalar.variable, field::kData);
    address.scale = static_cast<std::uint8_t>(scalarBytes(scalar.kind));
    if (out_.constant(scalar.offset) != 0) address.index = scalar.offset;
    if (scalar.rowStart) {
        address.base = out_.add(address.base, out_.multiply(scalar.rowStart, out_.integer(address.scale)));
        address.index = scalar.column;
    }
    return address;
}

Ssa Translator::loadScalar(const Known& scalar) { return scalar.data ? scalar.data : out_.load(dataOf(scalar)); }

std::optional<Translator::Numeric> Translator::numberOf(std::optional<Known> known) {
    if (!known || !isNumeric(known->kind)) return std::nullopt;
    const Ssa value = loadScalar(*known);
    if (known->kind == Kind::Ulong) guard(out_.compare(Comparison::GreaterOrEqual, value, out_.integer(0)));
    return Numeric{value, isInteger(known->kind)};
}

Ssa Translator::toInteger(const Numeric& number) {
    if (number.isInteger) return number.value;
    if (const auto quotient = quotients_.find(number.value.id);
        quotient != quotients_.end() && !isMarked(kPolymorphic)) {
        // Below this, a quotient that is not whole is too far from a whole number to be rounded to it.
        constexpr std::int64_t kExactLimit = std::int64_t{1} << 52;
        const auto [dividend, divisor] = quotient->second;
        guard(out_.below(dividend, out_.integer(kExactLimit)), Reason::Varies);
        return out_.divide(dividend, divisor);
    }
    const Ssa whole = out_.truncate(number.value);
    guard(out_.unequal(whole, INT64_MIN));
    return whole;
}

std::optional<Ssa> Translator::readIndex(Operand operand) {
    const std::optional<Numeric> number = readNumber(operand);
    return number ? std::optional(toInteger(*number)) : std::nullopt;
}

Ssa Translator::convert(const Numeric& number, Kind kind) {
    if (!isInteger(kind)) {
        const Ssa real = toReal(number);
        if (kind == Kind::Single) guard(out_.compare(Comparison::LessOrEqual, out_.absolute(real), out_.real(FLT_MAX)));
        return real;
    }
    const Ssa whole = toInteger(number);
    if (kind == Kind::Ulong) {
        guard(out_.compare(Comparison::GreaterOrEqual, whole, out_.integer(0)));
    } else if (kind != Kind::Slong) {
        const auto [lowest, highest] = rangeOf(kind);
        guard(out_.below(out_.plus(whole, static_cast<std::int64_t>(-lowest)),
                         out_.integer(static_cast<std::int64_t>(highest - lowest + 1))));
    }
    return whole;
}

std::optional<Known> Translator::readTarget(Operand operand) {
    const std::optional<Known> target = checked(readInstance(operand));
    return target && isScalar(target->kind) ? target : std::nullopt;
}

std::optional<Ssa> Translator::valueFor(const Known& target, Operand source) {
    const std::optional<Known> known = readChecked(source);
    if (known && known->kind == target.kind) return loadScalar(*known);
    const std::optional<Numeric> number = isNumeric(target.kind) ? numberOf(known) : std::nullopt;
    return number ? std::optional(convert(*number, target.kind)) : std::nullopt;
}

bool Translator::assign() {
    const std::optional<Known> left = read(instruction().a);
    if (left && (left->is == Known::Is::Range || left->is == Known::Is::Place || left->kind == Kind::Composite))
        return assignMany(*left);
    const std::optional<Known> target = readTarget(instruction().a);
    const std::optional<Ssa> value = target ? valueFor(*target, instruction().b) : std::nullopt;
    if (value) out_.store(dataOf(*target), *value);
    return value.has_value();
}

bool Translator::assignLists() {
    const Instruction& now = instruction();
    std::vector<std::pair<native::Address, Ssa>> stores;
    for (std::uint32_t index = 0; index < now.count; ++index) {
        const Operand left = now.b + static_cast<Operand>(index) * kRegisterBytes;
        const std::optional<Known> target = readTarget(left);
        const std::optional<Ssa> value =
            target ? valueFor(*target, left + static_cast<Operand>(now.count) * kRegisterBytes) : std::nullopt;
        if (!value) return false;
        stores.emplace_back(dataOf(*target), *value);
    }
    for (const auto& [address, value] : stores) out_.store(address, value);
    return true;
}

std::optional<Translator::Numeric> Translator::calculate(Arithmetic operation, const Numeric& left,
                                                         const Numeric& right) {
    if (operation == Arithmetic::Modulo) {
        const Ssa dividend = toInteger(left);
        const Ssa divisor = toInteger(right);
        if (out_.constant(divisor) && *out_.constant(divisor) <= 0) return std::nullopt;
        guard(out_.compare(Comparison::Greater, divisor, out_.integer(0)));
        return Numeric{out_.remainder(dividend, divisor), true};
    }
    if (left.isInteger && right.isInteger) {
        if (operation == Arithmetic::Add)
            return Numeric{out_.checkedAdd(left.value, right.value, exit(Reason::Unusual)), true};
        if (operation == Arithmetic::Subtract)
            return Numeric{out_.checkedSubtract(left.value, right.value, exit(Reason::Unusual)), true};
        if (operation == Arithmetic::Multiply)
            return Numeric{out_.checkedMultiply(left.value, right.value, exit(Reason::Unusual)), true};
    }
    const Ssa first = toReal(left);
    const Ssa second = toReal(right);
    switch (operation) {
        case Arithmetic::Add: return Numeric{out_.add(first, second), false};
        case Arithmetic::Subtract: return Numeric{out_.subtract(first, second), false};
        case Arithmetic::Multiply: return Numeric{out_.multiply(first, second), false};
        case Arithmetic::Divide: {
            guard(right.isInteger ? out_.unequal(right.value, 0)
                                  : out_.compare(Comparison::NotEqual, second, out_.real(0)));
            const Ssa quotient = out_.divide(first, second);
            if (left.isInteger && right.isInteger && !out_.constant(left.value) && out_.constant(right.value) > 1 &&
                out_.reachable())
                quotients_.try_emplace(quotient.id, left.value, right.value);
            return Numeric{quotient, false};
        }
        default: break;
    }
    if (second == out_.real(2)) return Numeric{out_.multiply(first, first), false};
    const auto raise = [&] { return out_.callHelper(helpers::raise, {first, second}, native::kPure); };
    if (second != out_.real(0.5)) return Numeric{raise(), false};
    const Ssa isPositive = out_.compare(Comparison::Greater, first, out_.real(0));
    return Numeric{out_.unless(out_.squareRoot(first), out_.bitNot(isPositive), raise, true), false};
}

bool Translator::arithmetic() {
    const Instruction& now = instruction();
    const std::optional<Numeric> left = readNumber(now.a);
    const std::optional<Numeric> right = left ? readNumber(now.b) : std::nullopt;
    const std::optional<Numeric> result =
        right ? calculate(static_cast<Arithmetic>(plain(now.op)), *left, *right) : std::nullopt;
    if (!result) return false;
    if (!now.assigns) {
        setResult(Known::held(result->isInteger ? Kind::Slong : Kind::Double, result->value));
        return true;
    }
    const std::optional<Known> target = readTarget(now.result);
    if (!target || !isNumeric(target->kind)) return false;
    const Ssa value = convert(*result, target->kind);
    out_.store(dataOf(*target), value);
    return true;
}

Ssa Translator::compareNumbers(const Numeric& left, const Numeric& right, unsigned outcomes) {
    const bool exact = left.isInteger && right.isInteger;
    if (!exact && (outcomes & kUnordered) != 0)
        return out_.bitNot(compareNumbers(left, right, outcomes ^ kAnyOrdering));
    // By the outcomes less, equal and greater; no operator has none or all of them.
    constexpr std::array kComparisons{Comparison::Equal,         Comparison::Less,    Comparison::Equal,
                                      Comparison::LessOrEqual,   Comparison::Greater, Comparison::NotEqual,
                                      Comparison::GreaterOrEqual};
    const Comparison comparison = kComparisons[outcomes & ~kUnordered];
    return exact ? out_.compare(comparison, left.value, right.value)
                 : out_.compare(comparison, toReal(left), toReal(right));
}

bool Translator::comparison() {
    const Instruction& now = instruction();
    const std::optional<Known> left = readCheckedOrRange(now.a);
    const std::optional<Known> right = left ? readCheckedOrRange(now.b) : std::nullopt;
    if (!right) return false;
    if (now.op == Op::Equal && left->kind == Kind::String && right->kind == Kind::String) {
        const Ssa first = loadScalar(*left);
        const Ssa isEqual = areSameText(first, loadScalar(*right));
        decide((now.detail & kEqual) != 0 ? isEqual : out_.bitNot(isEqual));
        return true;
    }
    if (now.op == Op::Equal && !isScalar(left->kind)) return compareMany(*left, *right);
    const std::optional<Numeric> first = numberOf(left);
    const std::optional<Numeric> second = numberOf(right);
    if (first && second) decide(compareNumbers(*first, *second, now.detail));
    return first && second;
}

bool Translator::logic() {
    const auto conditionIn = [&](Operand operand) {
        const Known known = temporaryAt(*current_, operand);
        if (known.is == Known::Is::Condition) return known.data;
        return out_.unequal(out_.load({out_.state(),
                                       current_->base + operand + field::kPayload.offset,
                                       native::Storage::I64,
                                       {static_cast<std::uint8_t>(Kind::Slong), kHeldPart}}),
                            0);
    };
    const Ssa left = conditionIn(instruction().a);
    const Ssa right = conditionIn(instruction().b);
    const bool negates = (instruction().detail & 1) != 0;
    const unsigned table = instruction().detail ^ (negates ? 0b1111 : 0);
    const Ssa holds = table == 0b1000   ? out_.bitAnd(left, right)
                      : table == 0b1110 ? out_.bitOr(left, right)
                                        : out_.bitXor(left, right);
    decide(negates ? out_.bitNot(holds) : holds);
    return true;
}

bool Translator::readPrimitive() {
    const std::optional<Known> known = readChecked(instruction().a);
    if (known && known->kind == Kind::String && instruction().op == Op::ReadPrimitive) {
        setResult(Known::held(Kind::String, loadScalar(*known)));
        return true;
    }
    const std::optional<Numeric> number = numberOf(known);
    if (number) setResult(Known::held(number->isInteger ? Kind::Slong : Kind::Double, number->value));
    return number.has_value();
}

}  // namespace menagerie::yazoo::jit
