// Seeded properties: nothing crashes, every engine does what single steps do, and listings give their bytes back.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <random>

#include "beast/assembler.hpp"
#include "beast/footprint.hpp"
#include "beast/listing.hpp"
#include "beast/runner.hpp"
#include "common/toolchain_run.hpp"

namespace menagerie::beast {
namespace {

using namespace menagerie::testing;

constexpr int kVariables = 40;

class Generator {
public:
    explicit Generator(std::uint32_t seed) : random_(seed) {}

    int below(int limit) { return static_cast<int>(random_() % limit); }

    /// Mostly small bytes, which are operators and indices, so that many programs get past their first instruction.
    std::string bytes() {
        std::string code(below(200), '\0');
        for (char& byte : code) byte = static_cast<char>(below(3) > 0 ? 0 : below(below(8) > 0 ? 0x4d : 256));
        return code;
    }

    /// Instructions on declared variables in an endless loop, with jumps among them.
    std::string loop() {
        width_ = 2 + below(below(4) == 0 ? kVariables - 2 : 8);
        std::vector<Instruction> body(1 + below(below(4) == 0 ? 60 : 12));
        std::vector<std::int32_t> starts{0};
        for (Instruction& instruction : body) {
            instruction = draw();
            instruction.next = starts.back() + static_cast<std::int32_t>(sizeOf(operatorOf(instruction.opcode)) +
                                                                         instruction.text.size());
            starts.push_back(instruction.next);
        }
        std::string code;
        for (Instruction& instruction : body) {
            const std::int32_t target = starts[below(static_cast<int>(starts.size()))];
            for (const Operand operand : operatorOf(instruction.opcode).encoded) {
                if (operand == Operand::Address) instruction.k = target;
                if (operand == Operand::Offset) instruction.k = target - instruction.next;
            }
            // So that jumps to variable addresses have somewhere to go.
            if (instruction.opcode == OpCode::SetVariable && below(4) == 0) instruction.k = target;
            encode(instruction, code);
        }
        encode({.opcode = OpCode::UnconditionalJumpToAbsoluteAddress}, code);
        return code;
    }

    /// Inputs, outputs, links and plain variables, mostly with values that are indices.
    void populate(Machine& machine) {
        for (int index = 0; index < kVariables; ++index) {
            const int kind = below(10);
            if (kind < 2) {
                machine.execute({.opcode = OpCode::DeclareVariable, .k = index, .n = 1});
            } else {
                machine.setBehavior(index, kind < 4 ? static_cast<Behavior>(kind - 1) : Behavior::Store);
            }
            machine.setValue({index}, kind < 2 ? below(kVariables) : number());
        }
    }

private:
    std::int32_t number() {
        constexpr std::array kEdges{0, -1, 1, 31, 32, -128, INT32_MIN, INT32_MAX};
        if (below(3) > 0) return below(12);
        return below(2) == 0 ? kEdges[below(kEdges.size())] : static_cast<std::int32_t>(random_());
    }

    Instruction draw() {
        for (;;) {
            const auto variable = [this] { return Reference{below(width_), below(2) == 0}; };
            Instruction instruction{static_cast<OpCode>(below(kOperators.size())), variable(), variable(), variable(),
                                    number()};
            instruction.n = static_cast<std::int8_t>(number());
            if (instruction.opcode == OpCode::SetStringTableEntry) instruction.text = "\2\1";
            const Footprint footprint = footprintOf(instruction);
            const bool isWild = !footprint.computes || (footprint.jumps && !footprint.target);
            if (instruction.opcode != OpCode::PerformSystemCall && (!isWild || below(5) == 0)) return instruction;
        }
    }

    std::mt19937 random_;
    int width_ = 0;
};

RunResult stepSingly(Machine& machine, std::uint64_t maxSteps) {
    for (std::uint64_t steps = 0;; ++steps) {
        if (machine.atEnd()) return {.steps = steps};
        if (steps == maxSteps) return {.status = RunStatus::StepLimit, .steps = steps};
        const std::int32_t address = machine.pc;
        machine.step();
        if (const Failure failure = machine.takeFailure()) {
            return {RunStatus::Faulted, steps, failure.fault, address, failure.detail};
        }
    }
}

std::string stateOf(Machine& machine, const RunResult& result) {
    std::string state =
        fmt::format("status {} steps {} pc {} fault '{}' at {} random {} printed {};", static_cast<int>(result.status),
                    result.steps, machine.pc, describe(Failure{result.fault, result.fault_detail}),
                    result.fault_address, machine.randomSource().counter, machine.printBuffer);
    machine.variables.forEach([&](std::int32_t index, std::int32_t value) {
        state += fmt::format(" ${}={}/{}", index, value, *machine.variables.find(index).flags);
    });
    return state;
}

/// Runs in several stretches, through faults, with the host at work between them. Returns the steps in machine code.
std::uint64_t expectAgreement(const std::string& code, Generator& generator, std::uint64_t longestStretch) {
    Machine start(code, {.memory = kVariables, .strings = 4, .stringLength = 8});
    start.seededSource = RandomSource{};
    generator.populate(start);
    std::uint64_t nativeSteps = 0;
    for (const Engine engine : kEngines) {
        Machine expected = start;
        Machine actual = start;
        const StopSignal stop;
        Runner runner(actual, engine, stop);
        for (int stretch = 0; stretch < 6; ++stretch) {
            const std::uint64_t maxSteps = generator.below(static_cast<int>(longestStretch));
            const RunResult wanted = stepSingly(expected, maxSteps);
            const RunResult got = runner.run(maxSteps);
            EXPECT_EQ(stateOf(actual, got), stateOf(expected, wanted)) << disassemble({.code = code});
            const Reference touched{generator.below(8)};
            const std::int32_t value = generator.below(kVariables);
            for (Machine* machine : {&expected, &actual}) {
                machine->setValue(touched, machine->collectValue(touched) % 2 + value);
                if (value == 0) machine->setBehavior(touched.index, Behavior::Output);
                static_cast<void>(machine->takeFailure());
            }
        }
        nativeSteps += runner.loops().nativeSteps();
    }
    return nativeSteps;
}

TEST(BeastEngines, AgreeOnRandomBytes) {
    for (std::uint32_t seed = 0; seed < propertyRuns(1500) && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Generator generator(seed);
        std::string code = generator.bytes();
        // The clock could tick between two engines.
        std::ranges::replace(code, static_cast<char>(OpCode::PerformSystemCall), '\0');
        expectAgreement(code, generator, 500);
    }
}

TEST(BeastEngines, AgreeOnRandomLoops) {
    std::uint32_t compiled = 0;
    const std::uint32_t runs = propertyRuns(1000);
    for (std::uint32_t seed = 0; seed < runs && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Generator generator(seed);
        compiled += expectAgreement(generator.loop(), generator, seed % 50 == 0 ? 60'000 : 1500) > 0 ? 1 : 0;
    }
    EXPECT_TRUE(compiled > runs / 2 || !canCompile()) << compiled;
}

TEST(BeastListings, AssembleBackToAnyBytes) {
    for (std::uint32_t seed = 0; seed < propertyRuns(1500) && !HasFailure(); ++seed) {
        Generator generator(seed);
        const std::string code = seed % 3 == 0 ? generator.loop() : generator.bytes();
        const std::string listing = disassemble({.code = code});
        const auto assembled = assemble(SourceText("listing", listing));
        ASSERT_TRUE(std::holds_alternative<Image>(assembled)) << listing;
        EXPECT_EQ(std::get<Image>(assembled).code, code) << listing;
    }
}

}  // namespace
}  // namespace menagerie::beast
