// Lanes, the ordinary machine and both exports must agree on every program that the search can make.

#include <gtest/gtest.h>

#include <numeric>

#include "beast/assembler.hpp"
#include "beast/toolchain.hpp"
#include "common/export_run.hpp"
#include "common/random_outline.hpp"
#include "evolve/evolved_program.hpp"
#include "evolve/examples/score.hpp"
#include "evolve/search/mutator.hpp"
#include "evolve/search/surveyor.hpp"
#include "outline/assembly.hpp"
#include "outline/describe.hpp"
#include "outline/well_formed.hpp"

namespace menagerie::testing {
namespace {

using evolve::kLanes;
using outline::Role;

constexpr evolve::LaneMachine::Limits kLimits{.fuel = 2000, .longestOutput = INT32_MAX};

evolve::LaneState inLanes(const std::vector<OutlineState>& starts) {
    evolve::LaneState state{std::vector<evolve::Row>(starts[0].variables.size()),
                            std::vector<evolve::ListRows>(starts[0].lists.size())};
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
        for (std::size_t slot = 0; slot < state.variables.size(); ++slot)
            state.variables[slot][lane] = starts[lane].variables[slot];
        for (std::size_t slot = 0; slot < state.lists.size(); ++slot)
            state.lists[slot].set(lane, starts[lane].lists[slot]);
    }
    return state;
}

/// The outputs of each lane, as `menagerie run` shows them; none if the lanes give up.
std::vector<Behaviour> runInLanes(const outline::Outline& program, const std::vector<OutlineState>& starts,
                                  const evolve::Kernels& kernels) {
    evolve::LaneMachine machine(program, kLimits, kernels);
    machine.load(program.main);
    if (!machine.run(inLanes(starts))) return {};
    std::vector<Behaviour> behaviours(kLanes);
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
        for (std::size_t slot = 0; slot < program.variables.size(); ++slot) {
            if (program.variables[slot].role == Role::Output)
                behaviours[lane].output +=
                    fmt::format("{} = {}\n", program.variables[slot].name, machine.variable(slot)[lane]);
        }
        for (std::size_t slot = 0; slot < program.lists.size(); ++slot) {
            if (program.lists[slot].role == Role::Output)
                behaviours[lane].output +=
                    fmt::format("{} = [{}]\n", program.lists[slot].name, fmt::join(machine.list(slot).get(lane), " "));
        }
    }
    return behaviours;
}

Inputs inputsOf(const outline::Outline& program, const OutlineState& start) {
    Inputs inputs;
    for (std::size_t slot = 0; slot < program.variables.size(); ++slot) {
        if (program.variables[slot].role == Role::Input)
            inputs.push_back(fmt::format("{}={}", program.variables[slot].name, start.variables[slot]));
    }
    for (std::size_t slot = 0; slot < program.lists.size(); ++slot) {
        if (program.lists[slot].role == Role::Input)
            inputs.push_back(fmt::format("{}={}", program.lists[slot].name, fmt::join(start.lists[slot], ",")));
    }
    return inputs;
}

/// Takes programs one by one, and compiles their C all at once.
class Comparison {
public:
    void add(const outline::Outline& program, RandomOutlines& random) {
        SCOPED_TRACE(outline::pseudoCode(program, program.main));
        std::vector<OutlineState> starts(kLanes);
        for (OutlineState& start : starts) start = random.startOf(program);
        const std::vector<Behaviour> expected = runInLanes(program, starts, evolve::availableKernels().front());
        for (const evolve::Kernels& kernels : evolve::availableKernels())
            ASSERT_EQ(runInLanes(program, starts, kernels), expected) << kernels.name;
        if (expected.empty()) return;

        const std::string assembly = outline::writeAssembly(program);
        ExportTrial trial{std::get<beast::Image>(beast::assemble(SourceText("", assembly))), {}};
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            beast::Options options;
            options.inputs = inputsOf(program, starts[lane]);
            const Outcome outcome = runFile(beast::Toolchain(options), sourceFile(assembly), {});
            ASSERT_EQ((Behaviour{static_cast<int>(outcome.status), outcome.output}), expected[lane]) << "lane " << lane;
            if (lane < kExportedRuns) trial.runs.push_back(options.inputs);
        }
        expected_.emplace_back(expected.begin(), expected.begin() + kExportedRuns);
        ASSERT_EQ(runAsYazoo(trial), expected_.back());
        trials_.push_back(std::move(trial));
    }

    void finish(std::size_t leastCompared) {
        EXPECT_GE(trials_.size(), leastCompared);
        EXPECT_EQ(CBatch().run(trials_), expected_);
    }

