#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include <cerrno>
#include <fstream>

#include "native/harness.hpp"

namespace menagerie::native::testing {
namespace {

using Space = Native;
using Malformed = Native;
using Calls = Native;
using HugeFunction = Native;

Compilation compileConstant(CodeSpace& space, std::int64_t value) {
    Builder builder(&space);
    builder.ret(builder.integer(value));
    return space.compile(std::move(builder));
}

TEST_F(Space, HasNoPageThatIsWritableAndExecutable) {
    compiled = compileConstant(space, 5);
    EXPECT_EQ(run(), 5);
    const auto entry = reinterpret_cast<std::uintptr_t>(compiled.code.entry());
    std::ifstream maps("/proc/self/maps");
    std::string permissions;
    for (std::string line; std::getline(maps, line);) {
        const std::size_t dash = line.find('-');
        if (std::stoull(line, nullptr, 16) <= entry && entry < std::stoull(line.substr(dash + 1), nullptr, 16))
            permissions = line.substr(line.find(' ') + 1, 3);
    }
    EXPECT_EQ(permissions, "r-x");
}

TEST_F(Space, RefusesWhenFullAndTakesBackWhatIsFreed) {
    CodeSpace small(std::size_t{3} * 4096);
    std::vector<Code> kept;
    for (int count = 0; count < 3; ++count) kept.push_back(compileConstant(small, count).code);
    EXPECT_EQ(compileConstant(small, 3).refusal, Refusal::SpaceFull);
    EXPECT_TRUE(small.available());
    kept[1] = {};
    kept[1] = compileConstant(small, 9).code;
    for (std::size_t index = 0; const std::int64_t expected : {0, 9, 2})
        EXPECT_EQ(kept[index++].entry()(nullptr, &small), expected);
    kept.clear();
    EXPECT_EQ(small.bytesInUse(), 0U);
}

TEST_F(Space, MayEndBeforeItsCode) {
    {
        CodeSpace brief;
        compiled = compileConstant(brief, 6);
    }
    EXPECT_EQ(run(), 6);
}

/// Makes this process's `mprotect` fail when asked for executable memory, as a hardened system does.
bool forbidExecutableMemory() {
    std::array<sock_filter, 6> filter{{
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mprotect, 0, 3),
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, args[2])),
        BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, PROT_EXEC, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EACCES),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    }};
    const sock_fprog program{filter.size(), filter.data()};
    return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 && prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) == 0;
}

TEST_F(Space, SaysSoWhereExecutableMemoryIsRefused) {
    if (prctl(PR_GET_SECCOMP) < 0) GTEST_SKIP() << "this kernel cannot filter system calls";
    const auto tryToCompile = [&] {
        const bool refused =
            forbidExecutableMemory() && compileConstant(space, 1).refusal == Refusal::NoExecutableMemory;
        std::_Exit(refused && !space.available() && space.bytesInUse() == 0 ? 0 : 1);
    };
    EXPECT_EXIT(tryToCompile(), ::testing::ExitedWithCode(0), "");
}

TEST_F(Malformed, OperandTypesAreNamed) {
    b.ret(b.add(load(0), b.real(1)));
    compile();
    EXPECT_EQ(compiled.refusal, Refusal::Malformed);
    EXPECT_EQ(occurrences(compiled.reason, "add at v"), 1) << compiled.reason;
}

TEST_F(Malformed, UnboundLabelIsRefused) {
    b.jump(b.newLabel());
    compile();
    EXPECT_EQ(occurrences(compiled.reason, "unbound label"), 1) << compiled.reason;
}

TEST_F(Malformed, ValueFromOneArmIsRefused) {
    Value fromOneArm;
    when(less(load(0), load(1)), [&] { fromOneArm = load(2); });
    b.ret(fromOneArm);
    compile();
    EXPECT_EQ(occurrences(compiled.reason, "not every path defines"), 1) << compiled.reason;
}

TEST_F(Calls, RecurseThroughSelfAndThroughMemory) {
    const auto recurse = [&](Value callee, std::int64_t smaller) {
        const Value frame = b.add(b.state(), b.integer(16));
        b.store(word(2), b.subtract(load(0), b.integer(smaller)));
        b.store(word(3), b.self());
        return b.call(callee, std::array{frame, b.context()}, Type::Integer);
    };
    when(less(load(0), b.integer(2)), [&] { b.ret(load(0)); });
    const Value first = recurse(b.self(), 1);
    b.ret(b.add(first, recurse(load(3), 2)));
    compile();
    words[0] = 20;
    EXPECT_EQ(run(), 6765);
}

bool isOdd(std::int64_t value) { return value % 2 != 0; }

