#include <gtest/gtest.h>

#include <cstddef>
#include <menagerie/myst.hpp>
#include <menagerie/yazoo.hpp>

namespace menagerie::yazoo {
namespace {

YazooStatus statusOf(Runtime& runtime, const std::string& text) {
    return yazooRun(runtime.handle(), text.c_str(), nullptr, nullptr);
}

TEST(HostLimits, Depth) {
    Runtime runtime({.maxDepth = 20});
    runtime.run("down :: { code, if args[1] > 1, down(args[1] - 1), endif }");
    EXPECT_EQ(runtime.run<int>("return trap(down(20))"), 0);
    EXPECT_EQ(runtime.run<int>("return trap(down(21))"), 44);
}

TEST(HostLimits, InputSize) {
    Runtime runtime({.maxInput = 8});
    EXPECT_EQ(runtime.run<int>("return 1"), 1);
    EXPECT_EQ(statusOf(runtime, "return 10"), YAZOO_LIMIT_REACHED);
    EXPECT_STREQ(yazooLastError(runtime.handle())->message, "'<text>' is larger than the input limit of 8 bytes");
    EXPECT_EQ(yazooRunFile(runtime.handle(), "options_test.cpp", nullptr), YAZOO_LIMIT_REACHED);
}

TEST(HostLimits, MemoryHoldsWhileAProgramIsLoaded) {
    std::string text = "ran = 1";
    while (text.size() < 1'000'000) text += ", ran = that + 1";
    Runtime runtime({.maxMemory = 8 << 20});
    runtime.set("ran", 0);
    EXPECT_EQ(statusOf(runtime, text), YAZOO_LIMIT_REACHED);
    EXPECT_EQ(runtime.get<int>("ran"), 0);

    myst::Settings settings;
    settings.maxMemory = 8 << 20;
    EXPECT_EQ(myst::run(std::string(1'000'000, '\0'), settings).status, myst::Status::MemoryLimit);
}

TEST(HostLimits, OptionsOfTheFirstVersionStillServe) {
    YazooOptions options{};
    options.size = offsetof(YazooOptions, maxDepth);
    options.maxInput = 1;  // It lies beyond what such a host has.
    YazooRuntime* const runtime = yazooCreate(&options);
    EXPECT_EQ(yazooRun(runtime, "x := 1", nullptr, nullptr), YAZOO_OK);
    yazooDestroy(runtime);
    options.size += 1;
    EXPECT_EQ(yazooCreate(&options), nullptr);
}

}  // namespace
}  // namespace menagerie::yazoo
