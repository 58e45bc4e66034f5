#include <gtest/gtest.h>

#include <atomic>
#include <menagerie/yazoo.hpp>
#include <thread>
#include <vector>

namespace menagerie::yazoo {
namespace {

template <typename Action>
Error failureOf(Action action) {
    try {
        action();
    } catch (const Error& error) {
        return error;
    }
    return Error("nothing failed", -1);
}

Error failureOf(Runtime& runtime, const std::string& text) {
    return failureOf([&] { runtime.run(text); });
}

TEST(Embedding, ValuesCrossBothWays) {
    Runtime runtime;
    runtime.set("count", 3);
    runtime.set("text", std::string("a\0b", 3));
    runtime.set("list", std::vector<float>{1, 2});
    runtime.run("ship :: { speed := 1.5, boost :: { code, return speed = that * args[1] + top(args[2]) } }");
    runtime.set("ship.speed", 4);
    runtime.set("list", std::vector<double>{5, 6, 7});
    runtime.call("ship.boost", 2, std::vector<short>{1, 2, 3});
    EXPECT_EQ(runtime.get<double>("ship.speed"), 11);
    EXPECT_EQ(runtime.get<std::vector<float>>("list"), (std::vector<float>{5, 6, 7}));
    EXPECT_EQ(runtime.get<std::string>("text"), std::string("a\0b", 3));
    EXPECT_EQ(runtime.run<int>("return count + size(text)"), 6);
    EXPECT_EQ(runtime.get<YazooValue>("ship").kind, YAZOO_OTHER);
    EXPECT_EQ(runtime.run<YazooValue>("count = 300").kind, YAZOO_NOTHING);
    EXPECT_EQ(failureOf([&] { return runtime.get<std::uint8_t>("count"); }).code, 17);
    EXPECT_EQ(failureOf([&] { return runtime.get<int>("ship.count"); }).code, 8);
    EXPECT_EQ(failureOf([&] { runtime.set("count", "three"); }).code, 16);
    EXPECT_EQ(failureOf([&] { runtime.set("a, print(1), b", 1); }).code, 40);
    EXPECT_EQ(failureOf([&] { runtime.set("while", 1); }).code, 40);
    EXPECT_GT(failureOf([&] { runtime.call("count"); }).code, 0);
    runtime.set("pi", "shadowed");
    EXPECT_EQ(runtime.run<std::string>("return pi"), "shadowed");
}

TEST(Embedding, ErrorsHavePlacesAndLeaveNothingHalfDefined) {
    Runtime runtime;
    const Error error = failureOf([&] { runtime.run("kept := 1\nbroken :: { x := missing }", "setup"); });
    EXPECT_EQ(std::tuple(error.status, error.code, error.file, error.line), std::tuple(YAZOO_ERROR, 8, "setup", 2));
    EXPECT_NE(error.report.find("there is no 'missing'"), std::string::npos);
    EXPECT_EQ(failureOf(runtime, "print(broken)").code, 8);
    EXPECT_EQ(failureOf(runtime, "if 1").status, YAZOO_COMPILE_ERROR);
    EXPECT_EQ(failureOf([&] { runtime.runFile("absent.zoo"); }).status, YAZOO_CANNOT_READ);
    runtime.run("exit, kept = 2");
    EXPECT_EQ(runtime.get<int>("kept"), 1);
    EXPECT_EQ(runtime.runFile<int>("answer.zoo"), 42);
    EXPECT_EQ(yazooRun(runtime.handle(), nullptr, nullptr, nullptr), YAZOO_ERROR);
    EXPECT_EQ(yazooRun(nullptr, "", nullptr, nullptr), YAZOO_ERROR);
}

TEST(Embedding, NamesThatAScriptCompilesAreKnownToTheHost) {
    Runtime runtime;
    runtime.run(R"(compile("novel := 5", AllNames), transform(R_string), made :: R_composite)");
    runtime.set("other", 1);
    EXPECT_EQ(runtime.run<int>("return made.novel + other"), 6);
}

TEST(Embedding, SharedArraysAreTheHostsMemory) {
    Runtime runtime;
    std::vector<double> data(5000, 1);
    runtime.share("a", std::span(data));
    runtime.run("b :=@ a, fill :: { code, for (i :: slong) in [1, top(b)], b[i] = i * args[1], endf }, fill(2)");
    EXPECT_EQ(data.back(), 10000);
    EXPECT_EQ(runtime.get<std::span<double>>("a").data(), data.data());
    for (const char* resize : {"a[^9000]", "a[^1]", "a[+1]", "delete a[2]", "b[*] = { 1, 2 }", "a[+5001] = 1"})
        EXPECT_EQ(failureOf(runtime, resize).code, 31) << resize;
    runtime.run("copy[*] :: double, copy[*] = a[*], copy[^2], copy[1] = 0, remove a, SpringCleaning()");
    EXPECT_EQ(data[0], 2);

    runtime.unshare(data.data());
    EXPECT_EQ(runtime.run<double>("return b[7]"), 14);
    EXPECT_EQ(runtime.run<double>("fill(3), b[^6000], return b[5000]"), 15000);
    EXPECT_EQ(data.back(), 10000);
}

TEST(Embedding, UnsharingUnderARunningLoop) {
    Runtime runtime;
    std::vector<std::int64_t> data(1);
    runtime.share("a", std::span(data));
    runtime.define("tick", [&](int pass) {
        if (pass == 4000) runtime.unshare(data.data());
    });
    EXPECT_EQ(runtime.run<int>("for (i :: slong) in [1, 5000], a[1] = that + 1, tick(i), endf, return a[1]"), 5000);
    EXPECT_EQ(data[0], 4000);
}

TEST(Embedding, HostFunctionsCallBackAndFail) {
    Runtime runtime;
    runtime.define("down", [&](int depth) { return depth == 0 ? 0 : 1 + runtime.call<int>("up", depth - 1); });
    runtime.define("greet", [](const std::string& name) { return "hello " + name; });
    runtime.define("attempt", [&](const std::string& text) { return failureOf(runtime, text).code; });
    runtime.define("raise",
                   [](int code) { code == 0 ? throw std::logic_error("no luck") : throw Error("mine", code); });
    runtime.run("up :: { code, return down(args[1]) }");
    EXPECT_EQ(runtime.call<int>("up", 20), 20);
    EXPECT_EQ(failureOf(runtime, "up(100000)").code, 44);
    EXPECT_EQ(runtime.run<std::string>("return greet(greet(\"you\"))"), "hello hello you");
    EXPECT_EQ(runtime.run<int>("return trap(n := attempt(\"throw(99)\")) + n"), 99);
    EXPECT_EQ(runtime.run<int>("return trap(raise(123))"), 123);
    EXPECT_STREQ(failureOf(runtime, "raise(0)").what(), "error in argument: no luck");
    EXPECT_EQ(failureOf(runtime, "greet(1)").code, 16);
    EXPECT_EQ(failureOf(runtime, "greet()").code, 37);
    runtime.define("greet", [] { return 7; });
    runtime.declare(
        "long triple(long)", +[](long number) { return 3 * number; });
    EXPECT_EQ(runtime.run<int>("t := 0, for (i :: slong) in [1, 3000], t = that + triple(greet()), endf, return t"),
              63000);
}

TEST(Embedding, InputAndOutputAreRouted) {
    std::string seen;
    int lines = 0;
    Runtime runtime({.write = [&](std::string_view bytes) { bytes == "!" ? throw 1 : seen += bytes; },
                     .readLine = [&] { return lines++ == 0 ? std::optional<std::string>("line") : std::nullopt; },
                     .warn = [&](const Error& warning) { seen += std::to_string(warning.code); }});
    runtime.run("a := input(), b := trap(input()), c := trap(print(\"!\")), print(a, b, c), x := 1 / 0");
    EXPECT_EQ(seen, "line45457");
}

TEST(Embedding, EachCallGetsTheLimitsAfresh) {
    Runtime runtime({.maxSteps = 50'000, .maxMemory = 4 << 20, .sandbox = true});
    runtime.define("swallow", [&] { failureOf(runtime, "while 0 == 0, endw"); });
    for (const char* text : {"while 0 == 0, endw", "a[10000000] :: double", "swallow(), return 1",
                             "s := \"x\", while 0 == 0, print_string(s, s, s), endw"}) {
        EXPECT_EQ(failureOf(runtime, text).status, YAZOO_LIMIT_REACHED) << text;
        EXPECT_EQ(runtime.run<int>("n := 0, while n < 40000, n = that + 1, endw, return n"), 40000);
    }
    EXPECT_EQ(failureOf(runtime, "extern(\"\", \"int abs(int)\")").code, 43);
    const std::string large(100'000, 'x');
    for (int pass = 0; pass < 200; ++pass) runtime.set("s", large);

    Runtime timed({.maxTime = std::chrono::milliseconds(200)});
    EXPECT_EQ(failureOf(timed, "while 0 == 0, endw").status, YAZOO_LIMIT_REACHED);
    EXPECT_EQ(timed.run<int>("return 1"), 1);
}

TEST(Embedding, AnotherThreadInterrupts) {
    Runtime runtime;
    std::atomic<bool> started = false;
    runtime.define("spin", [&] {
        started = true;
        started.notify_all();
        runtime.run("while 0 == 0, endw");
    });
    const std::jthread other([&] {
        started.wait(false);
        runtime.interrupt();
    });
    EXPECT_EQ(failureOf(runtime, "n := 5, while 0 == 0, trap(spin()), endw").status, YAZOO_INTERRUPTED);
    runtime.interrupt();
    EXPECT_EQ(runtime.run<int>("while n < 9, n = that + 1, endw, return n"), 9);
}

}  // namespace
}  // namespace menagerie::yazoo
