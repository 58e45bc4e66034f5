#include "script_compiler/printing.hpp"

#include "script_compiler/arrays.hpp"
#include "script_compiler/numbers.hpp"
#include "yazoo/builtins/format.hpp"

namespace menagerie::script_compiler {
namespace {

/// From here on, six digits no longer show a whole double in full.
constexpr std::int64_t kMillion = 1'000'000;

void printInteger(Builder& builder, const Formula& value) { builder.emit({Kind::PrintNumber, 0, {value}}); }

/// As `%g` writes a million or more: 1.23457e+06.
void printScientific(Builder& builder, const Formula& value) {
    const Formula scale = builder.temporary("scale");
    const Formula exponent = builder.temporary("exponent");
    const Formula digits = builder.temporary("digits");
    builder.branch(less(value, 0), [&] { builder.printText("-"); });
    builder.set(scale, 1);
    builder.set(exponent, 5);
    builder.set(digits, kMillion);
    builder.repeatWhile(atMost(kMillion, digits), [&] {
        builder.set(scale, scale * 10);
        builder.set(exponent, exponent + 1);
        builder.set(digits, absolute(value / scale));
        // A half goes to the even digit.
        builder.set(digits, digits + less(scale, absolute(value % scale) * 2 + digits % 2));
    });
    printInteger(builder, digits / (kMillion / 10));
    builder.set(digits, digits % (kMillion / 10));
    builder.branch(digits, [&] { builder.printText("."); });
    builder.repeatWhile(digits, [&] {
        printInteger(builder, digits / (kMillion / 100));
        builder.set(digits, digits % (kMillion / 100) * 10);
    });
    builder.printText("e+0");
    printInteger(builder, exponent);
}

void printNumber(Builder& builder, const Number& number) {
    if (number.type.isInteger()) return printInteger(builder, wholeOf(number));
    builder.branch(number.isNegativeZero, [&] { builder.printText("-"); });
    const Formula value = wholeOf(number).size() == 1 ? number.whole : builder.pin(number.whole);
    const Formula isShort = less(-kMillion, value) & less(value, kMillion);
    if (number.type.form == NumberType::Form::Either) {
        builder.require(isShort, "a number of seven digits that may be printed as an integer or as a double");
        return printInteger(builder, value);
    }
    const auto printLong = [&] {
        if (!builder.scientificPrinter) {
            const Formula parameter = builder.temporary("large");
            Block code = builder.capture([&] { printScientific(builder, parameter); });
            builder.scientificPrinter = {builder.addRoutine("print_scientific", std::move(code)), parameter};
        }
        builder.set(builder.scientificPrinter->second, value);
        builder.emit({Kind::Call, builder.scientificPrinter->first});
    };
    builder.branch(
        isShort, [&] { printInteger(builder, value); }, printLong);
}

void printWithBraces(Builder& builder, const Operand& operand) {
    if (const Set* set = operand.as<Set>()) {
        builder.printText(set->members.empty() ? "{" : "{ ");
        printStructure(builder, *set);
        builder.printText(" }");
    } else if (const Array* array = operand.as<Array>()) {
        Array rows = *array;
        rows.isRange = false;
        builder.printText("{");
        builder.repeat(rows.sizes.front(), [&](const Formula& index) {
            builder.branch(index, [&] { builder.printText(","); });
            builder.printText(" ");
            printWithBraces(builder, elementOf(builder, rows, index + 1));
        });
        builder.printText(" }");
    } else if (operand.as<Void>() != nullptr) {
        builder.printText("*");
    } else {
        print(builder, operand);
    }
}

}  // namespace

void print(Builder& builder, const Operand& operand) {
    forEachLeaf(builder, operand, [&](const Operand& leaf) {
        if (const Text* text = leaf.as<Text>()) {
            std::string shown;
            yazoo::appendPrintable(shown, text->bytes);
            builder.printText(shown);
        } else if (leaf.as<Void>() == nullptr) {
            printNumber(builder, leaf.number());
        }
    });
}

void printStructure(Builder& builder, const Set& values) {
    for (std::string_view separator; const Operand& member : values.members) {
        builder.printText(std::exchange(separator, ", "));
        printWithBraces(builder, member);
    }
}

}  // namespace menagerie::script_compiler
