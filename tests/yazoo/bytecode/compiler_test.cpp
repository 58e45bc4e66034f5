#include "yazoo/bytecode/compiler.hpp"

#include <gtest/gtest.h>

#include <random>
#include <tuple>

#include "yazoo/bytecode/listing.hpp"
#include "yazoo/bytecode/scripts.hpp"

namespace menagerie::yazoo::testing {
namespace {

Words wordsOf(const std::string& text) { return load(text).code.words; }

/// An error with code 0 if there is none. Whatever compiles is verified on the way.
CompileError errorOf(std::string_view text) {
    NameTable names;
    const auto result = compile(text, names);
    if (const auto* error = std::get_if<CompileError>(&result)) return *error;
    EXPECT_TRUE(std::holds_alternative<VerifiedCode>(verify(std::get<CompiledScript>(result).bytes))) << text;
    return {};
}

int codeOf(std::string_view text) { return static_cast<int>(errorOf(text).code); }

TEST(Compiler, EmitsThePlainTranslation) {
    const std::vector<std::pair<std::string, Words>> cases{
        {"", {0}},
        {"n = -4", {11, 1, 17, 1, 50, -4, 0}},
        {"n = \"AAAAAAAAB\"", {11, 1, 17, 1, 52, 9, 0x4141414141414141, 66, 0}},
        {"a = -b", {11, 1, 17, 1, 44, 50, -1, 17, 2, 0}},
        {"a.b[1][2, 3][*] = 0", {11, 1, 21, 20, 19, 18, 17, 1, 2, 50, 1, 50, 2, 50, 3, 50, 0, 0}},
        {"a[+1], a+[2], return", {23, 17, 1, 50, 1, 50, 1, 24, 17, 1, 50, 2, 50, 2, 1, 29, 0}},
        {"a(b)", {11, 148, 17, -1, 5, 1, 17, 1, 11, 236, 17, -2, 53, 11, 148, 17, -3, 17, 2, 0, 0}},
        {"trap(exit)", {3, 10, 11, 204, 17, -1, 53, 10, 0, 0}},
        {"return a + 1", {1, 11, 237, 17, -1, 42, 17, 1, 50, 1, 0}},
        {"{ }", {11, 172, 17, -1, 53, 0, 0}},
        {"a ::@ { }", {11, 20, 17, 1, 11, 236, 17, -1, 53, 0, 0}},
        {"a := { } : { }", {11, 47, 17, 1, 15, 53, 0, 53, 0, 0}},
        {"while a < 2, endw", {9, 8, 34, 17, 1, 50, 2, 7, -8, 0}},
        {"do, continue, break, until a < 2", {7, 3, 7, 8, 9, -5, 34, 17, 1, 50, 2, 0}},
        {"for a in [1, 2], endf",
         {11, 1, 17, 1, 50, 1, 9, 16, 35, 17, 1, 50, 2, 11, 1, 17, 1, 42, 28, 50, 1, 7, -16, 0}},
        {"if k > 4, exit, elseif k <= 2, k = 0, else, exit, endif",
         {9, 9, 32, 17, 1, 50, 4, 10, 7, 17, 9, 14, 35, 17, 1, 50, 2, 11, 1, 17, 1, 50, 0, 7, 2, 10, 0}},
    };
    for (const auto& [text, words] : cases) EXPECT_EQ(wordsOf(text), words) << text;
}

TEST(Compiler, TwoSpellingsGiveTheSameWords) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"a - b - c * d ^ e ^ f", "(a - b) - (c * ((d ^ e) ^ f))"},
        {"-a ^ 2 * b", "(-(a ^ 2)) * b"},
        {"a ^ -b ^ c", "(a ^ (-b)) ^ c"},
        {"a :: b = c << d : block 1 + 2", "a :: (b = (c << (d : (block (1 + 2)))))"},
        {"if not a = b == c or d < e and f > g, endif", "if ((not ((a = b) == c)) or d < e) and f > g, end if"},
        {"a + b+[1].c#2 (3)", "a + ((((b+[1]).c)#2)(3))"},
        {"a = @b, a := @*, a :: @b", "a =@ b\r\na :=@ nothing\ra ::@ b"},
        {"\xEF\xBB\xBF#!/bin/yazoo\na = 1 + & | note\r\n 2 |* x\ny *| + 3", "a = 1 + 2 + 3"},
        {"f :: {;a;}", "f :: { code, a, code }"},
        {"x = 2. + .5 + 1e1 + 10000000000000000000", "x = 2.0 + 0.5 + 10.0 + 1e19"},
        {R"(s = "\n\t\r\\\"\e9")", R"(s = "\0A\09\0D\5C\22\E9")"},
        {"for i in [a, b] step -1, c = 0, endf", "i = a, while i >= b, c = 0, i = that + -1, endw"},
    };
    for (const auto& [one, other] : cases) EXPECT_EQ(wordsOf(one), wordsOf(other)) << one;
}

