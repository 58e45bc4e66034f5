#include <gtest/gtest.h>

#include <cstdlib>
#include <memory>

#include "native/compiler.hpp"
#include "native/random_program.hpp"

namespace menagerie::native::testing {
namespace {

/// Most random checks fail at once. Turning round the first few that do lets a run get further.
void prolong(Program& program, std::uint64_t seed, const Memory& memory) {
    for (std::uint64_t repairs = seed % 7 * 5; repairs > 0; --repairs) {
        fillMemory(seed, program, memory);
        const int check = evaluate(program, memory).failedCheck;
        if (check < 0) return;
        Node& node = program.nodes[check];
        if (node.kind == Kind::Guard) {
            node.other ^= 1;
        } else {
            node.kind = Kind::Add;
        }
    }
}

/// Lives on the stack, which is out of reach of code placed near the heap.
class Differential {
public:
    void check(std::uint64_t seed, int size) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Program program = generateProgram(seed, size);
        prolong(program, seed, memory_);
        Builder builder(world_.get());
        write(program, memory_, builder);
        const Compilation compiled = space_.compile(
            std::move(builder), {.optimize = seed % 8 != 0, .baselineProcessor = seed % 3 == 0, .listings = listings_});
        if (listings_)
            std::cout << compiled.writtenIr << "\n" << compiled.optimizedIr << "\n" << compiled.assembly << std::flush;
        ASSERT_TRUE(compiled.code) << compiled.reason;

        for (std::uint64_t input = seed; input < seed + 3; ++input) {
            fillMemory(input, program, memory_);
            const std::int64_t expectedCode = evaluate(program, memory_).code;
            const World expected = *world_;
            const World::Cells expectedFar = far_;
            fillMemory(input, program, memory_);
            ASSERT_EQ(compiled.code.entry()(world_.get(), world_.get()), expectedCode);
            ASSERT_EQ(world_->variables, expected.variables);
            ASSERT_EQ(world_->exitArea, expected.exitArea);
            ASSERT_TRUE(*world_ == expected);
            ASSERT_EQ(far_, expectedFar);
        }
    }

    /// MENAGERIE_SEEDS=first,count picks other seeds; a count of one prints the listings.
    void checkSeeds(std::uint64_t count, int size) {
        std::uint64_t first = 0;
        if (const char* const chosen = std::getenv("MENAGERIE_SEEDS")) {
            char* rest = nullptr;
            first = std::strtoull(chosen, &rest, 10);
            count = *rest == ',' ? std::strtoull(rest + 1, nullptr, 10) : 1;
            listings_ = count == 1;
        }
        for (std::uint64_t seed = first; seed < first + count && !::testing::Test::HasFailure(); ++seed)
            check(seed, size);
    }

private:
    CodeSpace space_;
    std::unique_ptr<World> world_ = std::make_unique<World>();
    World::Cells far_{};
    Memory memory_{world_.get(), &far_};
    bool listings_ = false;
};

TEST(Compiled, TinyProgramsDoWhatWasWritten) { Differential().checkSeeds(1500, 4); }
TEST(Compiled, SmallProgramsDoWhatWasWritten) { Differential().checkSeeds(700, 20); }
TEST(Compiled, LargeProgramsDoWhatWasWritten) { Differential().checkSeeds(60, 200); }

}  // namespace
}  // namespace menagerie::native::testing
