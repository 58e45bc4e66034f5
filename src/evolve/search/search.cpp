#include "evolve/search/search.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace menagerie::evolve {
namespace {

// docs/evolve-search.md says how these were chosen.
constexpr std::size_t kPopulation = 500;
constexpr std::size_t kSampleSize = kLanes;
/// The generations without progress after which an attempt ends, at the least.
constexpr std::uint64_t kPatience = 100;
constexpr std::uint64_t kSimplifyingPatience = 30;
constexpr std::size_t kMostHardCases = 64;
/// A step begins no further survey once it has spent this many executions on them.
constexpr std::uint64_t kSurveyAllowance = 1000;
constexpr std::size_t kFrontRunners = 8;

/// Keys of random streams, above those of a generation's programs.
constexpr std::uint64_t kForSample = UINT32_MAX;
constexpr std::uint64_t kForSurveys = kForSample + 1;

}  // namespace

Search::Search(const Problem& problem, SearchSettings settings, std::size_t threads, SearchState state)
    : problem_(problem),
      settings_(std::move(settings)),
      state_(std::move(state)),
      surveyor_(problem),
      threads_(threads) {
    workers_.reserve(threads);
    while (workers_.size() < threads) workers_.push_back({Judge(problem), Mutator(problem)});
    applyLimits();

    // A resumed population needs its errors again. They were counted when it was made.
    prepareTests(state_.population.size());
    for (std::size_t index = 0; index < state_.population.size(); ++index)
        test(workers_[0].judge, state_.population[index], index);
    takeExecutions();
}

void Search::step() {
    if (state_.leader.errors == 0) {
        simplifyLeader();
    } else {
        breed();
        surveyFrontRunners();
    }
    state_.executions += takeExecutions();
    ++state_.generation;
    ++state_.age;
    state_.migrants.clear();

    const bool isSolved = state_.leader.errors == 0;
    const std::uint64_t idle = state_.age - state_.lastProgress;
    if (idle <= (isSolved ? kSimplifyingPatience : std::max(kPatience, state_.lastProgress / 2))) return;
    if (isSolved && state_.best.errors == 0 && ++state_.solutions == 1) state_.firstSolved = state_.executions;
    beginAttempt();
}

/// A program that fits the examples may do so by chance. The plainest of a few that were found apart seldom does.
bool Search::isFinished() const {
    constexpr std::size_t kEnoughSolutions = 4;
    constexpr std::uint64_t kLeastExtraEffort = 3'000'000;
    return state_.solutions >= kEnoughSolutions ||
           (state_.solutions > 0 && state_.executions > 2 * state_.firstSolved + kLeastExtraEffort);
}

std::uint64_t Search::mostPerStep() const {
    return kPopulation * std::min(problem_.cases(), kSampleSize) + kSurveyAllowance + problem_.cases();
}

const outline::Code* Search::emigrant(std::uint64_t generations) const {
    const bool isRising = state_.age > 0 && state_.age - state_.lastProgress <= generations;
    return isRising && state_.leader.errors > 0 ? &state_.leader.code : nullptr;
}

/// A young attempt takes none, or every island would soon be stuck in the same place.
void Search::welcome(outline::Code migrant) {
    if (state_.age >= kPatience / 2) state_.migrants.push_back(std::move(migrant));
}

void Search::beginAttempt() {
    ++state_.attempt;
    state_.age = state_.lastProgress = 0;
    state_.leader = {};
    state_.population.clear();
    state_.sample.clear();
    state_.hardCases.clear();
    applyLimits();
}

/// Attempts take turns with tight limits, which find small programs sooner and keep them free of clutter, and wide
/// ones.
void Search::applyLimits() {
    constexpr std::array<std::size_t, 4> kMostNodes{40, 25, 60, SIZE_MAX};
    mostNodes_ = settings_.start.size() + std::min(settings_.mostNodes, kMostNodes[state_.attempt % kMostNodes.size()]);
    const bool isFrugal = state_.attempt % 3 != 2 && settings_.start.empty();
    for (Worker& worker : workers_) worker.judge.limitFuel(problem_.limits.fuel / (isFrugal ? 8 : 1));
}

Random Search::randomFor(std::uint64_t purpose) const {
    return Random({settings_.seed, settings_.island, state_.generation, purpose});
}

void Search::breed() {
    if (!state_.population.empty()) lexicase_.prepare(errors_, hashes_);
    drawSample();
    children_.resize(kPopulation);
    prepareTests(children_.size());
    threads_.forEach(children_.size(),
                     [this](std::size_t worker, std::size_t index) { breedOne(workers_[worker], index); });
    state_.population.swap(children_);
}

/// Some of the sample is cases that good programs get wrong, since the rest may not tell those programs apart.
void Search::drawSample() {
    Random random = randomFor(kForSample);
    std::vector<std::uint32_t>& sample = state_.sample;
    const auto add = [&sample](std::size_t number) {
        if (std::ranges::find(sample, number) == sample.end()) sample.push_back(static_cast<std::uint32_t>(number));
    };
    sample.clear();
    const std::size_t size = std::min(problem_.cases(), kSampleSize);
    for (std::size_t draws = 0; draws < size / 2 && !state_.hardCases.empty(); ++draws)
        add(random.among(state_.hardCases));
    while (sample.size() < size) add(random.below(problem_.cases()));
}

