#include "evolve/session.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "evolve/saved_outline.hpp"
#include "evolve/starting_point.hpp"

namespace menagerie::evolve {
namespace {

constexpr std::uint64_t kDefaultExecutions = 100'000'000;
constexpr std::uint64_t kGenerationsBetweenMigrations = 10;
constexpr double kSecondsBetweenCheckpoints = 5;
constexpr std::size_t kMostMilestones = 1000;
constexpr std::size_t kMostThreads = 1024;
constexpr std::uint64_t kMostForPruning = 200'000;

}  // namespace

Session::Session(const Examples& examples, Options options, Extras extras, Islands& islands)
    : options_(std::move(options)),
      saveCheckpoint_(std::move(extras.saveCheckpoint)),
      islands_(islands),
      problem_(examples, options_.fitness),
      record_{fingerprint(examples), options_.seed, options_.maxExecutions, options_.maxSize, std::move(extras.start)},
      generationsPerRound_(islands.count() > 1 ? kGenerationsBetweenMigrations : 1) {
    if (extras.resumed) resume(std::move(*extras.resumed));
    if (!record_.maxExecutions && !options_.seconds) record_.maxExecutions = kDefaultExecutions;

    SearchSettings settings = settingsFor(record_.start ? adopt(problem_, *record_.start) : outline::Code{});
    if (settings.isAcceptable(settings.start)) best_.code = settings.start;
    std::size_t threads = options_.threads != 0 ? options_.threads : islands.shareOfCores(usableCores());
    threads = options_.fitness ? 1 : std::clamp<std::size_t>(threads, 1, kMostThreads);
    search_.emplace(problem_, std::move(settings), threads,
                    record_.islands.empty() ? SearchState{} : loadState(record_.islands[islands.own()], problem_));
}

void Session::resume(Checkpoint checkpoint) {
    if (checkpoint.examples != record_.examples) throw Error("the checkpoint was made from other examples");
    if (checkpoint.islands.size() != islands_.count()) {
        throw Error(fmt::format("the checkpoint has {} island{}, but this run has {}", checkpoint.islands.size(),
                                checkpoint.islands.size() == 1 ? "" : "s", islands_.count()));
    }
    record_ = std::move(checkpoint);
    if (options_.maxExecutions || options_.seconds) record_.maxExecutions = options_.maxExecutions;
}

SearchSettings Session::settingsFor(outline::Code start) const {
    SearchSettings settings{.seed = record_.seed, .island = islands_.own(), .start = std::move(start)};
    if (!record_.maxSize) return settings;
    const std::size_t most = *record_.maxSize;
    const std::size_t least = EvolvedProgram(problem_, {}).instructions;
    if (most <= least)
        throw Error(
            fmt::format("a size of {} is too small: a program that does nothing has {} instructions", most, least));
    // An instruction is one to three nodes.
    settings.mostNodes = 3 * std::min<std::size_t>(most - least + 1, 1000);
    settings.isAcceptable = [this, most](const outline::Code& code) {
        return EvolvedProgram(problem_, code).instructions <= most;
    };
    return settings;
}

EvolvedProgram Session::run() {
    for (bool isFirst = true; meet(isFirst); isFirst = false) {
        for (std::uint64_t count = 0; count < generationsPerRound_ && !search_->isFinished(); ++count) search_->step();
    }
    if (saveCheckpoint_) writeCheckpoint();

    // Pruning is no part of the checkpoint, so a run that is resumed takes the course of one that never stopped.
    if (islands_.own() == 0 && best_.errors != SIZE_MAX) {
        const std::uint64_t budget = record_.maxExecutions.value_or(UINT64_MAX);
        Surveyor& surveyor = search_->surveyor();
        Champion pruned = surveyor.prune(best_, std::min(kMostForPruning, budget - std::min(budget, executions_)));
        executions_ += surveyor.judge().takeExecutions();
        if (!record_.maxSize || EvolvedProgram(problem_, pruned.code).instructions <= *record_.maxSize)
            recordBest(pruned);
    }
    return {problem_, best_.code};
}

bool Session::meet(bool isFirst) {
    const SearchState& state = search_->state();
    News own{state.executions, state.best};
    if (const outline::Code* emigrant = search_->emigrant(generationsPerRound_); emigrant && !isFirst)
        own.emigrant = *emigrant;
    // Even a run that is out of time gets one round, so that it has a result.
    own.wantsToStop = search_->isFinished() || (!isFirst && options_.seconds && elapsed() >= *options_.seconds);
    if (!isFirst && options_.onProgress && !options_.onProgress(progress())) own.wantsToStop = true;
    own.wantsCheckpoint = saveCheckpoint_ && elapsed() >= nextCheckpoint_;

    std::vector<News> all = exchange(own);
    executions_ = 0;
    for (const News& news : all) executions_ += news.executions;
    const auto isBetter = [](const Champion& one, const Champion& other) { return one.isBetterThan(other); };
    recordBest(std::ranges::min_element(all, isBetter, &News::best)->best);
    std::optional<outline::Code>& migrant = all[(islands_.own() + 1) % all.size()].emigrant;
    if (migrant && all.size() > 1) search_->welcome(std::move(*migrant));
    if (all.front().wantsCheckpoint) writeCheckpoint();

    const std::uint64_t budget = record_.maxExecutions.value_or(UINT64_MAX);
    const std::uint64_t needed =
        all.size() * generationsPerRound_ * search_->mostPerStep() + std::min(kMostForPruning, budget / 100);
    return executions_ + needed <= budget && std::ranges::none_of(all, &News::wantsToStop);
}

std::vector<Session::News> Session::exchange(const News& own) {
    if (islands_.count() == 1) return {own};
    const Json message{own.executions, saveChampion(own.best), own.emigrant ? Json(saveCode(*own.emigrant)) : Json(),
                       own.wantsToStop, own.wantsCheckpoint};
    std::vector<News> all;
    for (const std::string& text : islands_.exchange(dump(message))) {
        const Json heard = Json::parse(text);
        all.push_back({heard[0], loadChampion(heard[1], problem_.frame), std::nullopt, heard[3], heard[4]});
        if (!heard[2].is_null()) all.back().emigrant = loadGenome(heard[2], problem_.frame);
    }
    return all;
}

void Session::recordBest(const Champion& champion) {
    if (champion.errors == SIZE_MAX) return;
    best_ = champion;
    std::vector<Milestone>& history = record_.history;
    if (!history.empty() && history.back().errors == best_.errors && history.back().nodes == best_.code.size()) return;
    if (history.size() >= kMostMilestones) {
        for (std::size_t index = 0; 2 * index < history.size(); ++index) history[index] = history[2 * index];
        history.resize(history.size() / 2);
    }
    history.push_back({executions_, best_.errors, best_.code.size()});
}

void Session::writeCheckpoint() {
    Checkpoint checkpoint = record_;
    checkpoint.seconds = progress().seconds;
    checkpoint.islands = islands_.exchange(saveState(search_->state()));
    if (islands_.own() == 0) saveCheckpoint_(saveCheckpoint(checkpoint));
    nextCheckpoint_ = elapsed() + kSecondsBetweenCheckpoints;
}

Progress Session::progress() const {
    return {executions_, record_.seconds + elapsed(), std::min(best_.errors, problem_.cases())};
}

double Session::elapsed() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - began_).count();
}

}  // namespace menagerie::evolve
