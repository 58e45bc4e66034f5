// Whichever allocation fails, the script gets error 1 or does without, and the runtime can be used again.

#include <gtest/gtest.h>
#include <menagerie/yazoo.h>

#include <array>
#include <cstdlib>
#include <memory>
#include <string>

#include "common/toolchain_run.hpp"
#include "failed_allocation/failing_allocator.hpp"

namespace menagerie::testing {
namespace {

struct Job {
    const char* name;
    const char* script;  ///< It can be run again, wherever it was stopped before.
    std::int64_t result;
};

// Each works in a new object, so that nothing which a failed run has left changes the result.
constexpr auto kJobs = std::to_array<Job>({
    {"Arrays", R"(p[3] :: { x :: double, s :: string, link #:: * }, view :=@ p[2].x, p[+1], p[^40], delete p[1]
                  p[2].x = 5, p[*].s = "text", m[3][4] :: slong, m[*][+2], m[2][*] = 7, copy[*] :: slong
                  copy[*] = m[2][*], bytes[*] :: ubyte, bytes[*] =! m, return view + top(copy) + top(bytes))",
     130},
    {"Objects", R"(Base :: { u := 1, get :: { code, return u } }, Derived :: Base : { w := 3 }, all[2] #:: Derived
                   set :: { 1, "two", all[1] }, set[4] := 4.5, remove set[1], wide :: { }
                   for (i :: slong) in [1, 120], wide[i] := i, endf
                   other :: Derived, other = all[2], SpringCleaning(), return other.get() + top(set) + top(wide))",
     124},
    {"Calls", R"(down :: { code, n := args[1], if n == 0, return 0, endif, return (g :: this)(n - 1) + n }
                 if (caught := trap(missing)) == 1, throw(1), endif
                 x := 1 / 0, return down(20) + twice(4) + caught)",
     226},
    {"Library", R"(words :=@ split("c a b"), sort(words), m :: hash_map, sprint(words), mprint({ { 1, 2 }, { 3, 4 } })
                   for (i :: slong) in [1, 20], m.set(cat("key", i), i), endf, m.erase("key1")
                   s :: string, n :: slong, print_string(s, join(words, ","), format("%5d", 1)), read_string("3", n)
                   return m.count() + m.get("key7") + size(uppercase(s)) + n)",
     39},
    {"Code", R"(compile("code, return args[1] + 1", AllNames)
                transform(R_string), f :: R_composite, listing := disassemble(f), return f(1))",
     2},
    {"HotLoop", R"(a[0] :: slong, add :: { code, return args[1] + args[2] }, total := 0
                   for (i :: slong) in [1, 1500], a[+i] = i, total = add(total, a[i] mod 3), endf, return total)",
     1500},
    {"Beast", R"(r :=@ run_beast(".var i, n\nset i, 5000\nx: add n, 2\nsub i, 1\nbgz i, x")
                 if r.status == "memory_limit", throw(1), endif, return r.variables.n)",
     10000},
    {"Myst", R"(r :=@ run_myst("push 0\npush 1\nadd\ndup\npush 5000\nlessthan\njumpif 1\npush \"a\"\nbuildarray 2")
                if find(r.message, "memory") > 0, throw(1), endif, return r.stack[1][1])",
     5000},
});

std::ostream& operator<<(std::ostream& out, const Job& job) { return out << job.name; }

class Workspace {
public:
    explicit Workspace(const Job& job, std::size_t maxMemory = 0)
        : text_(std::string("return ((job ::@ *) @:: { code\n") + job.script + "\n})()"), result_(job.result) {
        YazooOptions options{};
        options.size = sizeof options;
        options.maxMemory = maxMemory;
        options.write = [](void*, const char*, std::size_t) { return 1; };
        options.warn = [](void*, const YazooError*) {};
        runtime_.reset(yazooCreate(&options));
        const auto twice = [](YazooRuntime*, void*, const YazooValue* arguments, std::size_t, YazooValue* result) {
            *result = yazooInteger(2 * arguments[0].integer);
            return YAZOO_OK;
        };
        EXPECT_EQ(yazooDefine(runtime_.get(), "twice", twice, nullptr), YAZOO_OK);
    }

    YazooStatus run(const char* text) { return status_ = yazooRun(runtime_.get(), text, "job", &value_); }
    YazooStatus runJob() { return run(text_.c_str()); }

