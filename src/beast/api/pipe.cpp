#include "beast/pipe.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <random>
#include <stdexcept>
#include <utility>

#include "beast/machine.hpp"

namespace beast {
namespace {

constexpr int kGenerations = 250;
constexpr double kCrossoverChance = 0.9;
constexpr double kSwapChancePerByte = 0.01;
/// Scores are scaled so that the best is this many times as likely to be chosen as an average one.
constexpr double kBestToAverage = 1.2;

using Bytes = std::vector<unsigned char>;

struct Candidate {
    Bytes bytes;
    float score = 0;
    bool changed = true;  ///< Since it was last scored.
};
using Population = std::vector<Candidate>;

/// A score that the wheel can work with.
double fitnessOf(const Candidate& candidate) {
    return std::isfinite(candidate.score) ? std::max(0.0, static_cast<double>(candidate.score)) : 0;
}

/// Each candidate's share of the roulette wheel: linear in its score, with a mean of 1, and never negative.
std::vector<double> scaledScores(const Population& population) {
    const auto [worst, best] = std::ranges::minmax_element(population, {}, fitnessOf);
    double mean = 0;
    for (const Candidate& candidate : population) mean += fitnessOf(candidate);
    mean /= static_cast<double>(population.size());
    const double above = fitnessOf(*best) - mean;
    const double below = mean - fitnessOf(*worst);
    const double slope = above > 0 && below > 0 ? std::min((kBestToAverage - 1) / above, 1 / below) : 0;
    std::vector<double> shares;
    shares.reserve(population.size());
    for (const Candidate& candidate : population)
        shares.push_back(std::max(0.0, 1 + slope * (fitnessOf(candidate) - mean)));
    return shares;
}

class Breeder {
public:
    /// As many children as parents.
    Population breed(const Population& parents) {
        const std::vector<double> shares = scaledScores(parents);
        std::discrete_distribution<size_t> wheel(shares.begin(), shares.end());
        Population children;
        while (children.size() < parents.size()) {
            Candidate first = parents[wheel(generator_)];
            Candidate second = parents[wheel(generator_)];
            if (happens(kCrossoverChance)) cross(first, second);
            children.push_back(std::move(first));
            children.push_back(std::move(second));
        }
        children.resize(parents.size());
        for (Candidate& child : children) mutate(child);
        return children;
    }

private:
    bool happens(double chance) { return std::bernoulli_distribution(chance)(generator_); }
    size_t upTo(size_t highest) { return std::uniform_int_distribution<size_t>(0, highest)(generator_); }

    Bytes cutTail(Bytes& bytes) {
        const auto cut = bytes.begin() + static_cast<std::ptrdiff_t>(upTo(bytes.size()));
        Bytes tail(cut, bytes.end());
        bytes.erase(cut, bytes.end());
        return tail;
    }

    void cross(Candidate& first, Candidate& second) {
        const Bytes firstTail = cutTail(first.bytes);
        const Bytes secondTail = cutTail(second.bytes);
        first.bytes.insert(first.bytes.end(), secondTail.begin(), secondTail.end());
        second.bytes.insert(second.bytes.end(), firstTail.begin(), firstTail.end());
        first.changed = second.changed = true;
    }

    void mutate(Candidate& candidate) {
        Bytes& bytes = candidate.bytes;
        std::geometric_distribution<size_t> untouched(kSwapChancePerByte);
        for (size_t at = untouched(generator_); at < bytes.size(); at += 1 + untouched(generator_)) {
            std::swap(bytes[at], bytes[upTo(bytes.size() - 1)]);
            candidate.changed = true;
        }
    }

    std::mt19937_64 generator_{menagerie::beast::RandomSource::unpredictable().counter};
};

template <typename Item>
Item drawOldest(std::deque<Item>& queue, const char* whenEmpty) {
    if (queue.empty()) throw std::underflow_error(whenEmpty);
    Item item = std::move(queue.front());
    queue.pop_front();
    return item;
}

}  // namespace

std::vector<unsigned char> Pipe::drawInput() { return drawOldest(inputs_, "the pipe has no input left"); }

Pipe::OutputItem Pipe::drawOutput() { return drawOldest(outputs_, "the pipe has no output left"); }

void Pipe::evolve() {
    if (hasSpace()) throw std::underflow_error("the pipe has fewer inputs than its population");
    if (population_ == 0) return;
    const auto score = [this](Population& candidates) {
        for (Candidate& candidate : candidates) {
            if (std::exchange(candidate.changed, false))
                candidate.score = static_cast<float>(evaluate(candidate.bytes));
        }
    };
    Population population(population_);
    for (Candidate& candidate : population) candidate.bytes = drawInput();
    score(population);

    Breeder breeder;
    for (int generation = 0; generation < kGenerations; ++generation) {
        Population children = breeder.breed(population);
        score(children);
        Candidate& best = *std::ranges::max_element(population, {}, fitnessOf);
        const auto [worstChild, bestChild] = std::ranges::minmax_element(children, {}, fitnessOf);
        if (fitnessOf(best) >= fitnessOf(*bestChild)) *worstChild = std::move(best);
        population = std::move(children);
    }
    for (const Candidate& candidate : population) {
        if (!candidate.bytes.empty() && candidate.score >= cutOffScore_)
            storeFinalist(candidate.bytes, candidate.score);
    }
}

}  // namespace beast
