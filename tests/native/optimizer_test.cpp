#include "native/harness.hpp"

namespace menagerie::native::testing {
namespace {

using Optimizer = Native;

struct Object {
    std::int64_t shape;
    std::int64_t field;
};

void switchObject(std::int64_t* words) { words[2] = words[4]; }

class ObjectLoop : public Native {
protected:
    /// Adds a field of the object in word 2 to word 3, after checking that there is one, of the right shape.
    void addField() {
        const Value object = load(2);
        b.guard(b.compare(Comparison::NotEqual, object, b.integer(0)), exit());
        b.guard(b.compare(Comparison::Equal, b.load({object, 0, Storage::I64, {1}}), b.integer(42)), exit());
        b.store(word(3), b.add(load(3), b.load({object, 8, Storage::I64, {1}})));
    }

    static std::int64_t wordFor(const Object& object) { return reinterpret_cast<std::intptr_t>(&object); }
};

TEST_F(ObjectLoop, KeepsNoLoadOrInvariantGuard) {
    loop([&] { addField(); });
    b.ret(load(3));
    compile();
    EXPECT_EQ(inSteadyState("load") + inSteadyState("guard") + inSteadyState("checked"), 0) << compiled.optimizedIr;
    const Object object{42, 5};
    words = {0, 10, wordFor(object)};
    EXPECT_EQ(run(), 50);
}

TEST_F(Optimizer, AShortArmBecomesSelectsAndKeepsItsOverflowCheck) {
    loop([&] {
        const Value isOdd = b.compare(Comparison::NotEqual, b.bitAnd(load(0), b.integer(1)), b.integer(0));
        when(isOdd, [&] { b.store(word(2), b.checkedAdd(load(2), b.integer(1), exit())); });
    });
    b.ret(load(2));
    compile();
    EXPECT_EQ(inSteadyState("branch"), 1) << compiled.optimizedIr;
    words = {0, 7, INT64_MAX - 3};
    EXPECT_EQ(run(), INT64_MAX);
    words = {0, 20, INT64_MAX - 3};
    run();
    EXPECT_EQ(words[0], 7);
    EXPECT_EQ(words[2], INT64_MAX);
}

TEST_F(ObjectLoop, ThatNeverRunsTouchesNothing) {
    loop([&] { addField(); });
    b.ret(load(3));
    compile();
    words = {0, 0, 1};
    EXPECT_EQ(run(), 0);
}

TEST_F(ObjectLoop, ChecksAgainOnlyAfterAColdCall) {
    loop([&] {
        when(
            b.compare(Comparison::Equal, load(0), b.integer(4)),
            [&] { b.call(addressOf(&switchObject), std::array{b.state()}, std::nullopt); }, true);
        addField();
    });
    b.ret(load(3));
    compile();
    EXPECT_EQ(inSteadyState("load", 1) + inSteadyState("guard", 1), 0) << compiled.optimizedIr;
    const Object first{42, 1};
    const Object second{42, 100};
    words = {0, 10, wordFor(first), 0, wordFor(second)};
    EXPECT_EQ(run(), 604);
    words = {0, 10, wordFor(first), 0, 0};
    EXPECT_EQ(run(), kExitCode);
    EXPECT_EQ(words[3], 4);
}

TEST_F(Optimizer, ForwardsStoresThroughAJoin) {
    b.store(word(1), b.integer(3));
    when(less(load(0), b.integer(0)), [&] { b.store(word(1), b.integer(4)); });
    b.ret(load(1));
    compile();
    EXPECT_EQ(inIr("load"), 1);
    EXPECT_EQ(run(), 3);
    words[0] = -1;
    EXPECT_EQ(run(), 4);
}

TEST_F(Optimizer, DropsOverwrittenAndRepeatedStoresButNotOneThatAnExitSees) {
    b.store(word(0), b.integer(1));
    b.store(word(0), b.integer(2));
    b.store(word(1), load(1));
    b.guard(less(load(1), b.integer(0)), exit());
    b.store(word(0), b.integer(3));
    b.ret(b.integer(0));
    compile();
    EXPECT_EQ(inIr("store"), 2);
    EXPECT_EQ(run(), kExitCode);
    EXPECT_EQ(words[0], 2);
}

TEST_F(Optimizer, DropsTheBoundsCheckThatALoopTestImplies) {
    b.store(word(0), b.integer(0));
    loop([&] { b.guard(b.compare(Comparison::Below, load(0), load(1)), exit()); });
    b.ret(load(0));
    compile();
    EXPECT_EQ(inIr("guard"), 0) << compiled.optimizedIr;
    words[1] = 9;
    EXPECT_EQ(run(), 9);
}

TEST_F(Optimizer, UsesAnAssumptionAndWritesNoCodeForIt) {
    b.assume(b.compare(Comparison::Below, load(0), b.integer(1000)));
    b.ret(b.checkedMultiply(load(0), load(0), exit()));
    compile();
    EXPECT_EQ(inIr("checked") + occurrences(compiled.assembly, "cmp"), 0);
    words[0] = 999;
    EXPECT_EQ(run(), 998001);
}

TEST_F(Optimizer, KeepsAVolatileLoadInItsLoop) {
    loop([&] { b.guard(less(b.loadVolatile(word(2)), b.integer(1)), exit()); });
    b.ret(load(0));
    compile();
    EXPECT_EQ(inSteadyState("load_volatile"), 1);
}

std::int64_t readFirst(const std::int64_t* words) { return words[0]; }

TEST_F(Optimizer, SharesAReadingCallUntilItsMemoryChanges) {
    const auto read = [&] { return b.call(addressOf(&readFirst), std::array{b.state()}, Type::Integer, {1, 0}); };
    const Value twice = b.add(read(), read());
    b.store(word(0), b.integer(100));
    b.ret(b.add(twice, read()));
    compile();
    EXPECT_EQ(inIr("call"), 2);
    words[0] = 1;
    EXPECT_EQ(run(), 102);
}

TEST_F(Optimizer, DropsNarrowingsThatOnlyNarrowStoresSee) {
    const Value sum = b.narrow(b.add(load(0), load(1)), Storage::I32);
    b.store({b.state(), 16, Storage::I32, {}}, b.narrow(b.multiply(sum, sum), Storage::I32));
    b.ret(b.integer(0));
    compile();
    EXPECT_EQ(inIr("narrow"), 0);
    words = {INT32_MAX, 4};
    run();
    EXPECT_EQ(words[2], 9);
}

class Division : public Native {
protected:
    /// The optimiser is told that the dividend lies between `least` and `most`.
    void check(std::int64_t divisor, std::int64_t least, std::int64_t most) {
        b.assume(b.compare(Comparison::GreaterOrEqual, load(0), b.integer(least)));
        b.assume(b.compare(Comparison::LessOrEqual, load(0), b.integer(most)));
        b.store(word(1), b.remainder(load(0), b.integer(divisor)));
        b.ret(b.divide(load(0), b.integer(divisor)));
        compile();
        ASSERT_EQ(occurrences(compiled.assembly, "div"), 0);
        const std::int64_t top = most / divisor * divisor;
        const std::int64_t bottom = least / divisor * divisor;
        for (const std::int64_t dividend :
             {least, least + 1, bottom, bottom + 1, std::int64_t{0}, most / 3, top - 1, top, most}) {
            if (dividend < least) continue;
            words[0] = dividend;
            ASSERT_EQ(run(), dividend / divisor) << dividend << " / " << divisor;
            ASSERT_EQ(words[1], dividend % divisor) << dividend << " % " << divisor;
        }
    }
};

TEST_F(Division, ByAConstantIsExactWithoutDividing) {
    std::vector<std::int64_t> divisors{INT64_MAX, 1'000'000'007, 139'968};
    for (std::int64_t small = 2; small < 40; ++small) divisors.push_back(small);
    for (int bits = 6; bits < 63; bits += 2)
        for (const int step : {-1, 0, 1}) divisors.push_back((std::int64_t{1} << bits) + step);
    for (const std::int64_t divisor : divisors) {
        for (const std::int64_t sign : {1, -1}) {
            check(divisor * sign, INT64_MIN, INT64_MAX);
            check(divisor * sign, 0, INT64_MAX);
            check(divisor * sign, INT32_MIN, INT32_MAX);
        }
    }
}

TEST_F(Native, ComparesALoadedWordAsSignedOnceItIsNarrowed) {
    const Value narrowed = b.narrow(b.load({b.state(), 0, Storage::U32, {0}}), Storage::I32);
    b.guard(less(narrowed, b.integer(14)), exit());
    b.ret(b.integer(1));
    compile();
    words[0] = 0xFFFF'FFFA;
    EXPECT_EQ(run(), 1);
    words[0] = 14;
    EXPECT_EQ(run(), kExitCode);
}

TEST_F(Native, RotatesTheLowerHalf) {
    b.store(word(1), b.rotateLeft32(b.narrow(load(0), Storage::I32), -28));
    b.store(word(2), b.rotateLeft32(load(0), 32));
    b.ret(b.rotateLeft32(b.integer(-2), 1));
    compile();
    words[0] = 0x7'9000'0001;
    EXPECT_EQ(run(), 0xFFFF'FFFD);
    EXPECT_EQ(words[1], 0x19);
    EXPECT_EQ(words[2], 0x9000'0001);
}

}  // namespace
}  // namespace menagerie::native::testing
