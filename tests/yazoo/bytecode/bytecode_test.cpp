#include <gtest/gtest.h>

#include <random>

#include "yazoo/bytecode/hob_file.hpp"
#include "yazoo/bytecode/listing.hpp"
#include "yazoo/bytecode/scripts.hpp"

namespace menagerie::yazoo::testing {
namespace {

const char* const kSample = R"(total := -0.5
for (i :: slong) in [1, 3]
    if i == 2, continue, endif
    print("a longer string", total.part, -7, 1e300)
endf)";

int codeOf(const Words& words) {
    const auto result = verify(bytesOf(words));
    const auto* error = std::get_if<VerifyError>(&result);
    return error ? error->code : 0;
}

std::string hobOf(const std::string& text, WordSize size, bool strip) {
    return std::get<std::string>(writeHob(load(text), size, strip));
}

std::string errorOfHob(const std::string& bytes) {
    const auto result = loadHob("p.hob", bytes);
    const auto* error = std::get_if<Diagnostic>(&result);
    return error ? render(*error, false) : "";
}

TEST(Verifier, RefusesEachKindOfFault) {
    const std::vector<std::pair<Words, int>> cases{
        {{4, 0}, 2},
        {{66, 0}, 2},
        {{-1, 0}, 2},
        {{256 + 10, 0}, 2},
        {{1, 0}, 2},
        {{11, 512, 29, 29, 0}, 2},
        {{52, -1, 0}, 2},
        {{9, 3, 50, 1, 0}, 2},
        {{1, 10, 0}, 2},
        {{1, 65, 0}, 2},
        {{30, 29, 29, 0}, 2},
        {{}, 3},
        {{10}, 3},
        {{53, 0}, 3},
        {{52, INT64_MAX, 0}, 3},
        {{7, 0, 0}, 5},
        {{7, 2, 0}, 5},
        {{7, -2, 0}, 5},
        {{7, INT64_MAX, 0}, 5},
        {{7, INT64_MIN, 0}, 5},
        {{7, 2, 53, 10, 0, 0}, 5},
        {{53, 7, 2, 0, 0}, 5},
        {{2, 10, 0}, 41},
        {{2, -1, 0}, 41},
        {{3, 44, 29, 0}, 42},
    };
    for (const auto& [words, code] : cases) EXPECT_EQ(codeOf(words), code) << ::testing::PrintToString(words);
    EXPECT_EQ(std::get<VerifyError>(verify("abc")).code, 40);
}

TEST(Verifier, BuildsTheTree) {
    const auto code = std::get<VerifiedCode>(verify(bytesOf({18, 53, 65, 0, 9, 7, -6, 52, 2, 0x6948, 0, 10})));
    EXPECT_TRUE(code.hadTrailingWords);
    EXPECT_EQ(code.words.size(), 11U);
    ASSERT_EQ(code.script.operands.size(), 3U);
    const Node& step = code.script.operands[0];
    EXPECT_EQ(step.immediate, 9);
    EXPECT_EQ(step.operands.at(0).end, 4U);
    EXPECT_EQ(step.operands.at(0).operands.at(0).opcode, Opcode::CodeMarker);
    EXPECT_EQ(code.script.operands[1].immediate, 0);
    EXPECT_EQ(code.text(code.script.operands[2]), "Hi");
}

TEST(Verifier, LimitsNesting) {
    const auto nested = [](std::size_t depth) {
        Words words(depth - 1, static_cast<Word>(Opcode::StepToAll));
        words.insert(words.end(), {29, 0});
        return words;
    };
    EXPECT_EQ(codeOf(nested(kMaxNesting)), 0);
    EXPECT_EQ(codeOf(nested(kMaxNesting + 1)), 44);
    EXPECT_EQ(codeOf(Words(1000000, 53)), 44);
}

TEST(Listing, ShowsOneSentenceALine) {
    const LoadedScript script =
        load(R"(if a == 1, c = 3, else, f :: { ; return R_double.x }, endif, print("\"\n\01", 0.5))");
    const NameTable names = script.names.value_or(NameTable{});
    EXPECT_EQ(disassemble(script.code, &names), R"(jf 14 ( eq ( sm $a , csl 1 ) )
equ ( sm $c , csl 3 )
j 13
def ( sm $f , {
    code
    ret ( stm ( reg R_double , $x ) )
} )
bif print ( def** ( sm $-1 , {
    deq* ( sm $-2 , cst "\"\n\01" )
    deq* ( sm $-3 , cdb 0.5 )
} ) )
)");
    EXPECT_EQ(disassembleSentence(script.code, script.code.script.operands[3], nullptr),
              "def ( sm $3 , { code , ret ( stm ( reg R_double , $4 ) ) } )");
}