TEST(Compiler, NumbersNamesAndTokensInOrderOfText) {
    const LoadedScript script = load("for i in [a, b] step top(s), t, endf");
    EXPECT_EQ(script.names.value_or(NameTable{}).names(), (std::vector<std::string>{"i", "a", "b", "s", "t"}));
    EXPECT_NE(disassemble(script.code, nullptr).find("dqa* ( sm $-3 , sm $5 )"), std::string::npos);
}

TEST(Compiler, BuiltinNameIsSpecialOnlyBeforeAParenthesis) {
    EXPECT_EQ(wordsOf("x = size (1)")[4], 3);
    EXPECT_EQ(wordsOf("x = (size)(1)")[4], 5);
    EXPECT_EQ(wordsOf("x = o.size(1)")[4], 5);
    EXPECT_EQ(wordsOf("x = size")[4], 17);
}

TEST(Compiler, ReportsTheFirstFaultWithItsCodeAndPlace) {
    const std::vector<std::tuple<std::string, int, std::size_t>> cases{
        {"a |* open", 2, 2},
        {"a b $", 3, 2},
        {"a & b", 3, 2},
        {"do a", 3, 3},
        {"a }", 4, 2},
        {"x = 'q'", 5, 4},
        {"if a != b", 5, 5},
        {"x = 1 +", 7, 7},
        {"x = remove y", 7, 4},
        {"x = (1 == 1)", 10, 7},
        {"if a < b < c", 10, 5},
        {"a.if", 11, 2},
        {"a.1", 11, 1},
        {"a[1)", 12, 3},
        {"a[^1, 2]", 12, 4},
        {"{ a", 13, 3},
        {"f(a b)", 14, 4},
        {"(1\n)", 14, 2},
        {"1e999", 15, 0},
        {"1" + repeated("0", 400) + "e-10", 15, 0},
        {"1e-999", 16, 0},
        {"0." + repeated("0", 400) + "1e10", 16, 0},
        {"\"a\" + )", 17, 0},
        {"-\"a\"", 17, 1},
        {"\"a\\q\"", 18, 2},
        {"\"a\\", 18, 2},
        {"\"a\n\"", 18, 0},
        {"else", 20, 0},
        {"if a < b, else, else", 20, 16},
        {"if a = b", 21, 5},
        {"if a < b and c", 21, 13},
        {"{ if a < b }", 22, 11},
        {"for a in [1, 2], endw", 23, 17},
        {"while a < b", 24, 11},
        {"do", 25, 2},
        {"for a", 26, 5},
        {"for a in 1", 27, 9},
        {"for a in [1]", 28, 11},
        {"do, f(break)", 29, 6},
        {"do; until a < b", 29, 2},
        {"end for", 30, 0},
        {"f(1 < 2)", 31, 4},
    };
    for (const auto& [text, code, offset] : cases) {
        EXPECT_EQ(codeOf(text), code) << text;
        EXPECT_EQ(errorOf(text).offset, offset) << text;
    }
}

TEST(Compiler, NamesPastedCharacters) {
    EXPECT_EQ(errorOf("a\u00A0= 1").detail, "stray no-break space (U+00A0)");
    EXPECT_EQ(errorOf("print(\u201Chi\u201D)").detail, "stray curly quote (U+201C)");
    EXPECT_NE(errorOf("print(\"hi\u201D)").hint.find("curly quote"), std::string::npos);
    EXPECT_EQ(codeOf("größe := \"\u00A0\u201C\" | \u201D"), 0);
}

TEST(Compiler, KnowsTheHabitsOfOtherLanguages) {
    for (const auto& [text, advice] : {std::pair{"if a < b then", "'endif'"},
                                       {"elif a < b", "'elseif'"},
                                       {"int x", "'x :: double'"},
                                       {"a += 1", "that + 1"},
                                       {"// note", "with |"},
                                       {"if a < b && c", "'and'"}}) {
        EXPECT_NE(errorOf(text).hint.find(advice), std::string::npos) << text;
    }
}

TEST(Compiler, SaysWhatIsStillOpen) {
    EXPECT_EQ(errorOf("a\n  while a < b\nc\n").hint, "the 'while' at line 2, column 3 is still open");
}

