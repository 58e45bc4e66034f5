#include "exporter/lift.hpp"

#include <gtest/gtest.h>

#include "agreement.hpp"
#include "outline/assembly.hpp"
#include "outline/describe.hpp"
#include "random_assembly.hpp"

namespace menagerie::exporter {
namespace {

using namespace menagerie::testing;

/// The pseudo-code, or else the message.
std::string liftedText(const std::string& source) {
    const auto lifted = liftOutline(imageOf(lines(source)));
    if (const auto* refusal = std::get_if<Refusal>(&lifted)) return refusal->message;
    return pseudoCode(std::get<outline::Outline>(lifted), std::get<outline::Outline>(lifted).main);
}

/// Each line, with the items of arrays shown as those of lists are. Outlines put their lists last, so order is lost.
std::multiset<std::string> plainLines(const std::string& output) {
    std::multiset<std::string> plain;
    std::istringstream stream(output);
    for (std::string line; std::getline(stream, line); plain.insert(line)) {
        std::erase_if(line, [](char byte) { return byte == '[' || byte == ']' || byte == ','; });
    }
    return plain;
}

/// Returns whether the program was lifted, and finished.
bool expectSameAfterLifting(const std::string& source, const Inputs& inputs) {
    const auto lifted = liftOutline(imageOf(source));
    const auto before = runOnMachine(source, inputs);
    if (std::holds_alternative<Refusal>(lifted) || !before || before->status != 0) return false;
    const std::string rewritten = writeAssembly(std::get<outline::Outline>(lifted));
    const Behaviour after = runOnMachine(rewritten, inputs, 10'000'000).value();
    EXPECT_TRUE(after.status == 0 && plainLines(after.output) == plainLines(before->output))
        << fmt::format("{}\n{}\ngiven {}\n", source, rewritten, fmt::join(inputs, " ")) << *before << after;
    return true;
}

TEST(Lift, KeepsWhatTheExamplesDo) {
    EXPECT_TRUE(expectSameAfterLifting(contentsOf("../../examples/beast/adder.basm"), {"a=20", "b=22"}));
    EXPECT_TRUE(expectSameAfterLifting(contentsOf("../../examples/beast/hello.basm"), {}));
    EXPECT_TRUE(
        expectSameAfterLifting(contentsOf("../../examples/beast/bubble_sort.basm"), {"unsorted=5,3,9,1,0,-2,8,8,7,4"}));
}

TEST(Lift, MakesAPushAnAppendAndALinkAnIndex) {
    const std::string source =
        ".input v[..9]; .output w[..9]; .link p; .var i, more;"
        "next: lt more, i, v; jez more, done; set p, &v[1]; add p, i; push w, *p; add i, 1; jmp next; done:";
    EXPECT_EQ(liftedText(source), "while i < length(v)\n    append v[i] to w\n    i = i + 1\nend\n");
    EXPECT_TRUE(expectSameAfterLifting(lines(source), {"v=4,5,6"}));
}

TEST(Lift, TrustsALinkThatNothingChecks) {
    EXPECT_TRUE(expectSameAfterLifting(lines(".input n; .input v[4]; .output sum; .link p; set p, &v; next: add sum, "
                                             "*p; add p, 1; sub n, 1; jgz n, next"),
                                       {"n=3", "v=1,2,4,8"}));
}

TEST(Lift, ShiftsAndRotatesByEveryConstant) {
    std::string source = ".input a\n.var t\n";
    for (int places = -33; places <= 33; ++places) {
        for (const char* mnemonic : {"shl", "rol"})
            source += fmt::format("set t, a\n{} t, {}\nprint t\n", mnemonic, places);
    }
    for (const char* input : {"a=-2147483648", "a=2147483647", "a=-77777", "a=12345"}) {
        EXPECT_TRUE(expectSameAfterLifting(source, {input}));
    }
}

TEST(Lift, NamesWhatHasNoCounterpart) {
    for (const auto& [source, construct] : std::initializer_list<std::pair<const char*, const char*>>{
             {"random x", "'random'"},
             {"shl x, a", "shift or rotation by a variable"},
             {"jmp a", "jump to a computed address"},
             {"exit 3", "'exit' with a return code"},
             {".var t; undeclare t", "undeclaring"},
             {".link p; set p, a; set x, *p", "a link or stack that is not tied to one array"}}) {
        EXPECT_PRED2(mentions, liftedText(std::string(".input a; .output x;") + source), construct);
    }
}

TEST(Lift, KeepsWhatRandomProgramsDo) {
    std::uint32_t compared = 0;
    const std::uint32_t programs = propertyRuns(300);
    for (std::uint32_t seed = 0; seed < programs && !HasFailure(); ++seed) {
        RandomAssembly random(seed);
        const std::string source = seed % 3 == 0 ? random.maze() : random.program(false);
        if (expectSameAfterLifting(source, random.inputs())) ++compared;
    }
    EXPECT_GT(compared, programs / 3);
}

TEST(Lift, TakesBackWhatOutlinesBecame) {
    std::uint32_t compared = 0;
    const std::uint32_t programs = propertyRuns(100);
    for (std::uint32_t seed = 0; seed < programs && !HasFailure(); ++seed) {
        RandomOutlines random(seed, seed % 2 == 0);
        const outline::Outline outline = random.next();
        if (expectSameAfterLifting(writeAssembly(outline), inputsOf(outline, random.startOf(outline)))) ++compared;
    }
    EXPECT_GT(compared, programs * 2 / 3);
}

}  // namespace
}  // namespace menagerie::exporter