TEST(Listing, CutsALongSentenceShort) {
    const LoadedScript script = load("f :: {" + repeated("é,", 10000) + "}");
    const std::string line = disassembleSentence(script.code, script.code.script.operands[0], nullptr);
    EXPECT_LT(line.size(), 210U);
    EXPECT_TRUE(line.ends_with("..."));
}

TEST(HobFile, KeepsCodeNamesAndLinesAtEitherWordSize) {
    const LoadedScript original = load(kSample);
    for (const WordSize size : {WordSize::Wide, WordSize::Narrow}) {
        const auto script = std::get<LoadedScript>(loadHob("p.hob", hobOf(kSample, size, false)));
        EXPECT_EQ(script.code.words, original.code.words);
        EXPECT_FALSE(script.code.hadTrailingWords);
        EXPECT_EQ(script.names.value_or(NameTable{}).nameOf(3), "part");
        for (std::size_t word = 0; word < original.code.words.size(); ++word) {
            EXPECT_EQ(describe(script.locate(word)), describe(original.locate(word)));
        }
    }
}

TEST(HobFile, StrippedIsBareBytecode) {
    EXPECT_EQ(hobOf("a = 3", WordSize::Wide, true), bytesOf({11, 1, 17, 1, 50, 3, 0}));
    EXPECT_EQ(
        hobOf("do, a = 1.0, a = \"AAAAB\", until a < a", WordSize::Narrow, true),
        bytesOf({11, 1, 17, 1, 51, 0, 0x3FF00000, 11, 1, 17, 1, 52, 5, 0x41414141, 66, 9, -16, 34, 17, 1, 17, 1, 0},
                WordSize::Narrow));
    for (const WordSize size : {WordSize::Wide, WordSize::Narrow}) {
        for (const char* text : {kSample, "", "exit", "code, exit"}) {
            const auto script = std::get<LoadedScript>(loadHob("p.hob", hobOf(text, size, true)));
            EXPECT_EQ(script.code.words, load(text).code.words);
            EXPECT_FALSE(script.names);
        }
    }
}

TEST(HobFile, WithoutLinesAPlaceIsAWordAndItsSentence) {
    const auto script = std::get<LoadedScript>(loadHob("p.hob", hobOf("f :: { a = 3 }", WordSize::Wide, true)));
    EXPECT_EQ(describe(script.locate(7)), "p.hob: word 8");
    EXPECT_EQ(script.locate(7).lineText, "equ ( sm $2 , csl 3 )");
}

TEST(HobFile, NarrowWordsRefuseALargeConstant) {
    const auto error = std::get<Diagnostic>(writeHob(load("a = 2147483647, a = 2147483648"), WordSize::Narrow, true));
    EXPECT_EQ(describe(error.location), "p.zoo:1:21");
}

TEST(HobFile, DamagedWideCodeIsNotTakenForNarrow) {
    EXPECT_TRUE(errorOfHob(bytesOf({10, 4, 0})).starts_with("p.hob: word 2: error 2:"));
    EXPECT_TRUE(errorOfHob(bytesOf({11, 1, 2, 10, 29, 0}, WordSize::Narrow)).starts_with("p.hob: word 4: error 41:"));
}

TEST(HobFile, RefusesANewerOrCutTrailer) {
    const std::string whole = hobOf(kSample, WordSize::Wide, false);
    const std::size_t version = whole.find("YAZOOHOB") + 8;
    for (std::size_t size = version; size < whole.size(); ++size) {
        EXPECT_NE(errorOfHob(whole.substr(0, size)).find("cut short"), std::string::npos) << size;
    }
    EXPECT_NE(errorOfHob(std::string(whole).replace(version, 1, "\x02")).find("version 2"), std::string::npos);
}

TEST(HobFile, WhateverLoadsAfterDamageCanBeListedAndRewritten) {
    std::mt19937 random(1);
    int loaded = 0;
    for (int round = 0; round < 4000; ++round) {
        std::string bytes = hobOf(kSample, round % 2 == 0 ? WordSize::Wide : WordSize::Narrow, false);
        bytes[random() % bytes.size()] = static_cast<char>(random() % 70 - 2);
        const auto result = loadHob("p.hob", bytes);
        const auto* script = std::get_if<LoadedScript>(&result);
        if (!script) continue;
        ++loaded;
        const auto again = loadHob("p.hob", std::get<std::string>(writeHob(*script, WordSize::Wide, false)));
        EXPECT_EQ(disassemble(std::get<LoadedScript>(again).code, nullptr), disassemble(script->code, nullptr));
    }
    EXPECT_GT(loaded, 100);
}

}  // namespace
}  // namespace menagerie::yazoo::testing