TEST(Compiler, NestingStopsExactlyWhereTheVerifierWould) {
    // The define and the innermost operand take two levels.
    EXPECT_EQ(codeOf("x = 1" + repeated(" + 1", kMaxNesting - 2)), 0);
    EXPECT_EQ(codeOf("x = 1" + repeated(" + 1", kMaxNesting - 1)), 1);
    EXPECT_EQ(codeOf("for a" + repeated(".b", kMaxNesting - 3) + " in [1, 2], endf"), 0);
    EXPECT_EQ(codeOf("for a" + repeated(".b", kMaxNesting - 2) + " in [1, 2], endf"), 1);
    EXPECT_EQ(codeOf(repeated("{", kMaxNesting / 2) + repeated("}", kMaxNesting / 2)), 0);
}

TEST(Compiler, EndlessNestingIsAnError) {
    for (const char* piece : {"(", "{", "f(", "a[", "-", "not ", "a :: ", "block ", "a + ", "a#("}) {
        EXPECT_EQ(codeOf(repeated(piece, 100000) + "a"), 1) << piece;
    }
    EXPECT_EQ(codeOf(repeated("a[+", 60) + "1" + repeated("]", 60)), 1);
}

TEST(Compiler, FlowNestsWithoutLimit) {
    EXPECT_EQ(codeOf("do\n" + repeated("if a < b, break\n", 50000) + repeated("endif\n", 50000) + "until a < b"), 0);
}

TEST(Compiler, WhateverCompilesVerifies) {
    const std::vector<std::string> pieces{"a",       "a",       "1",
                                          "\"s\"",   "*",       "-",
                                          "+",       "=",       "::",
                                          ":",       "<<",      "#",
                                          ".",       ",",       ",",
                                          ";",       "(",       ")",
                                          "{",       "}",       "[",
                                          "]",       "f(a)",    "top(a)",
                                          "{ a }",   "[+1]",    "a < b",
                                          "not",     "and",     "if a < b,",
                                          ", endif", ", else,", "do,",
                                          ", until", "break",   "return",
                                          "delete",  "block",   "for a in [1, a]",
                                          "step",    ", endf",  "&\n",
                                          "|*",      "@"};
    std::mt19937 random(1);
    int compiled = 0;
    for (int round = 0; round < 30000; ++round) {
        std::string text;
        for (auto count = random() % 7 + 1; count > 0; --count) text += pieces[random() % pieces.size()] + " ";
        if (codeOf(text) == 0) ++compiled;
    }
    EXPECT_GT(compiled, 1000);
}

TEST(Compiler, FailureLeavesTheNameTableAlone) {
    NameTable names;
    names.intern("kept");
    const std::string before = names.toString();
    for (const std::string& text : {std::string("fresh, 1 +"), "fresh, a" + repeated(".b", 5000)}) {
        EXPECT_TRUE(std::holds_alternative<CompileError>(compile(text, names)));
        EXPECT_EQ(names.toString(), before);
        EXPECT_EQ(names.find("fresh"), std::nullopt);
    }
}

TEST(Compiler, MarksEachSentence) {
    NameTable names;
    EXPECT_EQ(std::get<CompiledScript>(compile("a = 1\nprint(2)", names)).placeMarkers(),
              bytesOf({1, 1, 7, 7, 13, 14}));
}

TEST(Compiler, LocatesEachOperator) {
    const LoadedScript script = load("\né = b + c.d");
    const std::vector<std::pair<std::size_t, std::string>> cases{{0, "p.zoo:2:3"}, {2, "p.zoo:2:1"},  {4, "p.zoo:2:7"},
                                                                 {5, "p.zoo:2:5"}, {7, "p.zoo:2:11"}, {8, "p.zoo:2:9"}};
    for (const auto& [word, place] : cases) EXPECT_EQ(describe(script.locate(word)), place);
    EXPECT_EQ(script.locate(0).lineText, "é = b + c.d");
}

TEST(NameTable, RoundTripsThroughItsString) {
    using namespace std::string_literals;
    const std::string bytes = bytesOf({3}) + "left\0right\0left\0"s;
    NameTable names = NameTable::fromString(bytes).value_or(NameTable{});
    EXPECT_EQ(names.toString(), bytes);
    EXPECT_EQ(names.find("left"), 1);
    EXPECT_EQ(names.nameOf(2), "right");
    EXPECT_EQ(names.nameOf(-1), "");
    EXPECT_EQ(names.intern("new"), 4);
    EXPECT_EQ(names.newToken(), -4);
}

TEST(NameTable, RefusesMalformedStrings) {
    EXPECT_TRUE(NameTable::fromString(""));
    EXPECT_FALSE(NameTable::fromString("short"));
    EXPECT_FALSE(NameTable::fromString(bytesOf({0}) + "unended"));
    EXPECT_FALSE(NameTable::fromString(bytesOf({-1})));
    EXPECT_FALSE(NameTable::fromString(bytesOf({INT64_MAX})));
}

}  // namespace
}  // namespace menagerie::yazoo::testing
