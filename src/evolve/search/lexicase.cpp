#include "evolve/search/lexicase.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace menagerie::evolve {
namespace {

/// Leaves in `to` those of `from` that have the least error. The two may be the same.
void keepBest(const float* errors, std::span<const std::uint32_t> from, std::vector<std::uint32_t>& to) {
    float least = errors[from.front()];
    for (const std::uint32_t group : from) least = std::min(least, errors[group]);
    to.resize(from.size());
    std::size_t kept = 0;
    for (const std::uint32_t group : from) {
        to[kept] = group;
        kept += errors[group] == least ? 1 : 0;
    }
    to.resize(kept);
}

}  // namespace

std::uint64_t Lexicase::hashOf(std::span<const float> errors) {
    std::uint64_t hash = 0;
    for (const float error : errors)
        hash = (std::rotl(hash, 23) ^ std::bit_cast<std::uint32_t>(error)) * 0x9E3779B97F4A7C15;
    return beast::RandomSource::scramble(hash);
}

void Lexicase::prepare(std::span<const float> errors, std::span<const std::uint64_t> hashes) {
    tests_ = errors.size() / hashes.size();
    group(hashes);
    errorsByTest_.resize(tests_ * groups_);
    for (std::size_t group = 0; group < groups_; ++group) {
        const float* const own = &errors[members_[firstMembers_[group]] * tests_];
        for (std::size_t test = 0; test < tests_; ++test) errorsByTest_[test * groups_ + group] = own[test];
    }
    table_.resize(groups_);
    std::iota(table_.begin(), table_.end(), 0);
    elites_.resize(tests_);
    for (std::size_t test = 0; test < tests_; ++test) keepBest(&errorsByTest_[test * groups_], table_, elites_[test]);
}

void Lexicase::group(std::span<const std::uint64_t> hashes) {
    constexpr std::uint32_t kVacant = UINT32_MAX;
    table_.assign(std::bit_ceil(4 * hashes.size()), kVacant);
    groupOf_.resize(hashes.size());
    firstMembers_.clear();
    for (std::uint32_t program = 0; program < hashes.size(); ++program) {
        std::size_t place = hashes[program] & (table_.size() - 1);
        while (table_[place] != kVacant && hashes[table_[place]] != hashes[program])
            place = (place + 1) & (table_.size() - 1);
        if (table_[place] == kVacant) {
            table_[place] = program;
            groupOf_[program] = static_cast<std::uint32_t>(firstMembers_.size());
            firstMembers_.push_back(0);
        }
        ++firstMembers_[groupOf_[program] = groupOf_[table_[place]]];
    }
    groups_ = firstMembers_.size();
    // Each count becomes the end of its group, and is then moved back to the start as the group fills.
    std::partial_sum(firstMembers_.begin(), firstMembers_.end(), firstMembers_.begin());
    members_.resize(hashes.size());
    for (std::uint32_t program = 0; program < hashes.size(); ++program)
        members_[--firstMembers_[groupOf_[program]]] = program;
    firstMembers_.push_back(static_cast<std::uint32_t>(hashes.size()));
}

std::span<const std::uint32_t> Lexicase::select(Random& random, Scratch& scratch) const {
    std::vector<std::uint32_t>& tests = scratch.tests;
    tests.resize(tests_);
    std::iota(tests.begin(), tests.end(), 0);
    const auto nextTest = [&] {
        std::swap(tests[random.below(tests.size())], tests.back());
        const std::uint32_t test = tests.back();
        tests.pop_back();
        return test;
    };
    std::span<const std::uint32_t> pool = elites_[nextTest()];
    while (pool.size() > 1 && !tests.empty()) {
        keepBest(&errorsByTest_[nextTest() * groups_], pool, scratch.pool);
        pool = scratch.pool;
    }
    const std::uint32_t first = firstMembers_[pool.front()];
    return {&members_[first], firstMembers_[pool.front() + 1] - first};
}

}  // namespace menagerie::evolve
