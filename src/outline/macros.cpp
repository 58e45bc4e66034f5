#include "outline/macros.hpp"

#include <vector>

namespace menagerie::outline::macros {
namespace {

struct SignedBit {
    int position;
    bool isNegative;
};

/// The fewest powers of two that make `number` when added or subtracted, from the highest.
std::vector<SignedBit> signedBitsOf(std::int64_t number) {
    std::vector<SignedBit> bits;
    for (int position = 0; number != 0; ++position, number /= 2) {
        if (number % 2 == 0) continue;
        const bool isNegative = (number & 3) == 3;
        bits.insert(bits.begin(), {position, isNegative});
        number += isNegative ? 1 : -1;
    }
    return bits;
}

}  // namespace

int termsOf(std::int32_t factor) { return static_cast<int>(signedBitsOf(factor).size()); }

void multiplyByConstant(Sheet& sheet, const std::string& target, const std::string& source, std::int32_t factor) {
    const std::vector<SignedBit> bits = signedBitsOf(factor);
    for (std::size_t index = 0; index < bits.size(); ++index) {
        const SignedBit bit = bits[index];
        if (index == 0 && bit.isNegative) sheet.emit("set", {target, "0"});
        if (index > 0 || bit.isNegative) {
            sheet.emit(bit.isNegative ? "sub" : "add", {target, source});
        } else if (target != source) {
            sheet.emit("set", {target, source});
        }
        const int shift = bit.position - (index + 1 < bits.size() ? bits[index + 1].position : 0);
        if (shift > 0) sheet.emit("shl", {target, std::to_string(shift)});
    }
}

void multiply(Sheet& sheet, const std::string& target, const Consumed& multiplicand, const Consumed& multiplier) {
    const std::string& addend = multiplicand.variable.text;
    const std::string& bits = multiplier.variable.text;
    const Operand lowest = sheet.scratch();
    const std::string loop = sheet.newLabel("multiply");
    const std::string even = sheet.newLabel("even");
    const std::string done = sheet.newLabel("product");
    sheet.emit("set", {target, "0"});
    if (multiplier.range.low < 0) {
        // a * b is -a + -a * ~b, and ~b has few bits if b is a small negative number.
        sheet.emit("jez", {bits, done});
        sheet.emit("jgz", {bits, loop});
        sheet.emit("sub", {target, addend});
        sheet.emit("set", {addend, target});
        sheet.emit("not", {bits});
    }
    sheet.place(loop);
    sheet.emit("set", {lowest.text, "1"});
    sheet.emit("and", {lowest.text, bits});
    sheet.emit("jez", {lowest.text, even});
    sheet.emit("add", {target, addend});
    sheet.place(even);
    sheet.emit("shl", {addend, "1"});
    sheet.emit("shr", {bits, "1"});
    sheet.emit("jgz", {bits, loop});
    sheet.place(done);
}

void divideByPowerOfTwo(Sheet& sheet, const std::string& target, Range range, int exponent) {
    if (exponent == 0) return;
    if (range.low >= 0) return sheet.emit("shr", {target, std::to_string(exponent)});
    // The remainder goes first, to round toward zero. Shifts fill with zeros, so the number is lifted above 0 for it.
    const Operand rest = sheet.scratch();
    sheet.emit("set", {rest.text, target});
    sheet.emit("mod", {rest.text, std::to_string(1 << exponent)});
    sheet.emit("sub", {target, rest.text});
    sheet.emit("add", {target, "0x80000000"});
    sheet.emit("shr", {target, std::to_string(exponent)});
    sheet.emit("sub", {target, std::to_string(1 << (31 - exponent))});
}

// Without its remainder the dividend is a multiple of the divisor, so the quotient can be read off from its lowest bit
// up. That needs no comparison of magnitudes, which the lowest integer would spoil.
void divide(Sheet& sheet, const std::string& target, const Consumed& dividend, const Consumed& divisor) {
    const std::string& rest = dividend.variable.text;
    const std::string& part = divisor.variable.text;
    const Operand test = sheet.scratch();
    const Operand worth = sheet.scratch();
    const Operand mask = sheet.scratch();
    const std::string loop = sheet.newLabel("divide");
    const std::string next = sheet.newLabel("next");
    const std::string done = sheet.newLabel("quotient");
    sheet.emit("set", {target, "0"});
    if (divisor.range.has(0)) sheet.emit("jez", {part, done});
    sheet.emit("set", {test.text, rest});
    sheet.emit("mod", {test.text, part});
    sheet.emit("sub", {rest, test.text});
    if (divisor.range.isConstant()) {
        sheet.emit("set", {mask.text, std::to_string(divisor.range.low & -divisor.range.low)});
    } else {
        sheet.emit("set", {mask.text, "0"});
        sheet.emit("sub", {mask.text, part});
        sheet.emit("and", {mask.text, part});
    }
    sheet.emit("set", {worth.text, "1"});
    if (dividend.range.low < 0 || divisor.range.low < 0) {
        if (divisor.range.low < 0) {
            sheet.emit("set", {test.text, rest});
            sheet.emit("xor", {test.text, part});
            sheet.emit("lt", {test.text, test.text, "0"});
            sheet.emit("jez", {test.text, loop});
        } else {
            sheet.emit("jgz", {rest, loop});
        }
        sheet.emit("set", {worth.text, "-1"});
        sheet.emit("not", {part});
        sheet.emit("add", {part, "1"});
    }
    sheet.place(loop);
    sheet.emit("jez", {rest, done});
    sheet.emit("set", {test.text, rest});
    sheet.emit("and", {test.text, mask.text});
    sheet.emit("jez", {test.text, next});
    sheet.emit("sub", {rest, part});
    sheet.emit("add", {target, worth.text});
    sheet.place(next);
    for (const std::string& doubled : {part, mask.text, worth.text}) sheet.emit("shl", {doubled, "1"});
    sheet.emit("jmp", {loop});
    sheet.place(done);
}

}  // namespace menagerie::outline::macros
