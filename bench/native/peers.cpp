#include <bit>
#include <cmath>

#include "kernels.hpp"

namespace menagerie::native::bench {
namespace {

// Left to itself, the compiler unrolls this recursion, and then no longer measures calls.
[[gnu::noinline]] std::int64_t recurse(std::int64_t n) {
    asm volatile("");
    return n < 2 ? n : recurse(n - 1) + recurse(n - 2);
}

}  // namespace

std::int64_t mandelbrot(Heap& /*heap*/) {
    std::int64_t total = 0;
    for (std::int64_t y = 0; y < kMandelbrotSide; ++y) {
        for (std::int64_t x = 0; x < kMandelbrotSide; ++x) {
            const double cr = static_cast<double>(x) * (2.0 / kMandelbrotSide) - 1.5;
            const double ci = static_cast<double>(y) * (2.0 / kMandelbrotSide) - 1.0;
            double zr = 0;
            double zi = 0;
            std::int64_t depth = 0;
            for (; depth < kMandelbrotDepth && zr * zr + zi * zi <= 4; ++depth) {
                const double next = zr * zr - zi * zi + cr;
                zi = 2 * zr * zi + ci;
                zr = next;
            }
            total += depth;
        }
    }
    return total;
}

std::int64_t sieve(Heap& heap) {
    std::uint8_t* const flags = heap.flags.data();
    std::int64_t count = 0;
    for (std::int64_t round = 1; round <= kSieveRounds; ++round) {
        for (std::int64_t n = 2; n <= kSieveLimit; ++n) {
            if (flags[n - 1] == round) continue;
            ++count;
            for (std::int64_t multiple = n + n; multiple <= kSieveLimit; multiple += n)
                flags[multiple - 1] = static_cast<std::uint8_t>(round);
        }
    }
    return count;
}

std::int64_t bodies(Heap& heap) {
    auto& body = heap.bodies;
    const std::int64_t count = heap.arrays[kX].length;
    for (std::int64_t step = 0; step < kBodySteps; ++step) {
        for (std::int64_t i = 0; i < count; ++i) {
            for (std::int64_t j = i + 1; j < count; ++j) {
                const double dx = body[kX][i] - body[kX][j];
                const double dy = body[kY][i] - body[kY][j];
                const double dz = body[kZ][i] - body[kZ][j];
                const double square = dx * dx + dy * dy + dz * dz;
                const double pull = 0.01 / (square * std::sqrt(square));
                const auto attract = [&](Column speed, double distance) {
                    body[speed][i] -= distance * body[kMass][j] * pull;
                    body[speed][j] += distance * body[kMass][i] * pull;
                };
                attract(kVx, dx);
                attract(kVy, dy);
                attract(kVz, dz);
            }
        }
    }
    return std::bit_cast<std::int64_t>(body[kVx][0]);
}

std::int64_t fibonacci(Heap& /*heap*/) { return recurse(kFibonacci); }

std::int64_t registerLoop(Heap& /*heap*/) {
    std::uint32_t sum = 0;
    for (std::uint32_t count = 0; count < kRegisterLoops; ++count) sum = ((sum + count) ^ 0x5555U) - (count & 7U);
    return static_cast<std::int32_t>(sum);
}

}  // namespace menagerie::native::bench
