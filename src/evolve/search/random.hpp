#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>

#include "beast/machine.hpp"

namespace menagerie::evolve {

/// Random choices that are the same on every platform, which the standard distributions are not. C++ leaves the order
/// of a call's arguments open, so no expression may draw twice.
class Random {
public:
    /// Each list of keys has a stream of its own, so work can be shared among threads in any way.
    explicit Random(std::initializer_list<std::uint64_t> keys) {
        for (const std::uint64_t key : keys) source_.counter = beast::RandomSource::scramble(source_.counter + key + 1);
    }

    std::size_t below(std::size_t limit) { return (std::uint64_t{bits()} * limit) >> 32; }
    std::int32_t between(std::int32_t least, std::int32_t most) {
        return least + static_cast<std::int32_t>(below(static_cast<std::size_t>(most - least) + 1));
    }
    /// From 0 up to, but not including, 1.
    double fraction() { return bits() * 0x1p-32; }
    bool chance(double probability) { return fraction() < probability; }
    auto among(const auto& choices) { return choices[below(std::size(choices))]; }

    template <typename T>
    struct Weighted {
        T choice;
        double weight;
    };
    template <typename T>
    T weighted(std::initializer_list<Weighted<T>> choices) {
        double total = 0;
        for (const auto& one : choices) total += one.weight;
        double left = fraction() * total;
        for (const auto& one : choices) {
            if (left < one.weight) return one.choice;
            left -= one.weight;
        }
        return choices.begin()->choice;
    }

private:
    std::uint32_t bits() { return static_cast<std::uint32_t>(source_.next()); }

    beast::RandomSource source_;
};

}  // namespace menagerie::evolve
