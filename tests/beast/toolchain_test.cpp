#include "beast/toolchain.hpp"

#include <gtest/gtest.h>

#include "common/toolchain_run.hpp"

namespace menagerie::beast {
namespace {

using namespace menagerie::testing;
using namespace std::string_literals;

Outcome run(const std::string& source, const RunOptions& options = {}, const Options& own = {}, double seconds = 60) {
    return runFile(Toolchain(own), sourceFile(lines(source)), options, seconds);
}

Outcome runExample(const std::string& name, const std::vector<std::string>& inputs = {}) {
    Options options;
    options.inputs = inputs;
    return runFile(Toolchain(options), sourceFile(contentsOf("../../examples/beast/" + name)), {});
}

std::string check(const std::string& source) { return checkFile(Toolchain(), sourceFile(lines(source))); }

std::string compile(const std::string& source) { return compileFile(Toolchain(), sourceFile(source)); }

Options withJson() {
    Options options;
    options.json = true;
    return options;
}

TEST(BeastExamples, Run) {
    EXPECT_EQ(runExample("hello.basm").output, "Hello, world!\n");
    EXPECT_EQ(runExample("adder.basm").output, "sum = 5\n");
    EXPECT_EQ(runExample("adder.basm", {"a=20", "1=22"}).output, "sum = 42\n");
    EXPECT_EQ(runExample("bubble_sort.basm").output, "sorted = -4, 0, 3, 5, 7, 9, 15, 26, 31, 58\n");
}

TEST(BeastFixtures, StillOpen) {
    const ProgramFile source = sourceFile(contentsOf("fixtures/sampler.basm"));
    const ProgramFile bytecode = bytecodeFile(contentsOf("fixtures/sampler.beast"));
    EXPECT_EQ(compileFile(Toolchain(), source), bytecode.contents);
    EXPECT_EQ(runFile(Toolchain(), source, {}).summary(), "3 after 32\nsum:\t15a\ntotal = 15\n");
    Options options;
    options.inputs = {"0=5", "10=97"};
    options.outputs = {"12", "20"};
    EXPECT_EQ(runFile(Toolchain(options), bytecode, {}).summary(), "3 after 32\nsum:\t15a");
}

TEST(BeastAssembly, EncodesOperandsInTheOrderOfTheMachine) {
    EXPECT_EQ(compile("add $1, *$2"), "\x0d\2\0\0\0\1\1\0\0\0\0"s);
    EXPECT_EQ(compile("add *$1, -2"), "\x0c\1\0\0\0\1\xfe\xff\xff\xff"s);
    EXPECT_EQ(compile("x: br x\rjmp y\r\ny:"), "\x36\xfb\xff\xff\xff\x34\x0a\0\0\0"s);
}

TEST(BeastAssembly, NamesEachMistakeAndItsPlace) {
    EXPECT_EQ(check(".var a, b[2];ad a, 1;add a;add c, 1;set b[2], 0;shl a, 300;x: x:;set z, 1;.var z;.memry 1"),
              "test:2:1: compile error: unknown instruction 'ad'\n"
              "test:3:1: compile error: wrong operands for 'add'\n"
              "test:4:5: compile error: unknown name 'c'\n"
              "test:5:7: compile error: 2 is out of range for an item of 'b'\n"
              "test:6:8: compile error: 300 is out of range for a byte\n"
              "test:7:4: compile error: 'x' is already defined\n"
              "test:8:5: compile error: 'z' must be defined above this line\n"
              "test:10:1: compile error: unknown directive '.memry'\n");
    EXPECT_PRED2(mentions, compile(".var total\nadd totl, 1"), "did you mean 'total'?");
    EXPECT_PRED2(mentions, compile("string 0, \xE2\x80\x9Chi\xE2\x80\x9D"), "curly quote");
    EXPECT_PRED2(mentions,
                 compile("exit\xC2\xA0"
                         "1"),
                 "no-break space");
    EXPECT_PRED2(mentions, compile("string 0, \"open"), "never closed");
    EXPECT_PRED2(mentions, compile(".var a[2000000000]"), "too large");
    EXPECT_PRED2(mentions, compile(".input a = 1, 2"), "one value too many");
    std::string nested = "exit ";
    for (int depth = 0; depth < 100'000; ++depth) nested += "$&";
    EXPECT_PRED2(mentions, compile(nested), "nested too deeply");
}

TEST(BeastListings, KeepTheNamesAndDirectivesOfASource) {
    const ProgramFile source = sourceFile(contentsOf("fixtures/sampler.basm"));
    const std::string listing = listFile(Toolchain(), source);
    EXPECT_PRED2(mentions, listing, "fill:\n    set *cursor, seed ");
    EXPECT_EQ(runFile(Toolchain(withJson()), sourceFile(listing), {}).output,
              runFile(Toolchain(withJson()), source, {}).output);
}

TEST(BeastCheck, WarnsOfLikelyMistakes) {
    EXPECT_EQ(check(".var a;.input b;mod a, 0;add a, b;add $9, 1;prints 999;jgz a, 1000;exit 0;.byte 0xff"),
              "test:3:1: warning: this will fault: modulo by zero\n"
              "test:5:1: warning: $9 is never declared, and is no input or output\n"
              "test:6:1: warning: this will fault: string 999 is outside the string table\n"
              "test:7:1: warning: address 1000 is outside the program, so this jump ends it\n");
    EXPECT_EQ(checkFile(Toolchain(), sourceFile(contentsOf("../../examples/beast/bubble_sort.basm"))), "");
}

TEST(BeastRun, DescribesItselfAsJson) {
    EXPECT_EQ(
        run(".input a @ -3 = 65;.output b @ 2000000000;print a, char;set b, 9;exit -2", {}, withJson()).output,
        R"({"status": "finished", "steps": 3, "return_code": -2, "printed": "41", "variables": {"-3": 65, "2000000000": 9}})"
        "\n");
    EXPECT_PRED2(mentions, run("x: jmp x", on(Engine::Auto, 7), withJson()).output, R"("step_limit", "steps": 7,)");
}

TEST(BeastRun, RejectsOptionsThatMakeNoSense) {
    for (const char* input : {"a", "a=", "a=1.5", "a=1,2", "b=1", "0=99999999999"}) {
        Options options;
        options.inputs = {input};
        EXPECT_EQ(run(".input a", {}, options).status, ExitStatus::Usage) << input;
    }
}

TEST(BeastLists, AreStacksThatTheHostFillsAndPrints) {
    const std::string reverse =
        ".const N = 3;.input v[..N + 1] = 1, 2;.output w[..3];.var x;"
        "next: jez v, done;pop x, v;push w, x;jmp next;done:";
    const auto given = [&](const std::string& input) {
        Options options;
        options.inputs = {input};
        return run(reverse, {}, options);
    };
    EXPECT_EQ(run(reverse).output, "w = [2 1]\n");
    EXPECT_EQ(given("v=4,-5,6").output, "w = [6 -5 4]\n");
    EXPECT_EQ(given("v=[4 -5, 6]").output, "w = [6 -5 4]\n");
    EXPECT_EQ(given("v=").output, "w = []\n");
    EXPECT_EQ(given("v=[]").output, "w = []\n");
    EXPECT_PRED2(mentions, given("v=1,2,3,4").messages, "variable 10 is not declared");
    EXPECT_PRED2(mentions, given("v=1,2,3,4,5").messages, "room for 4");
    EXPECT_EQ(check(reverse), "");
    EXPECT_EQ(runFile(Toolchain(), sourceFile(listFile(Toolchain(), sourceFile(lines(reverse)))), {}).output,
              "w = [2 1]\n");
}

TEST(BeastLists, PrintNoMoreThanTheyHold) {
    EXPECT_EQ(run(".output v[.. 2];.output w[..0];set v, 9;set v[2], 7;set w, -1").output, "v = [0 7]\nw = []\n");
}

TEST(BeastLists, HaveTheirMistakesNamed) {
    EXPECT_EQ(check(".input a[..1] = 1, 2;.var b[..];.var c[..-1];.var d[..2;.var e[..2 3];.var f[..x]"),
              "test:1:20: compile error: one value too many\n"
              "test:2:10: compile error: expected a number, not ']'\n"
              "test:3:10: compile error: -1 is out of range for a capacity\n"
              "test:4:11: compile error: expected ']', not the end of the line\n"
              "test:5:12: compile error: expected ']', not '3'\n"
              "test:6:10: compile error: unknown name 'x'\n");
}

TEST(BeastRun, PointsAtTheInstructionThatFaults) {
    EXPECT_EQ(run(".var a;  mod a, a").messages, "test:2:3: error: modulo by zero\n      mod a, a\n      ^\n");
    EXPECT_EQ(runFile(Toolchain(), bytecodeFile(compile("nop\nnot $4")), {}).messages,
              "test: address 1: error: variable 4 is not declared\n    not $4\n");
}

TEST(BeastRun, TracesEachInstruction) {
    RunOptions options;
    options.trace = true;
    EXPECT_EQ(run(".input a = 4;add a, 1;exit a", options).trace,
              (std::vector<std::string>{"test:2: add a, 1                 # a = 4",
                                        "test:3: exit a                   # a = 5"}));
}

TEST(BeastLimits, StepsAreExactInHotLoops) {
    for (const Engine engine : kEngines) {
        const Outcome outcome = run(".var i;x: add i, 1;nop;jmp x", on(engine, 3'000'002), withJson());
        EXPECT_EQ(outcome.status, ExitStatus::LimitReached);
        EXPECT_PRED2(mentions, outcome.output,
                     R"("steps": 3000002, "return_code": 0, "printed": "", "variables": {"0": 1000001})");
        EXPECT_EQ(outcome.nativeSteps() > 2'900'000, engine != Engine::Interp && canCompile());
    }
}

TEST(BeastLimits, ATimeoutEndsAnEndlessLoop) {
    for (const Engine engine : kEngines) {
        const Outcome outcome = run("x: jmp x", on(engine), {}, 0.05);
        EXPECT_EQ(outcome.status, ExitStatus::LimitReached);
        EXPECT_PRED2(mentions, outcome.messages, "time limit");
    }
}

TEST(BeastLimits, MemoryIsSpentOnlyOnWhatIsUsed) {
    const RunOptions small = on(Engine::Auto, {}, 4096);
    EXPECT_EQ(run(".memory 99999999999;.strings 99999999999;.var far @ 2147483647;string 2000000000, \"x\";"
                  "set far, 5;print far",
                  small)
                  .output,
              "5");
    for (const Engine engine : kEngines) {
        for (const char* bomb :
             {".strings 99999999999;.var i;x: string i, \"text\";add i, 1;jmp x", ".output many[2000000000]"}) {
            const Outcome outcome = run(bomb, on(engine, {}, 1 << 20));
            EXPECT_EQ(outcome.status, ExitStatus::LimitReached);
            EXPECT_PRED2(mentions, outcome.messages, "memory limit of 1048576 bytes");
        }
        EXPECT_PRED2(mentions, run(".var a;x: print a;jmp x", on(engine, {}, 1 << 14), withJson()).output,
                     R"({"status": "memory_limit")");
    }
}

TEST(BeastLoops, StayInMachineCode) {
    if (!canCompile()) GTEST_SKIP();
    const std::string count = ";add i, 1;lt t, i, 400000;jgz t, top";
    for (const std::string body : {
             "add far, i",
             "set p, &t;set *p, i;add t, 1",
             "set p, &q;set q, &items[1];add *p, 1",
             "push items, i;pop t, items",
             "random t;add out, t;add out, in",
             "set t, x;jmp call;x: set t, y;jmp call;call: add out, 1;jmp t;y:",
         }) {
        const std::string source =
            ".var i, t, items[3];.link p, q;.input in = 1;.output out;.var far @ 60000;top: " + body + count;
        const Outcome outcome = run(source, on(Engine::Auto), withJson());
        EXPECT_GT(outcome.nativeSteps(), outcome.counter("steps") * 3 / 4) << body;
        EXPECT_EQ(outcome.output, run(source, on(Engine::Interp), withJson()).output) << body;
    }
}

TEST(BeastLoops, AreGivenUpWhenTheyKeepLeaving) {
    if (!canCompile()) GTEST_SKIP();
    const Outcome outcome = run(".var i;x: add i, 1;inputs i;jmp x", on(Engine::Auto, 5'000'000));
    const std::vector<CompilationRecord>& records = outcome.statistics.compilations;
    ASSERT_GE(records.size(), 2U);
    EXPECT_LE(records.size(), 10U);
    EXPECT_EQ(records[1].what, "loop at test:2");
    EXPECT_EQ(records[1].reason, "given up, as it keeps returning to the interpreter at test:3");
}

TEST(BeastLoops, AreNotAllCompiledIfThatCostsMoreThanItSaves) {
    std::string source = ".var i";
    for (int loop = 0; loop < 2000; ++loop) source += ";set i, 50;sub i, 1;bgz i, -20";
    const Outcome outcome = run(source, on(Engine::Jit));
    EXPECT_EQ(outcome.counter("steps"), 1 + 2000 * 101U);
    EXPECT_LT(outcome.statistics.compilations.size(), 100U);
}

}  // namespace
}  // namespace menagerie::beast
