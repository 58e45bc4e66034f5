#include "yazoo/objects/runs.hpp"

#include <algorithm>
#include <cstring>
#include <limits>
#include <span>
#include <type_traits>

// A second copy for processors with AVX2, chosen when the program is loaded.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define MENAGERIE_VECTORISED [[gnu::flatten, gnu::target_clones("avx2", "default")]]
#else
#define MENAGERIE_VECTORISED
#endif

namespace menagerie::yazoo {
namespace {

template <typename T>
std::span<T> numbersOf(const Run& run) {
    return {reinterpret_cast<T*>(run.data), run.count};
}

template <typename Use>
auto withNumbers(const Run& run, Use use) {
    switch (run.kind) {
        case Kind::Ubyte: return use(numbersOf<std::uint8_t>(run));
        case Kind::Sbyte: return use(numbersOf<std::int8_t>(run));
        case Kind::Ushort: return use(numbersOf<std::uint16_t>(run));
        case Kind::Sshort: return use(numbersOf<std::int16_t>(run));
        case Kind::Ulong: return use(numbersOf<std::uint64_t>(run));
        case Kind::Single: return use(numbersOf<float>(run));
        case Kind::Double: return use(numbersOf<double>(run));
        default: return use(numbersOf<std::int64_t>(run));
    }
}

/// Whether `holds(index)` for all. It looks at a block at a time, as a loop that may end early is not vectorised.
template <typename Test>
bool holdsForAll(std::size_t count, Test holds) {
    constexpr std::size_t kBlock = 256;
    for (std::size_t start = 0; start < count; start += kBlock) {
        std::uint64_t failures = 0;
        for (std::size_t index = start; index < std::min(count, start + kBlock); ++index)
            failures += holds(index) ? 0 : 1;
        if (failures != 0) return false;
    }
    return true;
}

template <typename To, typename From>
bool convertAll(std::span<To> target, std::span<From> source) {
    if constexpr (std::is_integral_v<To> || (std::is_same_v<To, float> && std::is_same_v<From, double>)) {
        // Comparing doubles is exact for all but the ends of the widest types, which this leaves out.
        const auto lowest = static_cast<double>(std::numeric_limits<To>::lowest());
        const auto highest =
            std::min(static_cast<double>(std::numeric_limits<To>::max()), std::is_integral_v<To> ? 0x1p62 : 0x1p127);
        const auto fitsTarget = [&](std::size_t index) {
            const auto number = static_cast<double>(source[index]);
            return (number >= lowest) & (number <= highest);
        };
        if (!holdsForAll(source.size(), fitsTarget)) return false;
    }
    using Between = std::conditional_t<std::is_integral_v<To>, To, double>;
    std::ranges::transform(source, target.begin(),
                           [](From number) { return static_cast<To>(static_cast<Between>(number)); });
    return true;
}

template <Ordering kWanted, typename T>
T better(T number, T best) {
    return (kWanted == kLess ? number < best : number > best) ? number : best;
}

template <Ordering kWanted, typename T>
Number bestOf(std::span<T> numbers) {
    T best = numbers[0];
    if constexpr (std::is_integral_v<T>) {
        for (const T number : numbers) best = better<kWanted>(number, best);
        return Number::ofInteger(best);
    } else {
        // A compiler may not reorder comparisons of reals, so the lanes are spelt out.
        using Lanes [[gnu::vector_size(32)]] = T;
        constexpr std::size_t kLanes = sizeof(Lanes) / sizeof(T);
        if (!holdsForAll(numbers.size(), [&](std::size_t index) { return !std::isnan(numbers[index]); }))
            return Number::ofReal(
                *std::find_if(numbers.rbegin(), numbers.rend(), [](T number) { return std::isnan(number); }));
        Lanes lanes = best - Lanes{};
        std::size_t done = 0;
        for (Lanes next; done + kLanes <= numbers.size(); done += kLanes) {
            std::memcpy(&next, &numbers[done], sizeof next);
            lanes = (kWanted == kLess ? next < lanes : next > lanes) ? next : lanes;
        }
        for (std::size_t lane = 0; lane < kLanes; ++lane) best = better<kWanted, T>(lanes[lane], best);
        for (const T number : numbers.subspan(done)) best = better<kWanted>(number, best);
        // The two zeros are equal, and the first is the one.
        return Number::ofReal(best == 0 ? *std::ranges::find(numbers, T{0}) : best);
    }
}

}  // namespace

MENAGERIE_VECTORISED void fillRun(const Run& run) {
    const auto fill = [&]<typename Bits>(Bits bits) {
        std::byte* const data = run.data;
        const std::size_t count = run.count;
        std::memcpy(&bits, data, sizeof bits);
        for (std::size_t index = 0; index < count; ++index) std::memcpy(data + index * sizeof bits, &bits, sizeof bits);
    };
    switch (scalarBytes(run.kind)) {
        case 1: return fill(std::uint8_t{});
        case 2: return fill(std::uint16_t{});
        case 4: return fill(std::uint32_t{});
        default: return fill(std::uint64_t{});
    }
}

bool convertRun(const Run& target, Kind kind, const std::byte* source) {
    return withNumbers(target, [&](auto to) {
        return withNumbers({kind, const_cast<std::byte*>(source), target.count},
                           [&](auto from) { return convertAll(to, from); });
    });
}

MENAGERIE_VECTORISED bool runsAreEqual(const Run& left, const Run& right) {
    return withNumbers(left, [&]<typename T>(std::span<T> first) {
        const std::span<T> second = numbersOf<T>(right);
        if (second.size() == 1)
            return holdsForAll(first.size(), [&](std::size_t index) { return first[index] == second[0]; });
        if constexpr (std::is_integral_v<T>) return std::ranges::equal(first, second);
        return holdsForAll(first.size(), [&](std::size_t index) { return first[index] == second[index]; });
    });
}

MENAGERIE_VECTORISED WideInteger sumOfIntegers(const Run& run) {
    return withNumbers(run, []<typename T>(std::span<T> numbers) -> WideInteger {
        if constexpr (std::is_integral_v<T>) {
            // Made positive and added in halves, neither of which can overflow in a run that a variable can hold.
            constexpr std::uint64_t kBias = std::is_signed_v<T> ? std::uint64_t{1} << 63 : 0;
            std::uint64_t low = 0;
            std::uint64_t high = 0;
            for (const T number : numbers) {
                const std::uint64_t bits = static_cast<std::uint64_t>(number) + kBias;
                low += bits & UINT32_MAX;
                high += bits >> 32;
            }
            return (WideInteger{high} << 32) + low - WideInteger{kBias} * numbers.size();
        }
        return 0;
    });
}

double addReals(double total, const Run& run) {
    if (run.kind == Kind::Single) {
        for (const float number : numbersOf<float>(run)) total += number;
    } else {
        for (const double number : numbersOf<double>(run)) total += number;
    }
    return total;
}

MENAGERIE_VECTORISED Number extremeOf(const Run& run, Ordering wanted) {
    return withNumbers(
        run, [&](auto numbers) { return wanted == kLess ? bestOf<kLess>(numbers) : bestOf<kGreater>(numbers); });
}

}  // namespace menagerie::yazoo
