#include <gtest/gtest.h>

#include "outline/describe.hpp"
#include "script_compiler/compiler.hpp"

namespace menagerie::script_compiler {
namespace {

using outline::Outline;
using outline::Role;

/// With the columns of a table as its ports.
Outline seedFrom(const std::string& script) {
    const std::vector<outline::Variable> variables{{"n", Role::Input}, {"mass (kg)", Role::Input}, {"y", Role::Output}};
    const std::vector<outline::List> lists{{"v", Role::Input, 20}, {"w", Role::Output, 30}};
    return std::get<Outline>(compileScript(SourceText("test", script), variables, lists));
}

std::string codeOf(const std::string& script) {
    const Outline outline = seedFrom(script);
    return outline::pseudoCode(outline, outline.main);
}

TEST(GivenPorts, ComeFirstAndUnchanged) {
    const Outline outline = seedFrom("input := n, spare[top(v)] :: slong, spare[1] = input, w[^3], y = spare[1]");
    ASSERT_EQ(outline.variables.size(), 4);
    EXPECT_EQ(outline.variables[1].name, "mass (kg)");
    EXPECT_EQ(outline.variables[2].role, Role::Output);
    EXPECT_EQ(outline.variables[3].role, Role::Local);
    ASSERT_EQ(outline.lists.size(), 3);
    EXPECT_EQ(outline.lists[1].capacity, 30);
    EXPECT_EQ(outline.lists[1].length, 0);
    EXPECT_EQ(outline.lists[2].capacity, 20);
}

TEST(GivenPorts, AreNotResetByTheirDefinitions) {
    EXPECT_EQ(codeOf("v[50] :: slong, n :: ulong, w[0] :: y :: slong, y = n"), "y = n\n");
    EXPECT_EQ(codeOf("v[*] :: slong, v[*] = { 1, 2 }, n := 5, y := n"), "y = n\n");
    EXPECT_EQ(codeOf("y = n, n = 5"), "y = n\nn = 5\n");
}

TEST(CompiledOutlines, CountOverListsWithoutChecks) {
    EXPECT_EQ(codeOf("for (k :: slong) in [1, top(v)], w[+top(w) + 1] = v[k] * 2, endf"),
              "for i from 0 below length(v)\n    append v[i] * 2 to w\nend\n");
    EXPECT_EQ(codeOf("for (k :: ulong) in [1, top(v) - 1], y = that + v[k + 1] - v[k], endf"),
              "for i from 0 below length(v) - 1\n    y = y + v[i + 1] - v[i]\nend\n");
    EXPECT_EQ(codeOf("STEP := 1 + 2, for (k :: slong) in [1, n] step STEP, y = that + k / 1, endf"),
              "for i from 1 through n step 3\n    y = y + i\nend\n");
}

TEST(CompiledOutlines, KeepACounterThatIsReadLater) {
    EXPECT_EQ(codeOf("for (k :: slong) in [1, n], endf, y = k"), "k = 1\nwhile k <= n\n    k = k + 1\nend\ny = k\n");
}

TEST(CompiledOutlines, TurnContinueIntoABranch) {
    EXPECT_EQ(codeOf("for (k :: slong) in [0, n], if k == 3, continue, endif, y = k, endf"),
              "for i from 0 through n\n    if i != 3\n        y = i\n    end\nend\n");
}

TEST(CompiledOutlines, ShareARoutineAmongCalls) {
    const Outline outline = seedFrom("twice :: { code, return 2 * args[1] }, y = twice(n), y = twice(y + 1)");
    ASSERT_EQ(outline.routines.size(), 1);
    EXPECT_EQ(outline::pseudoCode(outline, outline.routines[0].code), "twice.result = 2 * twice.arg1\n");
}

}  // namespace
}  // namespace menagerie::script_compiler
