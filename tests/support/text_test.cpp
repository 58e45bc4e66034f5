#include <gtest/gtest.h>

#include <array>

#include "support/diagnostic.hpp"
#include "support/encoding.hpp"
#include "support/source_text.hpp"
#include "support/suggest.hpp"
#include "support/utf8.hpp"

namespace menagerie {
namespace {

using namespace std::string_literals;

Diagnostic errorAt(const std::string& text, std::size_t offset) {
    return {Severity::Error, 16, "type mismatch", SourceText("p.zoo", text).locate(offset), "", {}};
}

TEST(Utf8, RoundTripsAtEachSizeBoundary) {
    for (const char32_t code : {0x0, 0x7F, 0x80, 0x7FF, 0x800, 0xFFFF, 0x10000, 0x10FFFF}) {
        std::string text;
        utf8::append(text, code);
        const auto character = utf8::decode(text).value_or(utf8::Character{1, 0});
        EXPECT_EQ(character.codePoint, code);
        EXPECT_EQ(character.size, text.size());
    }
}

TEST(Utf8, RefusesMalformedSequences) {
    for (const char* text : {"\x80", "\xC3", "\xC3(", "\xC0\xAF", "\xED\xA0\x80", "\xF4\x90\x80\x80", "\xFF"}) {
        EXPECT_FALSE(utf8::isValid(text)) << text;
    }
    EXPECT_EQ(utf8::length("é\xC3!"), 3U);
}

TEST(Encoding, EveryEncodingGivesTheSameText) {
    const std::string expected = "a = é€";
    EXPECT_EQ(decodeText(expected), expected);
    EXPECT_EQ(decodeText("\xEF\xBB\xBF" + expected), expected);
    EXPECT_EQ(decodeText("a = \xE9\x80"), expected);
    EXPECT_EQ(decodeText("\xFF\xFE"s + "a\0 \0=\0 \0\xE9\0\xAC\x20"s), expected);
    EXPECT_EQ(decodeText("a\0 \0=\0 \0\xE9\0\xAC\x20"s), expected);
    EXPECT_EQ(decodeText("\xFE\xFF\0a\0 \0=\0 \0\xE9\x20\xAC"s), expected);
}

TEST(Encoding, JoinsSurrogatesAndReplacesStrayOnes) {
    EXPECT_EQ(decodeText("\xFF\xFE\x3D\xD8\x00\xDE"s), "\U0001F600");
    EXPECT_EQ(decodeText("\xFF\xFE\x3D\xD8x\0y"s), "\uFFFDx\uFFFD");
}

TEST(Suggest, NamesOnlyCloseCandidates) {
    const std::array names{"total", "count", "mass", "x"};
    EXPECT_EQ(didYouMean("totla", names), "did you mean 'total'?");
    EXPECT_EQ(didYouMean("mas", names), "did you mean 'mass'?");
    EXPECT_EQ(didYouMean("X", names), "did you mean 'x'?");
    EXPECT_EQ(didYouMean("y", names), "");
    EXPECT_EQ(didYouMean("velocity", names), "");
    EXPECT_EQ(didYouMean("count", names), "");
}

TEST(SourceText, EachKindOfLineEndCountsOnce) {
    const Location location = SourceText("f", "a\r\nb\rc\né d").locate(10);
    EXPECT_EQ(describe(location), "f:4:3");
    EXPECT_EQ(location.lineText, "é d");
}

TEST(Render, ShowsPlaceLineHintAndCalls) {
    Diagnostic diagnostic = errorAt("\nx = y", 5);
    diagnostic.hint = "try z";
    diagnostic.calls.push_back({"in 'f', called", {"p.zoo", 7, 1, "", ""}, 3});
    EXPECT_EQ(render(diagnostic, false),
              "p.zoo:2:5: error 16: type mismatch\n    x = y\n        ^\n  hint: try z\n"
              "  in 'f', called at p.zoo:7:1 (3 times)\n");
}

TEST(Render, BytecodeHasAWordForAPlace) {
    const Diagnostic diagnostic{Severity::Warning, std::nullopt, "odd", {"p.hob", 0, 0, "", "word 3"}, "", {}};
    EXPECT_EQ(render(diagnostic, false), "p.hob: word 3: warning: odd\n");
}

TEST(Render, CaretAllowsForTabsEscapesAndWideCharacters) {
    EXPECT_EQ(render(errorAt("\t\x1B日x", 5), false),
              "p.zoo:1:4: error 16: type mismatch\n        \\1B日x\n             ^\n");
}

TEST(Render, LongLineIsCutAroundTheCaret) {
    const std::string text = render(errorAt(std::string(5000, 'a') + "X" + std::string(5000, 'b'), 5000), false);
    EXPECT_LT(text.size(), 300U);
    const auto column = [&](char mark) { return text.find(mark) - text.rfind('\n', text.find(mark)); };
    EXPECT_EQ(column('X'), column('^'));
}

TEST(Render, LongChainKeepsBothEnds) {
    Diagnostic diagnostic = errorAt("x", 0);
    for (int call = 0; call < 100; ++call) diagnostic.calls.push_back({"call" + std::to_string(call), {}, 1});
    const std::string text = render(diagnostic, false);
    EXPECT_NE(text.find("call7\n  ... 84 more ...\n  call92\n"), std::string::npos) << text;
}

TEST(Render, ColourOnlyOnRequest) {
    EXPECT_EQ(render(errorAt("x", 0), false).find('\x1B'), std::string::npos);
    EXPECT_NE(render(errorAt("x", 0), true).find('\x1B'), std::string::npos);
}

}  // namespace
}  // namespace menagerie
