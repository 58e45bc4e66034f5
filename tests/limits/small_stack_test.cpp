#include <gtest/gtest.h>
#include <pthread.h>

#include <functional>
#include <menagerie/yazoo.hpp>
#include <string>

namespace menagerie::yazoo {
namespace {

#ifdef NDEBUG
constexpr std::size_t kSmallStack = std::size_t{128} << 10;
#else
constexpr std::size_t kSmallStack = std::size_t{1} << 20;
#endif

void onStackOf(std::size_t bytes, std::function<void()> work) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, bytes);
    const auto start = [](void* function) -> void* {
        EXPECT_NO_THROW((*static_cast<std::function<void()>*>(function))());
        return nullptr;
    };
    pthread_t thread{};
    ASSERT_EQ(pthread_create(&thread, &attributes, start, &work), 0);
    pthread_join(thread, nullptr);
    pthread_attr_destroy(&attributes);
}

/// 0 if it succeeds.
std::int64_t errorOf(Runtime& runtime, const std::string& text) {
    const YazooStatus status = yazooRun(runtime.handle(), text.c_str(), nullptr, nullptr);
    return status == YAZOO_OK ? 0 : yazooLastError(runtime.handle())->code;
}

struct Nest {
    const char* before;
    const char* opening;
    const char* middle;
    const char* closing;
    const char* after = "";

    [[nodiscard]] std::string at(int depth) const {
        std::string text = before;
        for (int level = 0; level < depth; ++level) text += opening;
        text += middle;
        for (int level = 0; level < depth; ++level) text += closing;
        return text + after;
    }
};

constexpr Nest kNests[]{
    {"x = ", "(", "x", ")"},
    {"x = ", "x * (", "x", ")"},
    {"x = ", "", "x", " * x"},
    {"x = ", "- - ", "x", ""},
    {"x = ", "a[", "1", "]"},
    {"x = ", "f(", "x", ")"},
    {"x = ", "abs(", "x", ")"},
    {"", "x = ", "x", ""},
    {"", "trap(", "x", ")"},
    {"(y ::@ *) @:: ", "{", "x", "}"},
    {"x = ", "", "o", ".o", ".v"},
    {"if ", "not ", "x == 1", "", ", endif"},
    {"if ", "", "x == 1", " and x == 1", ", endif"},
};

TEST(SmallStack, CallsStillNestTenThousandDeep) {
    onStackOf(kSmallStack, [] {
        Runtime runtime;
        runtime.run("down :: { code, if args[1] == 0, return 0, endif, return 1 + down(args[1] - 1) }");
        for (int pass = 0; pass < 3; ++pass) EXPECT_EQ(runtime.run<int>("return down(9999)"), 9999);
        EXPECT_EQ(errorOf(runtime, "down(10000)"), 44);
        EXPECT_EQ(errorOf(runtime, "T :: { inner :: this }"), 44);
    });
}

TEST(SmallStack, CodeThatIsTooDeepForItIsRefused) {
    onStackOf(kSmallStack, [] {
        for (const Nest& nest : kNests) {
            Runtime runtime;
            runtime.run("x := 1, a[1] :: slong, a[1] = 1, f :: { code, return args[1] }, o :: { v := 1 }, o.o :=@ o");
            int depth = 1;
            while (errorOf(runtime, nest.at(depth)) == 0) ++depth;
            EXPECT_NE(std::string(yazooLastError(runtime.handle())->message).find("thread's stack"), std::string::npos)
                << yazooLastError(runtime.handle())->report;
            EXPECT_GT(depth, 20) << nest.at(1);

            // The deepest that fits can also be compiled to machine code, listed, and named in a message.
            const std::string deepest = nest.at(depth - 4);
            EXPECT_EQ(errorOf(runtime, "for (i :: slong) in [1, 1100], " + deepest + ", endf"), 0) << nest.at(1);
            EXPECT_EQ(errorOf(runtime, "g :: { code, " + deepest + " }, disassemble(g)"), 0) << nest.at(1);
            EXPECT_EQ(errorOf(runtime, "remove x, " + deepest + ", x"), 8) << nest.at(1);
        }
    });
}

TEST(SmallStack, CodeFromALargerStackIsRefusedWhenItIsToRun) {
    Runtime runtime;
    runtime.run("x := 1, f :: { code, return " + Nest{"", "x * (", "x", ")"}.at(490) + " }");
    onStackOf(kSmallStack, [&] { EXPECT_EQ(errorOf(runtime, "f()"), 44); });
    EXPECT_EQ(runtime.call<int>("f"), 1);
}

TEST(SmallStack, ScriptAndHostStopCallingEachOtherInTime) {
    onStackOf(kSmallStack, [] {
        Runtime runtime;
        runtime.define("host", [&] { runtime.call("script"); });
        EXPECT_EQ(errorOf(runtime, "script :: { code, host() }, script()"), 44);
        EXPECT_EQ(errorOf(runtime, "inside :: { code, do_in(root; inside()) }, inside()"), 44);
    });
}

}  // namespace
}  // namespace menagerie::yazoo