    [[nodiscard]] ::testing::AssertionResult succeeded() const {
        if (status_ == YAZOO_OK && value_.integer == result_) return ::testing::AssertionSuccess();
        return ::testing::AssertionFailure() << value_.integer << ' ' << yazooLastError(runtime_.get())->report;
    }
    [[nodiscard]] ::testing::AssertionResult succeededOrRanOut() const {
        const bool ranOut = status_ != YAZOO_OK && yazooLastError(runtime_.get())->code == 1;
        return ranOut ? ::testing::AssertionSuccess() : succeeded();
    }

private:
    std::string text_;
    std::int64_t result_;
    std::unique_ptr<YazooRuntime, decltype(&yazooDestroy)> runtime_{nullptr, yazooDestroy};
    YazooStatus status_ = YAZOO_OK;
    YazooValue value_{};
};

class FailedAllocation : public ::testing::TestWithParam<Job> {
protected:
    /// With MENAGERIE_PROPERTY_SCALE=1000, every allocation has its turn.
    static void tryFailing(std::size_t count) {
        const std::size_t total = [] {
            Workspace workspace(GetParam());
            const FailingAllocator counter(0, 0);
            workspace.runJob();
            return counter.requests();
        }();
        std::size_t failures = 0;
        for (std::size_t before = 0; before < total; before += total / propertyRuns(100) + 1) {
            Workspace workspace(GetParam());
            {
                const FailingAllocator allocator(before, count);
                if (workspace.runJob() != YAZOO_OK) ++failures;
            }
            ASSERT_TRUE(workspace.succeededOrRanOut()) << "at allocation " << before;
            ASSERT_EQ(workspace.run("SpringCleaning()"), YAZOO_OK) << "after allocation " << before;
            workspace.runJob();
            ASSERT_TRUE(workspace.succeeded()) << "after allocation " << before;
        }
        EXPECT_GT(failures, 0);
    }
};

TEST_P(FailedAllocation, OneFails) { tryFailing(1); }

TEST_P(FailedAllocation, AllFailFromSomePointOn) { tryFailing(SIZE_MAX); }

TEST_P(FailedAllocation, TheLimitIsReachedAtSomePoint) {
    constexpr std::size_t kLimit = 1 << 20;
    // This holds the script to its limit at every safe point.
    ::setenv("MENAGERIE_STRESS_COLLECTOR", "1", 1);
    std::size_t failures = 0;
    for (std::size_t left = 0; left < kLimit && !HasFailure(); left += (64 << 10) / propertyRuns(30) + 1) {
        Workspace workspace(GetParam(), kLimit);
        const std::string fill = "ballast[" + std::to_string(kLimit - left) + "] :: ubyte, top(ballast)";
        if (workspace.run(fill.c_str()) != YAZOO_OK) continue;
        if (workspace.runJob() == YAZOO_OK) break;
        ++failures;
        EXPECT_TRUE(workspace.succeededOrRanOut()) << "with " << left << " bytes left";
        EXPECT_EQ(workspace.run("remove ballast"), YAZOO_OK) << "with " << left << " bytes left";
        workspace.runJob();
        EXPECT_TRUE(workspace.succeeded()) << "after " << left << " bytes were left";
    }
    ::unsetenv("MENAGERIE_STRESS_COLLECTOR");
    EXPECT_GT(failures, 0);
}

INSTANTIATE_TEST_SUITE_P(, FailedAllocation, ::testing::ValuesIn(kJobs),
                         [](const auto& job) { return job.param.name; });

TEST(FullWorkspace, CanBeEmptiedAgain) {
    Workspace workspace(kJobs[0], 4 << 20);
    ASSERT_EQ(workspace.run("Node :: { next :: * }, head :: fresh :: *"), YAZOO_OK);
    for (int pass = 0; pass < 3; ++pass) {
        EXPECT_EQ(workspace.run("while 0 == 0, (fresh =@ *) :: Node, fresh.next =@ head, head =@ fresh, endw"),
                  YAZOO_LIMIT_REACHED);
        EXPECT_EQ(workspace.run("top(head), head =@ fresh =@ *"), YAZOO_OK);
        workspace.runJob();
        EXPECT_TRUE(workspace.succeeded());
    }
}

TEST(FailedCreation, GivesNoRuntime) {
    for (std::size_t before = 0;; ++before) {
        YazooRuntime* const runtime = (FailingAllocator(before, SIZE_MAX), yazooCreate(nullptr));
        if (runtime == nullptr) continue;
        EXPECT_GT(before, 0);
        EXPECT_EQ(yazooRun(runtime, "x := 1", nullptr, nullptr), YAZOO_OK);
        yazooDestroy(runtime);
        return;
    }
}

}  // namespace
}  // namespace menagerie::testing
