// Seeded properties: nothing crashes, the engines agree, and listings give their bytes back.

#include <gtest/gtest.h>

#include <bit>
#include <random>

#include "common/toolchain_run.hpp"
#include "myst/bytecode.hpp"
#include "myst/toolchain.hpp"

namespace menagerie::myst {
namespace {

using namespace menagerie::testing;

class Generator {
public:
    explicit Generator(std::uint32_t seed) : random_(seed) {}

    int below(int limit) { return static_cast<int>(random_() % limit); }

    /// A counted loop of assignments and conditions, whose locals change kind now and then. It ends by printing them.
    std::string loop() {
        oddness_ = below(3) == 0 ? 12 : 200;
        for (const char* name : kLocals) builder_.push(literal()).emit(Opcode::SetLocal, name);
        builder_.push(literal()).push(0).emit(Opcode::SetLocal, "i").emit(Opcode::Label, "top");
        for (int count = 1 + below(6); count > 0; --count) statement(2);
        builder_.emit(Opcode::GetLocal, "i").push(1).emit(Opcode::Add).emit(Opcode::Dup).emit(Opcode::SetLocal, "i");
        builder_.push(20 + below(below(20) == 0 ? 5000 : 200)).emit(Opcode::LessThan).emit(Opcode::JumpIf, "top");
        for (const char* name : kLocals) builder_.emit(Opcode::GetLocal, name);
        return builder_.emit(Opcode::BuildArray, kLocals.size() + 1).finish();
    }

    /// Any instructions in any order.
    std::string soup() {
        oddness_ = 3;
        const int size = 4 + below(30);
        std::string bytecode;
        for (int index = 0; index < size; ++index) {
            const OpcodeInfo& info =
                index < 4 || below(3) == 0 ? *findOpcode(Opcode::Push) : kOpcodes[below(kOpcodes.size())];
            Literal operand = info.operand == Operand::Value
                                  ? literal()
                                  : Literal(info.operand == Operand::Index ? below(size + 1) : 2 * below(2));
            if (isName(info.operand))
                operand = std::string(below(3), static_cast<char>(1 + below(below(2) == 0 ? 1 : 255)));
            encode(info, operand, bytecode);
        }
        return bytecode;
    }

    std::string damaged(std::string bytecode) {
        bytecode[below(static_cast<int>(bytecode.size()))] = static_cast<char>(random_());
        return below(4) == 0 ? bytecode.substr(below(static_cast<int>(bytecode.size()))) : bytecode;
    }

private:
    static constexpr std::array kLocals{"a", "b", "c", "d"};

    template <typename Item, std::size_t kSize>
    Item pick(const std::array<Item, kSize>& items) {
        return items[below(kSize)];
    }

    Literal literal() {
        if (below(oddness_) == 0) {
            return pick(std::array<Literal, 7>{Nil{}, true, false, "text", Symbol{"s"}, Symbol{"t\n"},
                                               std::bit_cast<double>(random_() | 0x7ff0ULL << 48)});
        }
        switch (below(10)) {
            case 0: return pick(std::array{0.5, -0.0, 3.0, 1e300, 0x1p53, -0x1p63});
            case 1: return pick(std::array<std::int64_t, 6>{INT64_MIN, INT64_MAX, -1, 0, (1LL << 53) + 1, 1LL << 32});
            case 2: return static_cast<std::int64_t>(random_()) >> below(64);
            default: return (1 + below(9)) * (below(4) == 0 ? -1 : 1);
        }
    }

    void number(int depth) {
        const int choice = below(depth == 0 ? 3 : 9);
        if (choice == 0) {
            builder_.push(literal());
        } else if (choice < 3) {
            builder_.emit(Opcode::GetLocal, below(3) == 0 ? "i" : pick(kLocals));
        } else if (choice == 3) {
            number(depth - 1);
            builder_.emit(Opcode::Negate);
        } else {
            number(depth - 1);
            below(8) == 0 ? static_cast<void>(builder_.emit(Opcode::Dup)) : number(depth - 1);
            builder_.emit(below(20) == 0
                              ? pick(std::array{Opcode::Power, Opcode::And, Opcode::Or})
                              : pick(std::array{Opcode::Add, Opcode::Subtract, Opcode::Multiply, Opcode::Divide}));
        }
    }

    void condition(int depth) {
        if (depth > 0 && below(3) == 0) {
            condition(depth - 1);
            below(4) == 0 ? number(0) : condition(depth - 1);
            builder_.emit(pick(std::array{Opcode::And, Opcode::Or, Opcode::Equal}));
        } else {
            number(1);
            number(1);
            builder_.emit(static_cast<Opcode>(static_cast<int>(Opcode::Equal) + below(6)));
        }
        if (below(5) == 0) builder_.emit(Opcode::Not);
    }

    void statement(int depth) {
        const int choice = below(20);
        if (choice < 6 && depth > 0) {
            const std::string label = std::to_string(builder_.size());
            condition(2);
            builder_.emit(below(2) == 0 ? Opcode::JumpIf : Opcode::JumpUnless, label);
            statement(depth - 1);
            builder_.emit(Opcode::Label, label);
            return;
        }
        below(oddness_) == 0 ? condition(1) : number(2);
        if (choice == 6) {
            builder_.emit(Opcode::Write);
        } else if (choice < 10) {
            builder_.emit(Opcode::Add);
        } else if (choice > 10 || below(4) > 0) {
            builder_.emit(Opcode::SetLocal, pick(kLocals));
        }
    }

    std::mt19937_64 random_;
    Builder builder_;
    int oddness_ = 0;  ///< One value in this many is no number.
};

/// Returns whether any of it ran as machine code.
bool expectAgreement(const std::string& bytecode, std::uint64_t maxSteps) {
    const auto runOn = [&](Engine engine) {
        return runFile(Toolchain(), bytecodeFile(bytecode), on(engine, maxSteps, 1 << 22));
    };
    const Outcome expected = runOn(Engine::Interp);
    if (expected.status == ExitStatus::BadProgram) return false;
    const std::string listing = disassemble(bytecode);
    EXPECT_EQ(assemble(listing), bytecode) << listing;
    const Outcome compiled = runOn(Engine::Jit);
    EXPECT_EQ(compiled.summary(), expected.summary()) << listing;
    EXPECT_EQ(runOn(Engine::Auto).summary(), expected.summary()) << listing;
    return compiled.nativeSteps() > 0;
}

TEST(MystEngines, AgreeOnRandomBytes) {
    for (std::uint32_t seed = 0; seed < propertyRuns(3000) && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Generator generator(seed);
        const std::string bytecode = seed % 4 == 0 ? generator.loop() : generator.soup();
        // Few steps, since a loop can double the text of a value with every five.
        expectAgreement(seed % 2 == 0 ? generator.damaged(bytecode) : bytecode, seed % 4 == 0 ? 1000 : 70);
    }
}

TEST(MystEngines, AgreeOnRandomLoops) {
    std::uint32_t compiled = 0;
    const std::uint32_t runs = propertyRuns(1000);
    for (std::uint32_t seed = 0; seed < runs && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Generator generator(seed);
        compiled += expectAgreement(generator.loop(), seed % 5 == 0 ? generator.below(2000) : 1'000'000) ? 1 : 0;
    }
    EXPECT_TRUE(compiled > runs / 3 || !canCompile()) << compiled;
}

}  // namespace
}  // namespace menagerie::myst
