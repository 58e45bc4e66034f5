#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "native/builder.hpp"

/// Small programs, each as the IR that a naive front end would write and as plain C++.
namespace menagerie::native::bench {

inline constexpr std::int64_t kMandelbrotSide = 700;
inline constexpr std::int64_t kMandelbrotDepth = 100;
inline constexpr std::int64_t kSieveLimit = 100'000;
inline constexpr std::int64_t kSieveRounds = 200;
inline constexpr std::int64_t kBodies = 5;
inline constexpr std::int64_t kBodySteps = 500'000;
inline constexpr std::int64_t kFibonacci = 35;
inline constexpr std::int32_t kRegisterLoops = 30'000'000;

/// The columns of the bodies.
enum Column : std::uint8_t { kX, kY, kZ, kVx, kVy, kVz, kMass, kColumnCount };

/// A script's memory: its variables, and the arrays that some of them point to.
struct Heap {
    struct Array {
        const void* shape;
        std::int64_t length;
        void* elements;
    };

    Heap();

    std::array<std::int64_t, 256> variables{};
    std::array<const Array*, kColumnCount + 1> arrayVariables{};
    std::array<Array, kColumnCount + 1> arrays{};
    std::array<std::array<double, kBodies>, kColumnCount> bodies{};
    std::vector<std::uint8_t> flags;
    std::uint8_t stop = 0;
};

void writeMandelbrot(Builder& builder, Heap& heap);
void writeSieve(Builder& builder, Heap& heap);
void writeBodies(Builder& builder, Heap& heap);
void writeFibonacci(Builder& builder, Heap& heap);
void writeRegisterLoop(Builder& builder, Heap& heap);
/// Loops, branches and cold calls over hundreds of variables, until the function has `size` instructions.
void writeLongScript(Builder& builder, Heap& heap, std::size_t size);

std::int64_t mandelbrot(Heap& heap);
std::int64_t sieve(Heap& heap);
std::int64_t bodies(Heap& heap);
std::int64_t fibonacci(Heap& heap);
std::int64_t registerLoop(Heap& heap);

}  // namespace menagerie::native::bench
