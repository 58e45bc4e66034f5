#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cstdlib>
#include <set>

#include "beast/assembler.hpp"
#include "beast/clock_calls.hpp"
#include "beast/toolchain.hpp"
#include "common/toolchain_run.hpp"

namespace menagerie::beast {
namespace {

using namespace menagerie::testing;

constexpr std::string_view kPrelude =
    ".memory 20;.strings 3;.string_length 5;.var a, b, c;.link p, q;.input in = 7;.output out;.var stack[3];";

struct Case {
    std::string_view source;
    /// What the source prints, and then a, b and c; or the start of the fault's message.
    std::string_view expected;
};

constexpr auto kCases = std::to_array<Case>({
    {"nop", "0 0 0"},
    {"memsize a;strings b;strmax c", "20 3 5"},
    {"here a;next: sub a, next", "0 0 0"},
    {"print in;exit 0;print in", "7"},
    {"print in;exit a;print in", "7"},
    {"syscall a, 0, 7;gt a, a, 120", "1 0 0"},
    {"syscall a, 1, -2", "there is no system call 1, -2"},
    {"random a;random b;eq c, a, b;set a, 0;set b, 0", "0 0 0"},
    {"declare $19;set $19, 4;set a, $19", "4 0 0"},
    {"declare 20", "variable 20 is outside the memory"},
    {"declare 19, 2", "2 is not a variable type"},
    {"declare a", "variable 'a' is already declared"},
    {"set a, 5;undeclare a;declare a", "0 0 0"},
    {"undeclare b", "variable 'b' is not declared"},
    {"set a, 1;set b, 2;swap a, b", "2 1 0"},
    {"set p, &b;set *p, 9;set q, &p;set c, *q;set a, q", "3 9 9"},
    {"set p, &q;set q, &p;set a, *p", "the links from variable 'p' form a cycle"},
    {"set p, &b;set b, &c;swap p, *p", "0 2 1"},
    {"set a, 0x7fffffff;add a, 1;sub b, 3;add c, b;sub c, in", "-2147483648 -3 -10"},
    {"gt a, in, 6;lt b, in, 7;eq c, in, 7", "1 0 1"},
    {"set c, -1;gt a, in, c;lt b, in, c;eq c, c, c", "1 0 1"},
    {"max a, in, 9;min b, in, -9", "9 -9 0"},
    {"set c, -1;max a, c, in;min b, c, in", "7 -1 -1"},
    {"set a, -17;mod a, 5;set b, 17;mod b, in;set c, 0x80000000;mod c, -1", "-2 3 0"},
    {"mod in, a", "modulo by zero"},
    {"set a, 3;shl a, 33;set b, -1;shr b, 28;set c, 8;shl c, -2", "6 15 2"},
    {"set a, 6;and a, in;set b, 8;or b, in;set c, 5;xor c, in;not c", "6 15 -3"},
    {"set a, 0x80000001;rol a, 1;set b, 3;ror b, 1;set c, 5;ror c, -128", "3 -2147483647 5"},
    {"set c, 0x1ff;set a, 4;shl a, c;set b, 4;shr b, c", "2 8 511"},
    {"set c, 4;set a, -2;rol a, c;set b, 16;ror b, c", "-17 1 4"},
    {"set c, 10;bgz in, c;add a, 1;blz in, c;add b, 1;bez a, c;set c, 0", "0 1 10"},
    {"set c, x;jlz in, c;jez in, c;add a, 1;jgz in, c;add b, 1;x: set c, 0", "1 0 0"},
    {"jez in, $19;bgz a, $19", "0 0 0"},
    {"set c, -1;bgz c, x;bez c, x;add a, 1;blz c, x;add b, 1;x:", "1 0 -1"},
    {"jgz c, x;jlz c, x;add a, 1;jez c, x;add b, 1;x:", "1 0 0"},
    {"jmp x;add a, 1;x: br y;add b, 1;y:", "0 0 0"},
    {"set c, x;jmp c;add a, 1;x: set c, 10;br c;add b, 1", "0 0 10"},
    {"print in;jmp -1", "7"},
    {"br 6;set a, 0x00001e00;.byte 0, 0, 0", "-1 0 0"},
    {"isinput a, in;isoutput b, out;isinput c, out", "1 1 0"},
    {"undeclare in;inputs a;outputs b", "0 1 0"},
    {"poll a, in;poll b, in", "1 0 0"},
    {"set c, in;poll a, in", "0 0 7"},
    {"poll a, out", "variable 'out' is not an input"},
    {"set a, 'x';print a, char;print p;set a, 0", "xL{0}0 0 0"},
    {R"(string 1, "hi";prints 1;set c, 2;string c, "yo";prints c)", "hiyo0 0 2"},
    {R"(string 0, "abc";strlen a, 0;strlen b, c;strlen c, 2;prints 2)", "3 3 0"},
    {R"(string 0, "A\xff";unpack a, 0)", "65 -1 0"},
    {R"(string 0, "AB";unpack b, a)", "0 65 66"},
    {R"(string 3, "")", "string 3 is outside the string table"},
    {R"(string 0, "sixsix")", "a text of 6 bytes is too long"},
    {"prints 0", "string 0 is not set"},
    {"push stack, 5;push stack, in;pop a, stack;isempty b, stack;drop stack;isempty c, stack", "7 0 1"},
    {"drop stack", "the stack is empty"},
    {"push stack, 1;push stack, 2;push stack, 3", "variable 10 is not declared"},
    {".byte 0x4d", "0x4d is not an operator"},
    {".byte 0x3e, 0, 0, 0, 0, 0xff, 0xff", "a text has the length -1"},
});

std::string sourceOf(const Case& it) {
    return lines(
        fmt::format("{}{};print a;set out, ' ';print out, char;print b;print out, char;print c", kPrelude, it.source));
}

TEST(BeastOperators, DoWhatTheReferenceSays) {
    for (const Case& it : kCases) {
        for (const Engine engine : kEngines) {
            const Outcome outcome = runFile(Toolchain(), sourceFile(sourceOf(it)), on(engine));
            if (outcome.status == ExitStatus::RunTimeError) {
                EXPECT_PRED2(mentions, outcome.messages, fmt::format("error: {}", it.expected)) << it.source;
            } else {
                EXPECT_EQ(outcome.output.substr(0, outcome.output.find('\n')), it.expected)
                    << it.source << outcome.messages;
            }
        }
    }
}

TEST(BeastOperators, AreAllAmongTheCases) {
    std::set<OpCode> seen;
    for (const Case& it : kCases) {
        const Image image =
            std::get<Image>(assemble(SourceText("case", lines(fmt::format("{}{}", kPrelude, it.source)))));
        for (Instruction instruction; contains(image.code, instruction.next);) {
            if (!decode(image.code, instruction.next, instruction)) seen.insert(instruction.opcode);
        }
    }
    for (const Operator& row : kOperators) EXPECT_TRUE(seen.contains(row.opcode)) << row.syntax;
    EXPECT_EQ(kOperators.size(), 77U);
}

TEST(BeastOperators, AreAllOnTheReferencePage) {
    const std::string page = contentsOf("../../docs/beast-operators.md");
    for (const Operator& row : kOperators) {
        std::string operands;
        for (const Operand operand : row.encoded) operands += fmt::format("{} ", static_cast<char>(operand));
        const std::string line = fmt::format("| `{}` | {} | {:02x} {}| `{}` |\n", row.syntax, row.summary,
                                             indexOf(row.opcode), operands, row.builder);
        EXPECT_TRUE(mentions(page, line)) << "docs/beast-operators.md lacks this line:\n" << line;
    }
}

TEST(BeastOperators, ClockCallsReadTheCalendar) {
    setenv("TZ", "NST3:30", 1);
    tzset();
    constexpr std::time_t kLeapDay = 1709214307;  // Thursday 29 February 2024, 13:45:07 UTC.
    std::vector<int> results;
    for (std::int8_t minor = -1; minor <= 10; ++minor) results.push_back(clockCall(minor, kLeapDay).value_or(-99));
    EXPECT_EQ(results, (std::vector{-99, -4, -30, 7, 45, 13, 29, 1, 124, 5, 4, -99}));
}

}  // namespace
}  // namespace menagerie::beast
