#include "evolve/search/workers.hpp"

#include <sched.h>

#include <algorithm>
#include <utility>

namespace menagerie::evolve {
namespace {

/// A generation takes about a millisecond, and waking a sleeping thread a good part of that, so it yields for a while.
void awaitChange(const std::atomic<std::uint32_t>& counter, std::uint32_t old) {
    constexpr int kMostYields = 1000;
    for (int yields = 0; yields < kMostYields && counter.load() == old; ++yields) std::this_thread::yield();
    counter.wait(old);
}

}  // namespace

Workers::Workers(std::size_t count) {
    try {
        for (std::size_t worker = 1; worker < count; ++worker) threads_.emplace_back([this, worker] { serve(worker); });
    } catch (...) {
        dismiss();
        throw;
    }
}

Workers::~Workers() { dismiss(); }

void Workers::dismiss() {
    task_ = nullptr;
    ++round_;
    round_.notify_all();
    threads_.clear();
}

void Workers::forEach(std::size_t items, const Task& task) {
    task_ = &task;
    items_ = items;
    nextItem_ = 0;
    finished_ = 0;
    ++round_;
    round_.notify_all();
    work(0);
    for (std::uint32_t done = 0; (done = finished_.load()) < threads_.size();) awaitChange(finished_, done);
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void Workers::serve(std::size_t worker) {
    for (std::uint32_t round = 0;; ++round) {
        awaitChange(round_, round);
        if (!task_) return;
        work(worker);
        ++finished_;
        finished_.notify_one();
    }
}

void Workers::work(std::size_t worker) {
    // Neighbouring items write to the same cache lines, so they go to one thread.
    constexpr std::size_t kRun = 16;
    try {
        for (std::size_t first = 0; (first = nextItem_.fetch_add(kRun)) < items_;) {
            for (std::size_t item = first; item < std::min(first + kRun, items_); ++item) (*task_)(worker, item);
        }
    } catch (...) {
        nextItem_ = items_;
        const std::scoped_lock lock(failureLock_);
        if (!failure_) failure_ = std::current_exception();
    }
}

std::size_t usableCores() {
    cpu_set_t cores;
    if (sched_getaffinity(0, sizeof cores, &cores) == 0) return static_cast<std::size_t>(CPU_COUNT(&cores));
    return std::max(1U, std::thread::hardware_concurrency());
}

}  // namespace menagerie::evolve
