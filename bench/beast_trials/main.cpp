// What it costs to try a fresh 100-byte program in a VmSession that is used again and again: allocations, and time in
// units of one interpreted instruction. It fails if a trial allocates.

#include <fmt/core.h>

#include <algorithm>
#include <beast/beast.hpp>
#include <cstdlib>
#include <ctime>
#include <new>
#include <random>

namespace {

constexpr std::uint32_t kProgramSize = 100;
constexpr std::uint32_t kMemory = 16;
constexpr std::uint32_t kStrings = 4;
constexpr std::uint32_t kStringLength = 16;
constexpr std::size_t kPrograms = 20'000;
constexpr std::uint64_t kStepsPerTrial = 1000;
constexpr int kRounds = 15;

using Programs = std::vector<std::vector<unsigned char>>;

std::size_t allocations = 0;  // NOLINT(cppcoreguidelines-avoid-non-const-global-variables): operator new counts here.

double medianSeconds(auto work) {
    std::vector<double> seconds(kRounds);
    for (double& round : seconds) {
        const std::clock_t start = std::clock();
        work();
        round = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    }
    std::ranges::sort(seconds);
    return seconds[kRounds / 2];
}

double secondsPerInterpretedStep() {
    constexpr std::int32_t kVariables = 8;
    constexpr std::uint64_t kSteps = 10'000'000;
    beast::Program program;
    for (std::int32_t index = 0; index < kVariables; ++index) program.addConstantToVariable(index, index, false);
    program.unconditionalJumpToAbsoluteAddress(0);
    beast::VmSession session(program, kMemory, kStrings, kStringLength);
    session.setNativeCodeEnabled(false);
    for (std::int32_t index = 0; index < kVariables; ++index) session.registerVariable(index, {});
    return medianSeconds([&] { session.run(kSteps); }) / kSteps;
}

/// Returns whether the trials allocated nothing once each had run before.
bool measure(std::string_view name, const Programs& programs, std::int32_t hostVariables, double unit) {
    beast::VmSession session(beast::Program(), kMemory, kStrings, kStringLength);
    std::uint64_t steps = 0;
    std::size_t allocated = 0;
    const auto tryAll = [&] {
        const std::size_t before = allocations;
        steps = 0;
        for (const auto& program : programs) {
            session.load(program);
            for (std::int32_t index = 0; index < hostVariables; ++index) {
                session.setVariableBehavior(index, beast::VmSession::VariableIoBehavior::Store);
            }
            steps += session.run(kStepsPerTrial).steps;
        }
        allocated = allocations - before;
    };
    tryAll();
    const std::size_t atFirst = allocated;
    const double seconds = medianSeconds(tryAll) / kPrograms;
    fmt::print("{:36}{:8.1f}{:8.0f}{:14.0f}{:13}{:7}\n", name, static_cast<double>(steps) / kPrograms, seconds * 1e9,
               seconds / unit, atFirst, allocated);
    return allocated == 0;
}

}  // namespace

void* operator new(std::size_t size) {
    ++allocations;
    if (void* memory = std::malloc(size)) return memory;
    throw std::bad_alloc();
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }

int main() {
    std::mt19937 random(1);
    Programs bytes(kPrograms, std::vector<unsigned char>(kProgramSize));
    for (auto& program : bytes) std::ranges::generate(program, [&] { return static_cast<unsigned char>(random()); });
    Programs instructions(kPrograms);
    for (auto& program : instructions) {
        program = beast::RandomProgramFactory().generate(kProgramSize, kMemory, kStrings, kStringLength).getData();
    }

    const double unit = secondsPerInterpretedStep();
    fmt::print("One interpreted instruction takes {:.2f} ns. A trial has at most {} steps.\n\n", unit * 1e9,
               kStepsPerTrial);
    fmt::print("{:36}{:>8}{:>8}{:>14}{:>20}\n", "", "", "", "Cost in", "Allocations in all");
    fmt::print("{:36}{:>8}{:>8}{:>14}{:>13}{:>7}\n", fmt::format("Mean of {} trials", kPrograms), "Steps", "ns",
               "instructions", "first round", "later");
    bool clean = measure("Random bytes", bytes, 0, unit);
    clean = measure("RandomProgramFactory", instructions, 0, unit) && clean;
    clean = measure("The same, with 16 variables created", instructions, kMemory, unit) && clean;
    return clean ? EXIT_SUCCESS : EXIT_FAILURE;
}
