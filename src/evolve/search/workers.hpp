#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace menagerie::evolve {

/// Threads that share out the items of a loop. The calling thread is worker 0.
class Workers {
public:
    using Task = std::function<void(std::size_t worker, std::size_t item)>;

    explicit Workers(std::size_t count);
    Workers(const Workers&) = delete;
    Workers& operator=(const Workers&) = delete;
    ~Workers();

    /// Returns when `task` has run for each item. If it throws, some are left out and the exception is passed on.
    void forEach(std::size_t items, const Task& task);

private:
    void serve(std::size_t worker);
    void work(std::size_t worker);
    void dismiss();

    const Task* task_ = nullptr;  ///< Null tells the threads to end.
    std::size_t items_ = 0;
    std::exception_ptr failure_;
    std::mutex failureLock_;
    alignas(64) std::atomic<std::size_t> nextItem_{0};
    alignas(64) std::atomic<std::uint32_t> round_{0};
    alignas(64) std::atomic<std::uint32_t> finished_{0};
    std::vector<std::jthread> threads_;
};

/// The cores that this process may use.
[[nodiscard]] std::size_t usableCores();

}  // namespace menagerie::evolve