TEST_F(Calls, ReturnConditionsAndRemaindersOfDoubles) {
    const Value rest = b.remainder(b.toDouble(load(0)), b.real(4));
    b.ret(b.select(b.call(addressOf(&isOdd), std::array{load(0)}, Type::Condition), b.truncate(rest), b.integer(99)));
    compile();
    words[0] = -7;
    EXPECT_EQ(run(), -3);
    words[0] = 0x100;
    EXPECT_EQ(run(), 99);
}

TEST_F(Calls, SeeTheStackPointer) {
    b.ret(b.stackPointer());
    compile();
    const auto here = reinterpret_cast<std::intptr_t>(__builtin_frame_address(0));
    const std::int64_t depth = here - run();
    EXPECT_TRUE(depth > 0 && depth < 65536) << depth;
}

TEST_F(HugeFunction, WithThousandsOfLiveValues) {
    constexpr int kCount = 12'000;
    std::vector<Value> values;
    for (int index = 0; index < kCount; ++index)
        values.push_back(b.multiply(b.loadVolatile(word(0)), b.integer(index)));
    Value sum = b.integer(0);
    for (const Value value : values) sum = b.add(sum, value);
    b.ret(sum);
    compile(false);
    words[0] = 2;
    EXPECT_EQ(run(), std::int64_t{kCount} * (kCount - 1));
}

TEST_F(HugeFunction, WithThousandsOfEdgesToOneJoin) {
    const Local found = b.newLocal(Type::Integer);
    const Label done = b.newLabel();
    for (int index = 0; index < 10'000; ++index) {
        b.set(found, b.integer(index));
        when(b.compare(Comparison::Equal, b.multiply(load(0), load(0)), b.integer(std::int64_t{index} * index)),
             [&] { b.jump(done); });
    }
    b.bind(done);
    b.ret(b.get(found));
    compile(false);
    words[0] = 7654;
    EXPECT_EQ(run(), 7654);
}

TEST_F(HugeFunction, WithLoopsThousandsDeep) {
    constexpr int kDepth = 5'000;
    std::vector<Label> heads;
    for (int depth = 0; depth < kDepth; ++depth) {
        b.bind(heads.emplace_back(b.newLabel()));
        b.store(word(0), b.add(load(0), b.integer(1)));
    }
    for (auto head = heads.rbegin(); head != heads.rend(); ++head) {
        b.store(word(1), b.add(load(1), b.integer(1)));
        when(b.compare(Comparison::Equal, load(1), b.integer(3)), [&] { b.jump(*head); });
    }
    b.ret(load(0));
    compile(false);
    EXPECT_EQ(run(), kDepth + 3);
}

class Tangle : public Native {
protected:
    /// Each block adds one to a local and might jump anywhere.
    void compileTangle(std::size_t blockCount, std::size_t localCount) {
        std::vector<Local> locals;
        std::vector<Label> labels;
        for (std::size_t count = 0; count < localCount; ++count) locals.push_back(b.newLocal(Type::Integer));
        for (std::size_t count = 0; count <= blockCount; ++count) labels.push_back(b.newLabel());
        for (std::size_t index = 0; index < blockCount; ++index) {
            b.bind(labels[index]);
            const Local local = locals[index % localCount];
            b.set(local, b.add(b.get(local), b.integer(1)));
            b.branch(less(b.loadVolatile(word(0)), b.integer(0)), labels[index * 2'654'435'761U % 4'001 % blockCount],
                     labels[index + 1]);
        }
        b.bind(labels.back());
        Value sum = b.integer(0);
        for (const Local local : locals) sum = b.add(sum, b.get(local));
        b.ret(sum);
        compile(false);
    }
};

TEST_F(Tangle, OfJumpsIsCompiled) {
    compileTangle(1'000, 30);
    EXPECT_EQ(run(), 1'000);
}

TEST_F(Tangle, OfTooManyPhisIsRefused) {
    compileTangle(4'000, 400);
    EXPECT_EQ(compiled.refusal, Refusal::TooComplex);
    EXPECT_TRUE(space.available());
}

TEST_F(HugeFunction, WithTooManyValuesAcrossTooManyBlocksIsRefused) {
    std::vector<Value> values(4'000);
    for (Value& value : values) value = b.loadVolatile(word(0));
    for (int count = 0; count < 2'000; ++count)
        when(less(b.loadVolatile(word(1)), b.integer(0)), [&] { b.ret(b.integer(0)); });
    for (const Value value : values) b.guard(less(value, b.integer(9)), exit());
    b.leave(exit());
    compile(false);
    EXPECT_EQ(compiled.refusal, Refusal::TooComplex);
}

}  // namespace
}  // namespace menagerie::native::testing