void Search::breedOne(Worker& worker, std::size_t index) {
    Random random = randomFor(index);
    outline::Code& child = children_[index];
    if (index < state_.migrants.size()) {
        child = state_.migrants[index];
    } else if (state_.population.empty()) {
        // Every third attempt ignores the starting program, in case that leads nowhere.
        const outline::Code start = state_.attempt % 3 == 2 ? outline::Code{} : settings_.start;
        child = start;
        if (index > 0) worker.mutator.breed(random, start, start, mostNodes_, child);
    } else if (random.chance(0.05)) {
        worker.mutator.breed(random, {}, {}, mostNodes_, child);
    } else if (random.chance(0.05)) {
        child = selectParent(worker, random);
    } else {
        const outline::Code& parent = selectParent(worker, random);
        const outline::Code& donor = random.chance(0.2) ? selectParent(worker, random)
                                                        : state_.population[random.below(state_.population.size())];
        worker.mutator.breed(random, parent, donor, mostNodes_, child);
    }
    test(worker.judge, child, index);
}

/// Among programs with the same errors, the shorter has the better chance.
const outline::Code& Search::selectParent(Worker& worker, Random& random) const {
    const std::span<const std::uint32_t> equals = lexicase_.select(random, worker.scratch);
    const outline::Code& one = state_.population[random.among(equals)];
    const outline::Code& other = state_.population[random.among(equals)];
    return other.size() < one.size() ? other : one;
}

void Search::prepareTests(std::size_t programs) {
    fillBatches(problem_, state_.sample, sample_);
    hashes_.resize(programs);
    wrongCounts_.resize(programs);
    errors_.resize(programs * state_.sample.size() * workers_[0].judge.errorRows());
}

void Search::test(Judge& judge, const outline::Code& code, std::size_t index) {
    const std::size_t tests = state_.sample.size() * judge.errorRows();
    float* next = &errors_[index * tests];
    std::uint32_t wrong = 0;
    judge.load(code);
    for (const Batch& batch : sample_) {
        wrong += std::popcount(judge.run(batch));
        for (const ErrorRow& row : judge.errors()) next = std::copy_n(row.begin(), batch.cases.size(), next);
    }
    wrongCounts_[index] = wrong;
    hashes_[index] = Lexicase::hashOf({next - tests, tests});
}

/// Runs the program that did best on the sample on all the cases, and a few more if they got it all right.
void Search::surveyFrontRunners() {
    std::vector<std::uint32_t> order(state_.population.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::partial_sort(order, order.begin() + kFrontRunners, {}, [this](std::uint32_t index) {
        return std::tuple(wrongCounts_[index], state_.population[index].size(), index);
    });
    // The start comes first, so that no result is worse than it.
    if (state_.generation == 0 && !settings_.start.empty()) order.front() = 0;
    // With very many cases, a survey in every generation would be most of the work.
    const bool isDue = state_.age % (problem_.cases() / kSurveyAllowance + 1) == 0;
    Random random = randomFor(kForSurveys);
    for (std::size_t rank = 0; rank < kFrontRunners && surveyor_.judge().executions() < kSurveyAllowance; ++rank) {
        const bool isRoutine = rank == 0 && isDue;
        if (!isRoutine && wrongCounts_[order[rank]] > 0) break;
        std::vector<std::uint32_t> wrongCases;
        Champion champion = surveyor_.survey(state_.population[order[rank]], isRoutine ? SIZE_MAX : 0, &wrongCases);
        keepHardCases(wrongCases, random);
        if (!isRoutine && champion.errors > 0) continue;
        if (champion.errors < state_.leader.errors || champion.distance < 0.9 * state_.leader.distance)
            state_.lastProgress = state_.age;
        if (champion.isBetterThan(state_.leader)) makeLeader(std::move(champion));
        if (state_.leader.errors == 0) return state_.population.clear();
    }
}

/// Tries plainer variants of the leader on a sample, and the plainest that pass on all the cases. It moves to one that
/// is only as plain too, as that may have a plainer neighbour.
void Search::simplifyLeader() {
    drawSample();
    children_.resize(kPopulation);
    prepareTests(children_.size());
    threads_.forEach(children_.size(), [this](std::size_t worker, std::size_t index) {
        Random random = randomFor(index);
        workers_[worker].mutator.simplify(random, state_.leader.code, children_[index]);
        test(workers_[worker].judge, children_[index], index);
    });
    std::vector<std::pair<std::size_t, std::size_t>> passed;
    for (std::size_t index = 0; index < children_.size(); ++index) {
        if (wrongCounts_[index] == 0 && children_[index] != state_.leader.code)
            passed.emplace_back(complexity(children_[index]), index);
    }
    std::ranges::sort(passed);
    Random random = randomFor(kForSurveys);
    for (const auto& [plainness, index] : passed) {
        if (surveyor_.judge().executions() >= kSurveyAllowance) break;
        std::vector<std::uint32_t> wrongCases;
        Champion champion = surveyor_.survey(children_[index], 0, &wrongCases);
        keepHardCases(wrongCases, random);
        if (champion.errors > 0) continue;
        if (champion.isBetterThan(state_.leader)) state_.lastProgress = state_.age;
        return makeLeader(std::move(champion));
    }
}

void Search::makeLeader(Champion champion) {
    if (champion.isBetterThan(state_.best) && settings_.isAcceptable(champion.code)) state_.best = champion;
    state_.leader = std::move(champion);
}

void Search::keepHardCases(std::span<const std::uint32_t> wrongCases, Random& random) {
    std::vector<std::uint32_t>& hard = state_.hardCases;
    constexpr std::size_t kMostFromOneProgram = 4;
    for (std::size_t draws = 0; draws < std::min(wrongCases.size(), kMostFromOneProgram); ++draws)
        hard.push_back(random.among(wrongCases));
    if (hard.size() > kMostHardCases) hard.erase(hard.begin(), hard.end() - kMostHardCases);
}

std::uint64_t Search::takeExecutions() {
    std::uint64_t executions = surveyor_.judge().takeExecutions();
    for (Worker& worker : workers_) executions += worker.judge.takeExecutions();
    return executions;
}

}  // namespace menagerie::evolve
