// .ci/run also runs this under ThreadSanitizer.

#include <gtest/gtest.h>

#include <latch>
#include <menagerie/yazoo.hpp>
#include <thread>

namespace menagerie::yazoo {
namespace {

/// It collects, compiles hot code, fails, and uses the library, C and both other machines.
constexpr const char* kBusyScript = R"zoo(
    Node :: { n :: slong, next :: * }, head :: fresh :: *, seen :: hash_map, total := 0
    half :: { code, return args[1] / 2 }
    for (i :: slong) in [1, 20000]
        (fresh =@ *) :: Node, fresh.n = 2 * half(i), fresh.next =@ head, head =@ fresh
        if i mod 100 == 0, head =@ *, seen.set(uppercase(cat("é", i)), random()), endif
        total = that + fresh.n
    endf
    compile("code, return 1"), transform(R_string), one :: R_composite
    magnitude :: extern("libc.so.6", "long labs(long)")
    beast :=@ run_beast(".var i, n\nset i, 5000\nx: add n, 1\nsub i, 1\nbgz i, x\nsyscall i, 0, 0")
    myst :=@ run_myst("push 0\npush 1\nadd\ndup\npush 5000\nlessthan\njumpif 1")
    return total + seen.count() + one() + magnitude(-1) + trap(missing) + beast.variables.n + myst.stack[1] + own
)zoo";

TEST(Threads, TwoRuntimesShareNothing) {
    std::latch ready(2);
    const auto work = [&](int own) {
        ready.arrive_and_wait();
        for (int pass = 0; pass < 2; ++pass) {
            Runtime runtime({.maxTime = std::chrono::minutes(10)});
            runtime.set("own", own);
            EXPECT_EQ(runtime.run<std::int64_t>(kBusyScript), 200'020'210 + own);
        }
    };
    const std::jthread first(work, 1'000);
    const std::jthread second(work, 2'000);
}

TEST(Threads, OneIsInterruptedWhileTheOtherTimesOut) {
    const auto statusOf = [](Runtime& runtime) {
        return yazooRun(runtime.handle(), "started(), while 0 == 0, x := cat(1), endw", nullptr, nullptr);
    };
    std::latch started(1);
    Runtime endless;
    endless.define("started", [&] { started.count_down(); });
    const std::jthread other([&] {
        Runtime timed({.maxTime = std::chrono::milliseconds(100)});
        timed.define("started", [] {});
        started.wait();
        EXPECT_EQ(statusOf(timed), YAZOO_LIMIT_REACHED);
        endless.interrupt();
    });
    EXPECT_EQ(statusOf(endless), YAZOO_INTERRUPTED);
}

}  // namespace
}  // namespace menagerie::yazoo
