// Times generated code beside the same work in C++, and the code generator itself. With a kernel's name as its
// argument, prints that kernel's IR and assembly instead.

#include <fmt/core.h>

#include <algorithm>
#include <ctime>
#include <memory>

#include "kernels.hpp"
#include "native/compiler.hpp"

namespace menagerie::native::bench {
namespace {

constexpr std::size_t kRuns = 9;

struct Kernel {
    std::string_view name;
    void (*write)(Builder&, Heap&);
    std::int64_t (*peer)(Heap&);
};

constexpr std::array kKernels{
    Kernel{"mandelbrot", writeMandelbrot, mandelbrot},
    Kernel{"sieve", writeSieve, sieve},
    Kernel{"n-body", writeBodies, bodies},
    Kernel{"fibonacci", writeFibonacci, fibonacci},
    Kernel{"register-loop", writeRegisterLoop, registerLoop},
};

/// Processor times of several runs of one thing.
class Stopwatch {
public:
    template <typename Work>
    auto time(Work work) {
        const double start = now();
        auto result = work();
        milliseconds_.push_back(now() - start);
        return result;
    }

    double median() {
        std::ranges::sort(milliseconds_);
        return milliseconds_[milliseconds_.size() / 2];
    }

private:
    static double now() {
        timespec time{};
        clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
        return static_cast<double>(time.tv_sec) * 1e3 + static_cast<double>(time.tv_nsec) / 1e6;
    }

    std::vector<double> milliseconds_;
};

bool measure(const Kernel& kernel, bool listings) {
    CodeSpace space;
    Stopwatch compiling;
    Stopwatch generated;
    Stopwatch peer;
    for (std::size_t run = 0; run < kRuns; ++run) {
        const auto heap = std::make_unique<Heap>();
        const Compilation compiled = compiling.time([&] {
            Builder builder(heap.get());
            kernel.write(builder, *heap);
            return space.compile(std::move(builder), {.listings = listings});
        });
        if (listings || !compiled.code) {
            fmt::print("{}\n{}{}\n", compiled.optimizedIr, compiled.assembly, compiled.reason);
            return static_cast<bool>(compiled.code);
        }
        const std::int64_t answer = generated.time([&] { return compiled.code.entry()(heap.get(), heap.get()); });
        const auto freshHeap = std::make_unique<Heap>();
        if (const std::int64_t expected = peer.time([&] { return kernel.peer(*freshHeap); }); answer != expected) {
            fmt::print("{} gave {} instead of {}\n", kernel.name, answer, expected);
            return false;
        }
    }
    fmt::print("{:14} {:6.1f} ms, {:.2f} times C++; compiled in {:.2f} ms\n", kernel.name, generated.median(),
               generated.median() / peer.median(), compiling.median());
    return true;
}

bool measureCompiling(std::size_t size) {
    CodeSpace space;
    Stopwatch compiling;
    const auto heap = std::make_unique<Heap>();
    Compilation compiled;
    for (std::size_t run = 0; run < kRuns; ++run) {
        Builder builder(heap.get());
        writeLongScript(builder, *heap, size);
        compiled = compiling.time([&] { return space.compile(std::move(builder)); });
    }
    fmt::print("{:6} instructions compile to {} bytes in {:.1f} ms, {:.2f} ms a thousand\n", size, compiled.code.size(),
               compiling.median(), compiling.median() * 1000 / static_cast<double>(size));
    return static_cast<bool>(compiled.code);
}

}  // namespace
}  // namespace menagerie::native::bench

int main(int argumentCount, char** arguments) {
    using namespace menagerie::native::bench;
    const std::string_view chosen = argumentCount > 1 ? arguments[1] : "";
    bool passed = true;
    for (const Kernel& kernel : kKernels)
        if (chosen.empty() || chosen == kernel.name) passed = measure(kernel, !chosen.empty()) && passed;
    for (const std::size_t size : {1'000, 10'000, 50'000})
        if (chosen.empty() || chosen == "compile") passed = measureCompiling(size) && passed;
    return passed ? 0 : 1;
}
