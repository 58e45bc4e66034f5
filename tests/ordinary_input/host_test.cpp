// What an ordinary host does around its scripts.

#include <gtest/gtest.h>

#include <clocale>
#include <cstdlib>
#include <filesystem>
#include <locale>
#include <menagerie/myst.hpp>
#include <menagerie/yazoo.hpp>

// For LeakSanitizer, which finds it by this name: the C library never frees its copy of LOCPATH.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" const char* __lsan_default_suppressions() { return "leak:argz_add_sep"; }

namespace menagerie::yazoo {
namespace {

/// Builds a German locale, since few machines have one, and sets it for C and for C++.
class DecimalCommaLocale : public testing::Test {
protected:
    void SetUp() override {
        ASSERT_NE(::mkdtemp(folder.data()), nullptr);
        ASSERT_EQ(std::system(("localedef -i de_DE -f ISO-8859-1 " + folder + "/de_DE").c_str()), 0);
        ::setenv("LOCPATH", folder.c_str(), 1);
        std::locale::global(std::locale("de_DE"));
        ASSERT_STREQ(std::localeconv()->decimal_point, ",");
    }
    void TearDown() override {
        std::locale::global(std::locale::classic());
        ::unsetenv("LOCPATH");
        std::filesystem::remove_all(folder);
    }

    std::string folder = std::filesystem::temp_directory_path() / "menagerie-XXXXXX";
};

TEST_F(DecimalCommaLocale, ChangesNoNumberThatIsReadOrWritten) {
    std::string printed;
    Runtime runtime({.write = [&](std::string_view bytes) { printed += bytes; }});
    runtime.set("file", folder + "/numbers");
    runtime.run(R"(x := 1234.5, y :: double, s :: string, read_string("2.5e-1", y), print_string(s, x + y)
                   print(x, " ", s, " ", format("%.2f %g %e %d", x, y, y, 1000000), " ", uppercase("\E9"), "\n")
                   write_table(file, "x", { x, y })
                   t :=@ read_table(file), sprint(t.x, Load(file)))");
    EXPECT_EQ(printed, "1234.5 1234.75 1234.50 0.25 2.500000e-01 1000000 \\E9\n{ 1234.5, 0.25 }, x\n1234.5\n0.25\n\n");
    EXPECT_EQ(runtime.run<int>(R"(plot(file, { 0.1, 0.9 }), return find(Load(file), ">0.4<", 0))"), 1);
    EXPECT_EQ(myst::run(myst::assemble("push 1234.5\npush 0.25\nadd")).text, "1234.75");
}

TEST(CallingBack, ACollectionKeepsWhatTheWaitingScriptHolds) {
    Runtime runtime;
    runtime.define("busy", [&](const std::string& text) {
        runtime.run("for (k :: slong) in [1, 50], (junk ::@ *) @:: { s := cat(k, text) }, endf, SpringCleaning()");
        return text + "!";
    });
    runtime.run(R"(text := "0123456789", pair :: { code, return (p ::@ *) @:: { a := cat(args[1], "a") } }
                   first :: { code, return cat(args[1].a, args[2], args[3]) })");
    // Only the caller's temporaries hold the pair and the string while the host runs.
    EXPECT_EQ(runtime.run<int>(R"(right := 0
        for (i :: slong) in [1, 1200]
            if first(pair(i), cat(text, i), busy(cat("b", i))) == cat(i, "a", text, i, "b", i, "!"), right = that + 1, endif
        endf
        return right)"),
              1200);
}

TEST(CallingBack, AnErrorInAHotLoopReachesTheRightTrap) {
    Runtime runtime;
    runtime.define("relay", [&](int pass) { return runtime.call<int>("inner", pass); });
    runtime.run("a[1500] :: slong, inner :: { code, half :: { x := a[args[1]] }, return 1 }");
    EXPECT_EQ(runtime.run<int>(R"(total := 0
        for (i :: slong) in [1, 2000], failure := trap(total = that + relay(i)), total = that + 1000 * failure, endf
        return total)"),
              500 * 10 * 1000 + 1500);
}

}  // namespace
}  // namespace menagerie::yazoo
