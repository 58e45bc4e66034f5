// For each table that is named, evolves a population and times it in lanes and on BEAST's interpreter, and then times
// the search on one thread and on two.
//
// The comparison leans toward the interpreter. Its programs are assembled beforehand, their ports are made off the
// clock, and each runs all its cases in a row. The lanes load a program anew for every batch, as the search does.
// Programs that the lanes give up on are left out of both.

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <filesystem>
#include <numeric>

#include "beast/runner.hpp"
#include "evolve/evolved_program.hpp"
#include "evolve/search/search.hpp"

namespace menagerie::evolve {
namespace {

constexpr int kRounds = 5;

double secondsFor(auto work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double median(std::vector<double> values) {
    std::ranges::sort(values);
    return values[values.size() / 2];
}

/// The last before the problem is solved, or that of generation 50.
std::vector<outline::Code> evolvedPopulation(const Problem& problem) {
    constexpr std::uint64_t kGenerations = 50;
    Search search(problem, {}, 1);
    std::vector<outline::Code> population;
    while (search.state().generation < kGenerations && search.state().best.errors > 0) {
        search.step();
        if (!search.state().population.empty()) population = search.state().population;
    }
    return population;
}

class KeepNothing final : public beast::Environment {
    void printed(std::string& buffer) override { buffer.clear(); }
};

double secondsOnInterpreter(const Problem& problem, const outline::Code& code) {
    beast::Image image = EvolvedProgram(problem, code).image;
    beast::Machine machine(image.code, image.limits());
    KeepNothing environment;
    machine.environment = &environment;
    const StopSignal never;
    beast::Runner runner(machine, Engine::Interp, never);
    double seconds = 0;
    for (std::size_t number = 0; number < problem.cases(); ++number) {
        for (std::size_t index = 0; index < problem.inputs.size(); ++index) {
            std::ranges::find(image.ports, problem.nameOf(problem.inputs[index]), &beast::Port::name)->values =
                itemsOf(problem.examples.inputs[index].cells[number]);
        }
        machine.reset();
        image.connect(machine);
        seconds += secondsFor([&runner] { runner.run(UINT64_MAX); }) - secondsFor([] {});
    }
    return seconds;
}

/// How many times as fast as the interpreter each instruction set is.
std::vector<double> laneSpeeds(const Problem& problem) {
    std::vector<std::uint32_t> cases(problem.cases());
    std::iota(cases.begin(), cases.end(), 0);
    std::vector<Batch> batches;
    fillBatches(problem, cases, batches);
    const auto runAll = [&batches](LaneMachine& machine, const outline::Code& code) {
        return std::ranges::all_of(batches,
                                   [&](const Batch& batch) { return machine.load(code), machine.run(batch.start); });
    };
    std::vector<outline::Code> population = evolvedPopulation(problem);
    LaneMachine filter(problem.frame, problem.limits);
    std::erase_if(population, [&](const outline::Code& code) { return !runAll(filter, code); });

    double interpreted = 0;
    for (const outline::Code& code : population) interpreted += secondsOnInterpreter(problem, code);
    std::vector<double> speeds;
    for (const Kernels& kernels : availableKernels()) {
        LaneMachine machine(problem.frame, problem.limits, kernels);
        std::vector<double> rounds(kRounds);
        for (double& seconds : rounds) {
            seconds = secondsFor([&] {
                for (const outline::Code& code : population) runAll(machine, code);
            });
        }
        speeds.push_back(interpreted / median(rounds));
    }
    return speeds;
}

/// Both do the same work, since the course of a search does not depend on its threads.
double speedOfTwoThreads(const Problem& problem) {
    constexpr int kGenerations = 200;
    const auto secondsOn = [&problem](std::size_t threads) {
        Search search(problem, {}, threads);
        return secondsFor([&search] {
            for (int count = 0; count < kGenerations; ++count) search.step();
        });
    };
    std::vector<double> rounds(kRounds);
    for (double& speed : rounds) speed = secondsOn(1) / secondsOn(2);
    return median(rounds);
}

void measure(std::span<char*> paths) {
    fmt::print("| Table |");
    for (const Kernels& kernels : availableKernels()) fmt::print(" {} / interpreter |", kernels.name);
    fmt::print(" Two threads / one |\n");
    std::vector<double> logarithms(availableKernels().size() + 1);
    for (const std::filesystem::path path : paths) {
        const Examples examples = readExamples(path);
        const Problem problem(examples);
        std::vector<double> speeds = laneSpeeds(problem);
        speeds.push_back(speedOfTwoThreads(problem));
        fmt::print("| {} |", (path.parent_path().filename() / path.filename()).string());
        for (std::size_t index = 0; index < speeds.size(); ++index) {
            fmt::print(" {:.2f} |", speeds[index]);
            logarithms[index] += std::log(speeds[index]);
        }
        fmt::print("\n");
    }
    fmt::print("| Geometric mean |");
    for (const double sum : logarithms) fmt::print(" {:.2f} |", std::exp(sum / static_cast<double>(paths.size())));
    fmt::print("\n");
}

}  // namespace
}  // namespace menagerie::evolve

int main(int count, char** words) {
    try {
        if (count < 2) throw std::runtime_error("usage: evolve_lanes TRAIN.csv...");
        menagerie::evolve::measure({words + 1, words + count});
    } catch (const std::exception& error) {
        fmt::print(stderr, "{}\n", error.what());
        return 1;
    }
}
