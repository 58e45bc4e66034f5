#include "yazoo/check/check.hpp"

#include <gtest/gtest.h>

#include <array>

#include "yazoo/syntax/parser.hpp"

namespace menagerie::yazoo::check {
namespace {

std::vector<Finding> findingsOf(const std::string& text) {
    return findMistakes(std::get<syntax::Tree>(syntax::parse(text)), {.all = {"pi", "AllNames"}});
}

/// `marked` is a script with a `$` just before the place of its one expected warning.
void expectWarning(std::string marked, ErrorCode code) {
    const std::size_t offset = marked.find('$');
    const std::vector<Finding> findings = findingsOf(marked.erase(offset, 1));
    ASSERT_EQ(findings.size(), 1U) << marked;
    EXPECT_EQ(findings[0].code, code) << marked;
    EXPECT_EQ(findings[0].offset, offset) << marked;
}

void expectClean(const std::string& text) {
    for (const Finding& finding : findingsOf(text)) ADD_FAILURE() << text << "\n" << finding.message;
}

TEST(Check, DroppedValues) {
    expectWarning("print($load(\"f\"))", ErrorCode::ErrorInArgument);
    expectWarning("n := size($input())", ErrorCode::ErrorInArgument);
    expectWarning("s :: { string }, s = { $input() }", ErrorCode::ErrorInArgument);
    expectWarning("f :: { }, n := 1, f(n $= 2)", ErrorCode::ErrorInArgument);
    expectClean("input(), trap(load(\"f\")), print(s := input()), print((t :: string) = input())");
    expectClean("f :: { n := 1; (this << args)() }, f(1; n = 2)");
}

TEST(Check, WholeArrayAgainstListOrNumber) {
    expectWarning("a[2] :: double, a $= { 1, 2 }", ErrorCode::TypeMismatch);
    expectWarning("a[*][2] :: double, f :: { code, if a $== 0, endif }", ErrorCode::TypeMismatch);
    expectClean("a[2] :: b[2] :: double, a[*] = { 1, 2 }, a = b, f :: { a :: { 1, 2 }, a = { 3, 4 } }");
    expectClean("a[1] :: double, a[2] :: string, a = { 1, \"s\" }");
    expectClean("for (i :: slong) in [1, 2], a[i] :: double, endf, a = { 1, 2 }");
}

TEST(Check, FractionStoredInAnInteger) {
    expectWarning("sum := 0, sum $= that + 0.5", ErrorCode::TypeMismatch);
    expectClean("sum := 0.0, sum = that + 0.5, n := 0, n = sum + 0.5, n = that / 10");
}

TEST(Check, UndefinedNames) {
    expectWarning("for $i in [1, 2], print(i), endf", ErrorCode::MemberNotDefined);
    expectWarning("f :: { i :: slong }, g :: { code, for $i in [1, 2], endf }", ErrorCode::MemberNotDefined);
    expectWarning("o :: { x := 1 }, print(o.$y)", ErrorCode::MemberNotDefined);
    expectWarning("print(k := 1), print($k)", ErrorCode::MemberNotDefined);
    expectClean("f :: { code, return later * pi }, trap(later := 1, missing)");
    expectClean("A :: { x := 1 }, B :: A : { y := x }");
    expectClean("f :: { code, return k }, f.k := 1");
    expectClean("compile(\"made := 1\", AllNames), print(made)");
}

TEST(Check, SuggestsNamesBuiltinsAndTypes) {
    EXPECT_EQ(findingsOf("total := 1, print(totla)").at(0).hint, "did you mean 'total'?");
    EXPECT_EQ(findingsOf("prnt(1)").at(0).hint, "did you mean 'print'?");
    EXPECT_EQ(findingsOf("x :: doubel").at(0).hint, "did you mean 'double'?");
}

TEST(Check, ThatWithoutAnAssignment) {
    expectWarning("n := $that + 1", ErrorCode::NotAVariable);
    expectClean("n := 1, n = abs(that), for n in [1, 9] step that, endf");
}

TEST(Check, LoopsThatDoNotCountDown) {
    expectWarning("s := -1, n := 3, for (i :: slong) in [n, 1] step $s, endf", ErrorCode::InaccessibleCode);
    expectWarning("n := 3, for (i :: slong) in [n, 1] step $-n, endf", ErrorCode::InaccessibleCode);
    expectWarning("$for (i :: slong) in [3, 1], endf", ErrorCode::InaccessibleCode);
    expectClean("i :: slong, s := -1, s = 2, for i in [1, 3] step s, endf, for i in [3, 1] step -1, endf");
}

TEST(Check, ArgumentCounts) {
    expectWarning("x := $sin(1, 2)", ErrorCode::WrongNumberOfArguments);
    expectWarning("$print_string()", ErrorCode::WrongNumberOfArguments);
    expectClean("x := find(\"a\", \"b\", 1), x = abs(y := 1), o :: { top :: { } }, o.top()");
}

TEST(Check, GuardsThatDoNotGuard) {
    const std::string given = "n := 3, a[n] :: slong, i := 1, p :: { x := 1 }, s := \"\", if ";
    for (const char* condition : {"i <= top(a) $and a[i] > 0", "i < top(a) $and a[i + 1] > 0", "i <= n $and a[i] > 0",
                                  "i >= 1 and n > 0 $and a[i] > 0", "i > 1 $and a[i - 1] > 0",
                                  "top(a) > 0 $and a[1] > 0", "i > top(a) $or a[i] > 0", "p /=@ nothing $and p.x > 0",
                                  "p ==@ * $or p.x > 0", "i <= size(s) $and extract(s, i, i) == s"}) {
        expectWarning(given + condition + ", endif", ErrorCode::InvalidIndex);
    }
    for (const char* condition : {"i < top(a) and a[i] > 0", "i > 1 and a[i] > 0", "i <= top(a) or a[i] > 0",
                                  "n > 0 and a[i] > 0", "p /=@ nothing and i > 0"}) {
        expectClean(given + condition + ", endif");
    }
}

TEST(Check, DefineThatShadows) {
    expectWarning("n := 0, f :: { code, n $:= n + 1, return n }", ErrorCode::IllegalTarget);
    expectWarning("done := 0, f :: { code, done $:= 1 }", ErrorCode::IllegalTarget);
    expectClean("n := 0, f :: { code, n := args[1], return n }, o :: { n := n + 1 }");
    expectClean("n := 0, f :: { code, n := 1 }, f(), print(f.n)");
}

TEST(Check, UnreachableSentences) {
    expectWarning("f :: { code, return, $print(1), print(2) }", ErrorCode::InaccessibleCode);
    expectWarning("$if pi < 3 || pi > 4\nendif", ErrorCode::InaccessibleCode);
    expectClean("if pi < 3 | or not\nendif || a comment");
    expectWarning("print(1)$; print(2)", ErrorCode::InaccessibleCode);
    expectClean("f :: { return; do, if 1 < 2, break, else, continue, endif, exit, until 1 < 2 };");
}

}  // namespace
}  // namespace menagerie::yazoo::check
