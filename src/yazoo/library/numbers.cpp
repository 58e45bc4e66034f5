#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

#include "yazoo/library/library_call.hpp"
#include "yazoo/library/quick_function.hpp"
#include "yazoo/objects/walk.hpp"

namespace menagerie::yazoo {
namespace {

using Unary = double (*)(double);
using Binary = double (*)(double, double);
using enum DirectCall::Scalar;

template <typename Function>
DirectCall pureCall(Function* function, std::size_t parameters, DirectCall::Scalar type) {
    return {.function = reinterpret_cast<const void*>(function),
            .parameters = std::vector(parameters, type),
            .result = type,
            .isPure = true};
}

template <Unary kFunction>
Value applyToReal(LibraryCall& call) {
    return Value::ofReal(kFunction(call.real(0)));
}

template <Unary kFunction>
constexpr LibraryEntry realFunction(std::string_view usage, std::string_view summary) {
    return quickFunction<applyToReal<kFunction>>(usage, summary, 1, 1, [] { return pureCall(kFunction, 1, Double); });
}

Value arcTangent(LibraryCall& call) {
    const double y = call.real(0);
    return Value::ofReal(std::atan2(y, call.real(1)));
}

Value roundTo(LibraryCall& call) {
    constexpr std::int64_t kMostPlaces = 308;
    constexpr double kHasNoFraction = 0x1p52;
    const double number = call.real(0);
    const std::int64_t places = call.size() > 1 ? std::clamp(call.integer(1), -kMostPlaces, kMostPlaces) : 0;
    constexpr std::array kPowers{1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9};
    const double scale =
        std::abs(places) < std::ssize(kPowers) ? kPowers[std::abs(places)] : std::pow(10, std::abs(places));
    if (places < 0) return Value::ofReal(std::round(number / scale) * scale);
    return Value::ofReal(std::abs(number * scale) < kHasNoFraction ? std::round(number * scale) / scale : number);
}

// Bits

/// An slong or a ulong; anything else is truncated first.
std::int64_t bitsOf(const LibraryCall& call, std::size_t index) {
    const Number number = numberOf(call.arguments[index], index);
    if (number.isInteger) return static_cast<std::int64_t>(number.integer);
    if (number.real >= -0x1p63 && number.real < 0x1p64)
        return static_cast<std::int64_t>(static_cast<WideInteger>(number.real));
    fail(ErrorCode::NumberOutOfRange, fmt::format("argument {} {} does not fit 64 bits", index + 1, subject(index)));
}

template <typename Operation>
std::int64_t combineBits(std::int64_t left, std::int64_t right) {
    return Operation{}(left, right);
}

std::int64_t invertBits(std::int64_t bits) { return ~bits; }

std::int64_t shiftLeft(std::int64_t number, std::int64_t places) {
    constexpr std::int64_t kWidth = 64;
    const auto bits = static_cast<std::uint64_t>(number);
    if (places <= -kWidth || places >= kWidth) return 0;
    return static_cast<std::int64_t>(places < 0 ? bits >> -places : bits << places);
}

std::int64_t shiftRight(std::int64_t number, std::int64_t places) {
    return places == INT64_MIN ? 0 : shiftLeft(number, -places);
}

template <std::int64_t (*kFunction)(std::int64_t, std::int64_t)>
Value applyToBits(LibraryCall& call) {
    const std::int64_t left = bitsOf(call, 0);
    return Value::ofInteger(kFunction(left, bitsOf(call, 1)));
}

template <std::int64_t (*kFunction)(std::int64_t, std::int64_t)>
constexpr LibraryEntry bitFunction(std::string_view usage, std::string_view summary) {
    return quickFunction<applyToBits<kFunction>>(usage, summary, 2, 2, [] { return pureCall(kFunction, 2, Int64); });
}

Value invert(LibraryCall& call) { return Value::ofInteger(invertBits(bitsOf(call, 0))); }

// Many numbers

/// Visits every run of numbers in every argument, and returns how many numbers there are.
template <typename Visit>
std::uint64_t forEachRun(const LibraryCall& call, Visit visit) {
    constexpr std::uint32_t kShortArray = 1 << 16;
    std::uint64_t count = 0;
    for (std::size_t index = 0; index < call.size(); ++index) {
        const Value& argument = call.arguments[index];
        const auto take = [&](const Span& run) {
            if (!isNumeric(run.variable->kind)) {
                fail(ErrorCode::NotNumeric,
                     fmt::format("argument {} {} holds {}", index + 1, subject(index), describe(run.variable->type())));
            }
            visit(runOf(run));
            count += run.count;
        };
        if (argument.kind != Kind::Composite && argument.form != Form::Range) {
            if (!isNumeric(argument.kind)) static_cast<void>(numberOf(argument, index));
            visit(Run{argument.kind, argument.address, 1});
            ++count;
            continue;
        }
        const Span all = scalarsOf(argument.span()).value_or(argument.span());
        if (all.variable->kind != Kind::Composite && all.count > 0 && all.count <= kShortArray) {
            take(all);
            continue;
        }
        LeafWalk walk(call.space, all);
        while (const std::optional<Span> run = walk.next()) take(*run);
    }
    return count;
}

[[noreturn]] void failWithoutNumbers() { fail(ErrorCode::ArgumentOutOfRange, "the arguments hold no numbers"); }

/// The result is a double if any number is, so that its type does not depend on which one wins.
template <Ordering kWanted>
Value extreme(LibraryCall& call) {
    std::optional<Number> best;
    bool anyReal = false;
    forEachRun(call, [&](const Run& run) {
        const Number number = run.count == 1 ? loadNumber(run.kind, run.data) : extremeOf(run, kWanted);
        anyReal = anyReal || !number.isInteger;
        if (!best || compare(number, *best) == kWanted || std::isnan(number.real)) best = number;
    });
    if (!best) failWithoutNumbers();
    return anyReal ? Value::ofReal(best->toReal()) : valueOf(*best);
}

template <Ordering kWanted>
constexpr LibraryEntry extremeFunction(std::string_view usage, std::string_view summary) {
    LibraryEntry entry = quickFunction<extreme<kWanted>, Ranges::Bare>(usage, summary, 1, LibraryEntry::kAny);
    entry.picks = kWanted;
    return entry;
}

/// Integers are added exactly, and apart from the rest.
struct Total {
    explicit Total(const LibraryCall& call) {
        count = forEachRun(call, [this](const Run& run) {
            if (isInteger(run.kind)) {
                exact += sumOfIntegers(run);
            } else {
                real = addReals(real, run);
                anyReal = true;
            }
        });
    }
    [[nodiscard]] double toReal() const { return static_cast<double>(exact) + real; }

