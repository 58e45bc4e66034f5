#include "common/target.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>

#include "common/time_limit.hpp"
#include "support/diagnostic.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t largestSize);

namespace menagerie::fuzz {
namespace {

std::string_view viewOf(const std::uint8_t* data, std::size_t size) {
    return {reinterpret_cast<const char*>(data), size};
}

std::size_t store(std::string_view bytes, std::uint8_t* data, std::size_t largestSize) {
    return bytes.copy(reinterpret_cast<char*>(data), largestSize);
}

}  // namespace

void found(std::string_view complaint) {
    fmt::print(stderr, "FINDING: {}\n", complaint);
    std::abort();
}

void requireSame(std::string_view what, std::string_view expected, std::string_view actual) {
    if (expected == actual) return;
    constexpr std::size_t kContext = 200;
    const std::size_t same = std::ranges::mismatch(expected, actual).in1 - expected.begin();
    const auto excerpt = [&](std::string_view text) {
        return printable(text.substr(same - std::min(same, kContext), 2 * kContext));
    };
    found(fmt::format("{}\nexpected: {}\n  actual: {}", what, excerpt(expected), excerpt(actual)));
}

std::string mutateBytes(std::string bytes, std::size_t largestSize) {
    const std::size_t size = std::min(bytes.size(), largestSize);
    bytes.resize(largestSize);
    bytes.resize(LLVMFuzzerMutate(reinterpret_cast<std::uint8_t*>(bytes.data()), size, largestSize));
    return bytes;
}

// NOLINTBEGIN(readability-identifier-naming): libFuzzer's names.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const TimeLimit limit;
    test(viewOf(data, size));
    return 0;
}

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t largestSize,
                                               unsigned seed) {
    Random random(seed);
    if (below(2, random) == 0) return LLVMFuzzerMutate(data, size, largestSize);
    return store(mutate(viewOf(data, size), random), data, largestSize);
}

extern "C" std::size_t LLVMFuzzerCustomCrossOver(const std::uint8_t* input, std::size_t inputSize,
                                                 const std::uint8_t* donor, std::size_t donorSize, std::uint8_t* result,
                                                 std::size_t largestSize, unsigned seed) {
    Random random(seed);
    return store(cross(viewOf(input, inputSize), viewOf(donor, donorSize), random), result, largestSize);
}
// NOLINTEND(readability-identifier-naming)

}  // namespace menagerie::fuzz