private:
    static constexpr std::size_t kExportedRuns = 2;

    std::vector<ExportTrial> trials_;
    std::vector<std::vector<Behaviour>> expected_;
};

/// A program that has had many changes, with no selection to keep it sensible.
outline::Code drifted(evolve::Mutator& mutator, std::uint64_t seed) {
    evolve::Random random({seed});
    outline::Code code;
    outline::Code donor;
    for (int count = 0; count < 30; ++count) {
        outline::Code child;
        mutator.breed(random, code, donor, 80, child);
        donor = std::exchange(code, child);
    }
    return code;
}

TEST(Agreement, OnRandomOutlines) {
    Comparison comparison;
    for (std::uint32_t seed = 0; seed < 150 && !HasFailure(); ++seed) {
        RandomOutlines random(seed, true);
        comparison.add(random.next(), random);
    }
    comparison.finish(40);
}

TEST(Agreement, OnMutants) {
    using evolve::Type;
    const evolve::Examples examples{
        {{"a", Type::Integer, {7}}, {"b", Type::Integer, {-300}}, {"v", Type::Vector, {evolve::Items{1, 50}}}},
        {{"x", Type::Integer, {0}}, {"w", Type::Vector, {evolve::Items{}}}}};
    const evolve::Problem problem(examples);
    evolve::Mutator mutator(problem);
    outline::Outline program = problem.frame;
    program.lists[0].capacity = 9;
    program.lists[1].capacity = 100;
    Comparison comparison;
    for (std::uint32_t seed = 0; seed < 100 && !HasFailure(); ++seed) {
        program.main = drifted(mutator, seed);
        ASSERT_EQ(findFlaw(program), std::nullopt);
        RandomOutlines random(seed);
        comparison.add(program, random);
    }
    comparison.finish(40);
}

/// What the search counts as right is right on the machine too, whatever the outputs are.
TEST(Agreement, OnWhichCasesAreWrong) {
    for (const char* const outputs :
         {"true|false", "small|large|", "1|2|Fizz", "1\\n2|Fizz\\n1|", "n = 1.|n = 0.", "0,1|1,0"}) {
        std::string text = "a;b;output1;output2\n";
        std::vector<std::string> cells(1);
        for (const char byte : std::string_view(outputs)) byte == '|' ? cells.emplace_back() : cells.back() += byte;
        for (std::size_t row = 0; row < 24; ++row)
            text += fmt::format("{};{};{};{}\n", row % 3, row / 3, cells[row % cells.size()], row % 5 ? "no" : "yes");
        const evolve::ExampleTable table(text);
        const evolve::Examples examples{{table.read(0, evolve::Type::Integer), table.read(1, evolve::Type::Integer)},
                                        {table.read(2, cells[0] == "true" ? evolve::Type::Boolean : evolve::Type::Text),
                                         table.read(3, evolve::Type::Text)}};
        const evolve::Problem problem(examples);
        evolve::Mutator mutator(problem);
        evolve::Surveyor surveyor(problem);
        std::size_t partlyRight = 0;
        evolve::Champion champion = surveyor.survey({});
        evolve::Random random({1});
        for (int count = 0; count < 20000 && partlyRight < 25; ++count) {
            outline::Code child;
            mutator.breed(random, champion.code, champion.code, 60, child);
            const evolve::Champion mutant = surveyor.survey(child);
            if (mutant.errors <= champion.errors && mutant.distance < 1e9) champion = mutant;
            if (mutant.errors == problem.cases() || mutant.distance >= 1e9 || count % 10 != 0) continue;
            ++partlyRight;
            const evolve::EvolvedProgram program(problem, child);
            ASSERT_LE(score(program.image, examples).errors, mutant.errors) << program.assembly;
        }
        EXPECT_EQ(partlyRight, 25) << outputs;
    }
}

}  // namespace
}  // namespace menagerie::testing
