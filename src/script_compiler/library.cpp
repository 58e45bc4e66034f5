#include "script_compiler/library.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "script_compiler/arrays.hpp"
#include "script_compiler/numbers.hpp"
#include "script_compiler/printing.hpp"

namespace menagerie::script_compiler {
namespace {

Formula integerAt(const Set& arguments, std::size_t index) {
    return rounded(arguments.members[index].number(), Rounding::TowardZero);
}

Operand callPrint(Builder& builder, const Set& arguments) {
    print(builder, arguments);
    return {};
}

Operand callPrintLine(Builder& builder, const Set& arguments) {
    print(builder, arguments);
    builder.printText("\n");
    return {};
}

Operand callPrintStructure(Builder& builder, const Set& arguments) {
    printStructure(builder, arguments);
    builder.printText("\n");
    return {};
}

Operand callTop(Builder& /*builder*/, const Set& arguments) {
    const Operand& whole = arguments.members[0];
    if (const Set* set = whole.as<Set>()) return Number{std::ssize(set->members)};
    return Number{whole.array().sizes.front()};
}

Operand callAbsolute(Builder& /*builder*/, const Set& arguments) {
    const Formula& value = wholeOf(arguments.members[0].number());
    if (value.isConstant()) return doubleConstant(std::abs(static_cast<double>(value.value())));
    return Number{absolute(value), {NumberType::Form::Double}};
}

template <Rounding How>
Operand callRound(Builder& /*builder*/, const Set& arguments) {
    return roundedDouble(arguments.members[0].number(), How);
}

/// Two numbers of `min`, `max` or `sum` as one.
Number gather(Builder& builder, Kind kind, const Number& first, const Number& next) {
    Number result = calculate(builder, syntax::Symbol::Plus, {0, first.type}, {0, next.type});
    result.whole = Formula::of(kind, wholeOf(first), wholeOf(next));
    if (kind != Kind::Add) {
        result.isNegativeZero =
            Formula::choice(equal(result.whole, first.whole), first.isNegativeZero, next.isNegativeZero);
    }
    return result;
}

template <Kind How>
Operand callGather(Builder& builder, const Set& arguments) {
    const auto isNumber = [](const Operand& operand) { return operand.as<Number>() != nullptr; };
    if (!arguments.members.empty() && std::ranges::all_of(arguments.members, isNumber)) {
        Number result = arguments.members[0].number();
        result = {wholeOf(result), {result.type.form}, {}, {}, How == Kind::Add ? 0 : result.isNegativeZero};
        for (std::size_t index = 1; index < arguments.members.size(); ++index) {
            result = gather(builder, How, result, arguments.members[index].number());
        }
        return result;
    }
    Number result{builder.temporary(std::string(infoOf(How).name))};
    const Formula isAny = builder.temporary("is_any");
    builder.set(result.whole, How == Kind::Add ? 0 : How == Kind::Minimum ? Range::kHighest : Range::kLowest);
    builder.set(isAny, 0);
    forEachLeaf(builder, arguments, [&](const Operand& leaf) {
        const Number next = gather(builder, How, result, leaf.number());
        if (!next.isNegativeZero.is(0)) refuse("the least or greatest of arrays and doubles together");
        result.type = next.type;
        builder.set(result.whole, next.whole);
        builder.set(isAny, 1);
    });
    if (How != Kind::Add) builder.require(isAny, "the least or greatest of no numbers");
    return result;
}

template <Kind How>
Operand callBitwise(Builder& /*builder*/, const Set& arguments) {
    return Number{Formula::of(How, integerAt(arguments, 0), integerAt(arguments, 1))};
}

Operand callBitNot(Builder& /*builder*/, const Set& arguments) { return Number{-1 - integerAt(arguments, 0)}; }

Operand callShiftLeft(Builder& builder, const Set& arguments) {
    const Formula places = integerAt(arguments, 1);
    builder.require(atMost(0, places), "a negative shift");
    const Number factor{power(builder, 2, Formula::of(Kind::Maximum, places, 0))};
    return calculate(builder, syntax::Symbol::Star, {integerAt(arguments, 0)}, factor);
}

Operand callShiftRight(Builder& builder, const Set& arguments) {
    constexpr int kHighestBit = 30;
    const Formula value = integerAt(arguments, 0);
    const Formula places = integerAt(arguments, 1);
    builder.require(atMost(0, value) & atMost(0, places), "a negative number in shift_right");
    const Formula bounded = Formula::of(Kind::Maximum, Formula::of(Kind::Minimum, places, kHighestBit), 0);
    return Number{Formula::choice(atMost(places, kHighestBit), value / power(builder, 2, bounded), 0)};
}

constexpr auto kLibraryFunctions = std::to_array<LibraryFunction>({
    {"print", -1, true, callPrint},
    {"printl", -1, false, callPrintLine},
    {"sprint", -1, false, callPrintStructure},
    {"top", 1, true, callTop},
    {"abs", 1, true, callAbsolute},
    {"round_down", 1, true, callRound<Rounding::Down>},
    {"round_up", 1, true, callRound<Rounding::Up>},
    {"round", 1, false, callRound<Rounding::Nearest>},
    {"min", -1, false, callGather<Kind::Minimum>},
    {"max", -1, false, callGather<Kind::Maximum>},
    {"sum", -1, false, callGather<Kind::Add>},
    {"bit_and", 2, false, callBitwise<Kind::And>},
    {"bit_or", 2, false, callBitwise<Kind::Or>},
    {"bit_xor", 2, false, callBitwise<Kind::Xor>},
    {"bit_not", 1, false, callBitNot},
    {"shift_left", 2, false, callShiftLeft},
    {"shift_right", 2, false, callShiftRight},
});

}  // namespace

const LibraryFunction* findLibraryFunction(std::string_view name) {
    const auto* const found = std::ranges::find(kLibraryFunctions, name, &LibraryFunction::name);
    return found == kLibraryFunctions.end() ? nullptr : found;
}

std::string listLibraryFunctions() {
    std::string list;
    for (const LibraryFunction& function : kLibraryFunctions)
        list.append(list.empty() ? "" : ", ").append(function.name);
    return list;
}

std::optional<Number> findLibraryConstant(std::string_view name) {
    if (name == "true" || name == "on") return Number{1};
    if (name == "false" || name == "off" || name == "passed" || name == "Boolean") return Number{0};
    if (name == "e" || name == "pi" || name == "inf" || name == "nan") {
        refuse(fmt::format("the double '{}'", name), "BEAST has only integers");
    }
    return std::nullopt;
}

}  // namespace menagerie::script_compiler