    WideInteger exact = 0;
    double real = 0;
    bool anyReal = false;
    std::uint64_t count = 0;
};

Value sum(LibraryCall& call) {
    const Total total(call);
    const Number exact = Number::ofInteger(total.exact);
    return !total.anyReal && exact.isSlong() ? valueOf(exact) : Value::ofReal(total.toReal());
}

Value mean(LibraryCall& call) {
    const Total total(call);
    if (total.count == 0) failWithoutNumbers();
    return Value::ofReal(total.toReal() / static_cast<double>(total.count));
}

constexpr auto kNumberEntries = std::to_array<LibraryEntry>({
    realFunction<::sqrt>("sqrt(x)", "The square root."),
    realFunction<::exp>("exp(x)", "e to the power of x."),
    quickFunction<arcTangent>("atan2(y, x)", "The angle of the point (x, y), from -pi to pi.", 2, 2,
                              [] { return pureCall(Binary{::atan2}, 2, Double); }),
    quickFunction<roundTo>("round(x [, places])",
                           "The nearest whole number, or the nearest with that many decimals. Halves go away from 0.",
                           1, 2, [] { return pureCall(Unary{::round}, 1, Double); }),
    extremeFunction<kLess>("min(values...)", "The least of all the numbers, in arrays and sets too."),
    extremeFunction<kGreater>("max(values...)", "The greatest of all the numbers, in arrays and sets too."),
    quickFunction<sum, Ranges::Bare>("sum(values...)", "The sum of all the numbers, in arrays and sets too.", 0,
                                     LibraryEntry::kAny),
    quickFunction<mean, Ranges::Bare>("mean(values...)", "The average of all the numbers, in arrays and sets too.", 1,
                                      LibraryEntry::kAny),
    bitFunction<combineBits<std::bit_and<>>>("bit_and(a, b)", "The bits that are set in both."),
    bitFunction<combineBits<std::bit_or<>>>("bit_or(a, b)", "The bits that are set in either."),
    bitFunction<combineBits<std::bit_xor<>>>("bit_xor(a, b)", "The bits that are set in just one."),
    quickFunction<invert>("bit_not(a)", "All 64 bits, inverted.", 1, 1, [] { return pureCall(invertBits, 1, Int64); }),
    bitFunction<shiftLeft>("shift_left(a, places)", "The 64 bits moved up; zeros come in."),
    bitFunction<shiftRight>("shift_right(a, places)", "The 64 bits moved down; zeros come in."),
});

}  // namespace

LibraryEntries numberEntries() { return kNumberEntries; }

}  // namespace menagerie::yazoo
