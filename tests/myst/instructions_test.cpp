#include <gtest/gtest.h>

#include <set>

#include "common/toolchain_run.hpp"
#include "myst/bytecode.hpp"
#include "myst/toolchain.hpp"

namespace menagerie::myst {
namespace {

using namespace menagerie::testing;
using namespace std::string_literals;

Outcome runSource(const std::string& source, const RunOptions& options = {}, double seconds = 60) {
    return runFile(Toolchain(), sourceFile(lines(source)), options, seconds);
}

std::string check(const std::string& source) { return checkFile(Toolchain(), sourceFile(lines(source))); }

/// Runs `body` that many times; it may use the stack, but not the local `i`.
std::string repeated(int times, const std::string& body) {
    return ";push " + std::to_string(times) + ";setlocal i;label top;" + body +
           ";getlocal i;push 1;subtract;dup;setlocal i;push 0;greaterthan;jumpif top;";
}

struct Case {
    std::string_view source;
    std::string_view expected;  ///< The output without its last line break, or the error's message.
};

constexpr auto kCases = std::to_array<Case>({
    {"nop;push 1;push 2;pop", "1"},
    {"push nil;setlocal a;getlocal a;write;push :b", "nil\nb"},
    {"getlocal a", "the local 'a' is not set"},
    {"push 1;push 2;dupn 2;dup;buildarray 5", "[1, 2, 1, 2, 2]"},
    {"push 1;dupn 9223372036854775807",
     "stack underflow: 'dupn' needs 9223372036854775807 values, and the stack has 1"},
    {"push 9223372036854775807;push 1;add", "-9223372036854775808"},
    {"push 1;push 0.5;subtract;push 4;multiply", "2.0"},
    {"push -7;push 2;divide;write;push -9223372036854775808;push -1;divide", "-4\n-9223372036854775808"},
    {"push 1;push 0;divide", "Integer division by zero"},
    {"push -1;push 0.0;divide;write;push 0.0;dup;divide", "-inf\nnan"},
    {"push 3;push 4;power;write;push 2;push -2;power", "81\n0.25"},
    {"push 0.0;negate;write;push 1e22;write;push 1.5e-7", "-0.0\n1.0e+22\n1.5e-07"},
    {R"(push "a";push 1;push "b";buildarray 2;add)", R"(a[1, "b"])"},
    {R"(push "a";push "b";add;setlocal s;getlocal s;dup;push 1;add;setlocal s;getlocal s;add)", "abab1"},
    {"push 1;buildarray 1;dup;add;dup;splat;buildarray 3", "[[1, 1], 1, 1]"},
    {"push 1;push :a;add", "'add' cannot take an Integer and a Symbol"},
    {"push 2;push 2.0;equal;write;push 9007199254740993;push 9007199254740992.0;notequal", "true\ntrue"},
    {"push nan;buildarray 1;dup;equal", "false"},
    {"push 1;push :a;push :b;push 2;buildmap 4;push :b;push 2.0;push 1.0;push :a;buildmap 4;equal", "true"},
    {"push 1;push 1;push nan;push 2;push 1.0;push 3;push nan;push 4;buildmap 8", "{1: 3, nan: 2, nan: 4}"},
    {R"(push "a";push "b";lessthan;push 1;push 1.0;lessequal;push nan;push 1;greaterequal;buildarray 3)",
     "[true, true, false]"},
    {"push 9223372036854775808.0;push 9223372036854775807;greaterthan", "true"},
    {"push :a;push :b;lessthan", "'lessthan' cannot take a Symbol and a Symbol"},
    {"push nil;push 1;and;push 0;push 1;or;push 0;not;buildarray 3", "[nil, 0, false]"},
    {"push 1;jump 3;push 2;jumpto a;push 3;label a", "1"},
    {"push 1;push 0;jumpif a;push 2;label a;push false;jumpunless 8;push 3", "1"},
    {"push 1;splat", "'splat' cannot take an Integer"},
});

TEST(MystInstructions, DoWhatTheReferenceSays) {
    std::set<Opcode> seen;
    for (const Case& it : kCases) {
        const std::string source(it.source);
        for (const Statement& statement : Program(std::get<Program>(load(assemble(lines(source))))))
            seen.insert(statement.info->opcode);
        const Outcome outcome = runSource(source);
        if (outcome.status == ExitStatus::RunTimeError) {
            EXPECT_PRED2(mentions, outcome.messages, "error: " + std::string(it.expected) + "\n");
        } else {
            EXPECT_EQ(outcome.output, std::string(it.expected) + "\n") << source;
        }
    }
    EXPECT_EQ(seen.size(), 31U);
}

TEST(MystInstructions, AreAllInTheManual) {
    const std::string page = contentsOf("../../docs/myst.md");
    for (const OpcodeInfo& info : kOpcodes) {
        const std::size_t row =
            page.find("\n| `" + std::string(info.name) + (info.operand == Operand::None ? "`" : " "));
        ASSERT_NE(row, std::string::npos) << info.name;
        EXPECT_EQ(std::stoi(page.substr(page.find(" | ", row) + 3, 2), nullptr, 16), static_cast<int>(info.opcode));
    }
}

TEST(MystLoader, RefusesWithTheOffset) {
    const auto refusal = [](const std::string& bytes) { return checkFile(Toolchain(), bytecodeFile("\0\0"s + bytes)); };
    const std::string minusOne = "\1\xff\xff\xff\xff\xff\xff\xff\xff";
    const std::string start = "test: byte 2: compile error: ";
    EXPECT_EQ(refusal("\x03"), start + "unknown opcode 0x03\n");
    EXPECT_EQ(refusal("\x10\x03"), start + "unknown tag 0x03 in the operand of 'push'\n");
    EXPECT_EQ(refusal("\x10\1\1"), start + "the operand of 'push' is cut off\n");
    EXPECT_EQ(refusal("\x01name"), start + "the operand of 'getlocal' is cut off\n");
    EXPECT_EQ(refusal("\x51\x11"), start + "the operand of 'jump' is not an Integer\n");
    EXPECT_EQ(refusal("\x51" + minusOne), start + "there is no instruction -1 to jump to\n");
    EXPECT_EQ(refusal("\x13" + minusOne), start + "the count of 'dupn' is negative: -1\n");
    EXPECT_EQ(refusal("\x52x\0"s), start + "unknown label 'x'\n");
    EXPECT_EQ(refusal("\x50x\0\x50x\0"s), "test: byte 5: compile error: the label 'x' is repeated\n");
}

TEST(MystAssembly, NamesEachMistakeAndItsPlace) {
    EXPECT_EQ(
        check(R"(psh 1;push;push 1 2;push 99999999999999999999;jump 99;jumpif nowhere;buildmap 3;push "\0";dupn 1.5)"),
        "test:1:1: compile error: unknown instruction 'psh'\n"
        R"(test:2:5: compile error: expected a value such as 1, 2.5, "text", :symbol, nil or true, not the end of the line)"
        "\n"
        "test:3:8: compile error: expected the end of the line, not '2'\n"
        "test:4:6: compile error: '99999999999999999999' does not fit an Integer\n"
        "test:5:6: compile error: there is no instruction 99 to jump to\n"
        "test:6:8: compile error: unknown label 'nowhere'\n"
        "test:7:10: compile error: 'buildmap' counts keys and values, so 3 must be even\n"
        "test:8:6: compile error: a name, a string or a symbol cannot hold a zero byte\n"
        "test:9:6: compile error: expected an Integer, not a Float\n");
}

TEST(MystCheck, WarnsOfWhatMustFail) {
    EXPECT_EQ(check("getlocal a;add"),
              "test:1:1: warning: the local 'a' is never set\n"
              "test:2:1: warning: stack underflow: 'add' takes 2 from a stack of at most 1\n");
    EXPECT_EQ(check(repeated(9, "push 1") + "buildarray 9;splat;add"), "");
}

TEST(MystFiles, ExamplesAndFixturesRun) {
    const auto outputOf = [](const ProgramFile& file) { return runFile(Toolchain(), file, {}).output; };
    EXPECT_EQ(outputOf(sourceFile(contentsOf("../../examples/myst/fibonacci.masm"))),
              "1\n1\n2\n3\n5\n8\n13\n21\n34\n55\n89\n");
    EXPECT_EQ(outputOf(sourceFile(contentsOf("../../examples/myst/primes.masm"))),
              "[2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47]\n");
    const ProgramFile bytecode = bytecodeFile(contentsOf("fixtures/sampler.mtc"));
    EXPECT_EQ(compileFile(Toolchain(), sourceFile(contentsOf("fixtures/sampler.masm"))), bytecode.contents);
    EXPECT_EQ(outputOf(bytecode), "[{:key: \"tab\tA\"}, -0.25, nil, true, false, -inf, nan, :two words]\n");
}

TEST(MystRun, PointsAtTheInstructionThatFails) {
    EXPECT_EQ(runFile(Toolchain(), bytecodeFile("\0\x25"s), {}).messages,
              "test: instruction 1: error: stack underflow: 'negate' needs 1 value, and the stack has 0\n    negate\n");
}

TEST(MystRun, TracesEachInstruction) {
    RunOptions options;
    options.trace = true;
    EXPECT_EQ(runSource("push \"a\";dup", options).trace,
              (std::vector<std::string>{"test:1: push \"a\"", "test:2: dup                      # \"a\""}));
}

TEST(MystLimits, StepsAreExactAndTimeoutsHoldInHotLoops) {
    const std::string counter = "push 0;label top;push 1;add;jumpto top";
    for (const Engine engine : kEngines) {
        const Outcome outcome = runSource(counter, on(engine, 2'000'003));
        EXPECT_PRED2(mentions, outcome.summary(), "75 after 2000003\ntest:4:1: error: the step limit");
        EXPECT_EQ(outcome.nativeSteps() > 1'900'000, engine != Engine::Interp && canCompile());
        EXPECT_PRED2(mentions, runSource(counter, on(engine), 0.05).messages, "time limit");
    }
}

TEST(MystLimits, MemoryBombsEndWithAMessage) {
    for (const Engine engine : kEngines) {
        for (const char* bomb : {"label top;push 1", "push \"x\";label top;dup;add", "push 1;label top;buildarray 1",
                                 "push 1;label top;dup;buildmap 2"}) {
            const Outcome outcome = runSource(bomb + ";jumpto top"s, on(engine, {}, 1 << 20));
            EXPECT_EQ(outcome.status, ExitStatus::LimitReached);
            EXPECT_PRED2(mentions, outcome.messages, "memory limit of 1048576 bytes");
        }
    }
}

TEST(MystLimits, WhatIsDroppedIsGivenBack) {
    const std::string churn =
        repeated(20'000, R"(push "a";push 1;add;dup;buildarray 1;dup;add;buildmap 2;setlocal kept)");
    for (const Engine engine : kEngines)
        EXPECT_EQ(runSource(churn, on(engine, {}, 1 << 13)).status, ExitStatus::Success);
}

TEST(MystLimits, DeepValuesArePrintedComparedAndFreed) {
    const std::string deep =
        "push 1;push 1.0;setlocal twin" +
        repeated(150'000,
                 "buildarray 1;push nil;buildmap 2;getlocal twin;buildarray 1;push nil;buildmap 2;setlocal twin");
    EXPECT_EQ(runSource(deep + "getlocal twin;equal").output, "true\n");
    EXPECT_EQ(runSource(deep).output.size(), 150'000 * "{[]: nil}"s.size() + 2);
}

TEST(MystLimits, OneEndlessInstructionIsStopped) {
    const std::string vast =
        "push 1;dup;setlocal twin" + repeated(80, "dup;buildarray 2;getlocal twin;dup;buildarray 2;setlocal twin");
    for (const char* last : {"getlocal twin;equal", "write", "dup;getlocal twin;dup;buildmap 4"}) {
        EXPECT_PRED2(mentions, runSource(vast + last, {}, 0.05).messages, "time limit") << last;
    }
    EXPECT_PRED2(mentions, runSource("push \"\";" + vast + "add", on(Engine::Auto, {}, 1 << 18)).messages,
                 "memory limit");
}

}  // namespace
}  // namespace menagerie::myst
