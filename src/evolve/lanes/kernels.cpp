#include "evolve/lanes/kernels.hpp"

#include <algorithm>
#include <vector>

// Highway includes this file once for each instruction set that is left here.
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4 | HWY_AVX3_DL | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "evolve/lanes/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace menagerie::evolve::HWY_NAMESPACE {

namespace simd = hwy::HWY_NAMESPACE;
using outline::Kind;

constexpr simd::CappedTag<std::int32_t, kLanes> kWords;
constexpr simd::RebindToFloat<decltype(kWords)> kReals;
constexpr std::size_t kWidth = simd::MaxLanes(kWords);
using Words = simd::Vec<decltype(kWords)>;
using Reals = simd::Vec<decltype(kReals)>;
using Mask = simd::Mask<decltype(kWords)>;

HWY_INLINE Words all(std::int32_t word) { return Set(kWords, word); }
HWY_INLINE Mask noLanes() { return FirstN(kWords, 0); }
HWY_INLINE bool isEmpty(Mask mask) { return AllFalse(kWords, mask); }
HWY_INLINE Words oneIf(Mask mask) { return IfThenElseZero(mask, all(1)); }
HWY_INLINE Reals realOf(Words words) { return ConvertTo(kReals, words); }

/// Runs the steps on as many lanes as one vector holds.
class Part {
public:
    Part(Row* rows, const LaneList* lists, std::size_t firstLane, std::int32_t fuel)
        : fuel_(all(fuel)), rows_(rows), lists_(lists), firstLane_(firstLane) {}

    HWY_INLINE bool run(std::span<const LaneStep> steps) {
        for (const LaneStep* next = steps.data(); next != steps.data() + steps.size();) {
            const LaneStep& step = *next++;
            const Words first = row(step.operands[0]);
            const Words second = row(step.operands[1]);
            const auto give = [&](Words words) HWY_ATTR { put(step.result, words); };
            const auto jumpIf = [&](bool condition) { next = condition ? steps.data() + step.target : next; };
            switch (step.kind) {
                case Kind::Length: give(load(*lists_[step.target].length)); break;
                case Kind::Item: give(item(lists_[step.target], first)); break;
                case Kind::ItemFromEnd:
                    give(item(lists_[step.target], load(*lists_[step.target].length) - first - all(1)));
                    break;
                case Kind::Absolute: give(Max(first, Neg(first))); break;
                case Kind::Add: give(first + second); break;
                case Kind::Subtract: give(first - second); break;
                case Kind::Multiply: give(first * second); break;
                case Kind::Divide: give(quotient(first, second)); break;
                case Kind::Remainder:
                    give(IfThenZeroElse(second == all(0), first - quotient(first, second) * second));
                    break;
                case Kind::Minimum: give(Min(first, second)); break;
                case Kind::Maximum: give(Max(first, second)); break;
                case Kind::Less: give(oneIf(first < second)); break;
                case Kind::LessOrEqual: give(oneIf(Not(second < first))); break;
                case Kind::Equal: give(oneIf(first == second)); break;
                case Kind::NotEqual: give(oneIf(first != second)); break;
                case Kind::And: give(And(first, second)); break;
                case Kind::Or: give(Or(first, second)); break;
                case Kind::Xor: give(Xor(first, second)); break;
                case Kind::Choose: give(IfThenElse(first != all(0), second, row(step.operands[2]))); break;

                case Kind::Set: give(IfThenElse(active_, first, row(step.result))); break;
                case Kind::Store: {
                    const LaneList& list = lists_[step.target];
                    write(list, first, second, And(active_, isWithin(list, first)));
                    break;
                }
                case Kind::Append:
                    if (!append(lists_[step.target], first)) return false;
                    break;
                case Kind::Resize:
                    if (!resize(lists_[step.target], first)) return false;
                    break;

                case Kind::If:
                    park(step, And(active_, first == all(0)));
                    active_ = And(active_, first != all(0));
                    jumpIf(isEmpty(active_));
                    break;
                case Kind::Else: {
                    const Mask waiting = parked(step);
                    park(step, active_);
                    active_ = waiting;
                    jumpIf(isEmpty(active_));
                    break;
                }
                case Kind::End: active_ = Or(active_, parked(step)); break;
                case Kind::While:
                    jumpIf(loopsOn(step, first != all(0), kFuelOfWhile) != step.isEntry);
                    if (isOutOfFuel()) return false;
                    break;
                case Kind::CountBelow:
                case Kind::CountThrough:
                    if (step.isEntry && !startCounting(step, first, second)) return false;
                    jumpIf(loopsOn(step, count(step), 1) != step.isEntry);
                    if (isOutOfFuel()) return false;
                    break;
                case Kind::Break:
                    park(step, Or(active_, parked(step)));
                    active_ = noLanes();
                    break;
                case Kind::Stop: active_ = noLanes(); break;
                default: __builtin_unreachable();
            }
        }
        return true;
    }

private:
    [[nodiscard]] HWY_INLINE Words load(const Row& from) const { return Load(kWords, from.data() + firstLane_); }
    HWY_INLINE void store(Row& to, Words words) const { Store(words, kWords, to.data() + firstLane_); }
    [[nodiscard]] HWY_INLINE Words row(std::uint32_t index) const { return load(rows_[index]); }
    HWY_INLINE void put(std::uint32_t index, Words words) const { store(rows_[index], words); }
    [[nodiscard]] HWY_INLINE Mask parked(const LaneStep& step) const { return MaskFromVec(row(step.result)); }
    HWY_INLINE void park(const LaneStep& step, Mask mask) const { put(step.result, VecFromMask(kWords, mask)); }
    [[nodiscard]] HWY_INLINE bool isOutOfFuel() const { return !isEmpty(fuel_ < all(0)); }

    /// Lets the lanes that meet the condition make another pass. If there are none, all that have left go on.
    HWY_INLINE bool loopsOn(const LaneStep& step, Mask condition, std::int32_t cost) {
        const Mask left = Or(step.isEntry ? noLanes() : parked(step), AndNot(condition, active_));
        active_ = And(active_, condition);
        if (isEmpty(active_)) {
            active_ = left;
            return false;
        }
        park(step, left);
        fuel_ = fuel_ - IfThenElseZero(active_, all(cost));
        return true;
    }

    /// Returns false for a loop that is sure to run out of fuel, which saves running it.
    [[nodiscard]] HWY_INLINE bool startCounting(const LaneStep& step, Words first, Words limit) const {
        const Words stride = Max(row(step.operands[2]), all(1));
        put(step.result + LaneStep::kCounter, first - stride);
        put(step.result + LaneStep::kLimit, limit);
        put(step.result + LaneStep::kStride, stride);
        const auto isTooFar = realOf(limit) - realOf(first) > realOf(fuel_ + all(1)) * realOf(stride);
        return step.mayLeave || isEmpty(And(active_, RebindMask(kWords, isTooFar)));
    }

    /// The counter advances in all lanes, active or not, so that lanes which began alike read whole rows of a list.
    [[nodiscard]] HWY_INLINE Mask count(const LaneStep& step) const {
        const Words counter = row(step.result + LaneStep::kCounter) + row(step.result + LaneStep::kStride);
        const Words limit = row(step.result + LaneStep::kLimit);
        put(step.result + LaneStep::kCounter, counter);
        return step.kind == Kind::CountBelow ? counter < limit : Not(limit < counter);
    }

    /// No instruction divides integers in lanes, but doubles hold every 32-bit quotient exactly enough.
    static HWY_INLINE Words quotient(Words dividend, Words divisor) {
        constexpr simd::CappedTag<double, kWidth> kDoubles;
        constexpr simd::Rebind<std::int32_t, decltype(kDoubles)> kNarrow;
        const Mask isSpecial = Or(divisor == all(0), divisor == all(-1));
        Row above;
        Row below;
        Store(dividend, kWords, above.data());
        Store(IfThenElse(isSpecial, all(1), divisor), kWords, below.data());
        for (std::size_t lane = 0; lane < kWidth; lane += Lanes(kDoubles)) {
            const auto exact = PromoteTo(kDoubles, Load(kNarrow, above.data() + lane)) /
                               PromoteTo(kDoubles, Load(kNarrow, below.data() + lane));
            Store(DemoteTo(kNarrow, exact), kNarrow, above.data() + lane);
        }
        return IfThenElse(isSpecial, dividend * divisor, Load(kWords, above.data()));
    }

    [[nodiscard]] HWY_INLINE Mask isWithin(const LaneList& list, Words index) const {
        return AndNot(index < all(0), index < load(*list.length));
    }
    [[nodiscard]] HWY_INLINE Words placesOf(Words index) const {
        return index * all(kLanes) + Iota(kWords, static_cast<std::int32_t>(firstLane_));
    }

    [[nodiscard]] HWY_INLINE Words item(const LaneList& list, Words index) const {
        const Mask found = isWithin(list, index);
        if (isEmpty(found)) return all(0);
        const std::int32_t shared = GetLane(index);
        if (AllTrue(kWords, index == all(shared))) return IfThenElseZero(found, load(list.items[shared]));
        return IfThenElseZero(found, GatherIndex(kWords, list.items->data(), placesOf(IfThenElseZero(found, index))));
    }

    HWY_INLINE void write(const LaneList& list, Words index, Words words, Mask chosen) const {
        if (isEmpty(chosen)) return;
        Row indices;
        Store(index, kWords, indices.data());
        const std::int32_t shared = indices[FindKnownFirstTrue(kWords, chosen)];
        if (isEmpty(And(chosen, index != all(shared)))) {
            store(list.items[shared], IfThenElse(chosen, words, load(list.items[shared])));
        } else {
            ScatterIndex(words, kWords, list.items->data(), placesOf(IfThenElse(chosen, index, all(list.capacity))));
        }
    }

    [[nodiscard]] HWY_INLINE bool append(const LaneList& list, Words words) const {
        const Words length = load(*list.length);
        if (!isEmpty(And(active_, length == all(list.capacity)))) return false;
        write(list, length, words, active_);
        store(*list.length, length + oneIf(active_));
        return true;
    }

    [[nodiscard]] HWY_INLINE bool resize(const LaneList& list, Words wanted) const {
        if (!isEmpty(And(active_, Or(wanted < all(0), all(list.capacity) < wanted)))) return false;
        Words index = load(*list.length);
        store(*list.length, IfThenElse(active_, wanted, index));
        for (; !isEmpty(And(active_, index < wanted)); index = index + all(1))
            write(list, index, all(0), And(active_, index < wanted));
        return true;
    }

    Words fuel_;
    Mask active_ = Not(noLanes());
    Row* rows_;
    const LaneList* lists_;
    std::size_t firstLane_;
};

bool run(std::span<const LaneStep> steps, Row* rows, const LaneList* lists, std::int32_t fuel) {
    for (std::size_t lane = 0; lane < kLanes; lane += kWidth) {
        if (!Part(rows, lists, lane, fuel).run(steps)) return false;
    }
    return true;
}

/// A float may round two large numbers to the same, so any difference counts as at least 1.
HWY_INLINE Reals distanceOf(Words found, Words expected) {
    return Max(Abs(realOf(found) - realOf(expected)), realOf(oneIf(found != expected)));
}

void compareNumbers(const Row& found, const Row& expected, ErrorRow& distance) {
    for (std::size_t lane = 0; lane < kLanes; lane += kWidth) {
        const Reals apart = distanceOf(Load(kWords, found.data() + lane), Load(kWords, expected.data() + lane));
        Store(apart, kReals, distance.data() + lane);
    }
}

void compareLists(const ListRows& found, const ListRows& expected, ErrorRow& places, ErrorRow& distance) {
    // No wrong item is worse than a missing one, or programs would do best to give none.
    const Reals worst = Set(kReals, 1e4F);
    for (std::size_t lane = 0; lane < kLanes; lane += kWidth) {
        const Words foundLength = Load(kWords, found.length.data() + lane);
        const Words expectedLength = Load(kWords, expected.length.data() + lane);
        const Words shared = Min(foundLength, expectedLength);
        Words wrong = Max(foundLength, expectedLength) - shared;
        Reals apart = realOf(wrong) * (worst + worst);
        for (std::int32_t index = 0; !isEmpty(all(index) < shared); ++index) {
            const Words right = Load(kWords, expected.items[index].data() + lane);
            const Words item = IfThenElse(all(index) < shared, Load(kWords, found.items[index].data() + lane), right);
            wrong = wrong + oneIf(item != right);
            apart = apart + Min(distanceOf(item, right), worst);
        }
        Store(realOf(wrong), kReals, places.data() + lane);
        Store(apart, kReals, distance.data() + lane);
    }
}

}  // namespace menagerie::evolve::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace menagerie::evolve {

// Highway's own dispatch is in its shared library, and merely loading that calibrates a timer for some 5 ms, which
// would be most of the start-up of every script. So the processor is asked here.
std::span<const Kernels> availableKernels() {
    static const std::vector<Kernels> kAvailable = [] {
        std::vector<Kernels> kernels;
#if HWY_TARGETS & HWY_AVX2
        const bool hasAvx2 =
            __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma");
#if HWY_TARGETS & HWY_AVX3
        if (hasAvx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
            __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw")) {
            kernels.push_back({"AVX-512", N_AVX3::run, N_AVX3::compareNumbers, N_AVX3::compareLists});
        }
#endif
        if (hasAvx2) kernels.push_back({"AVX2", N_AVX2::run, N_AVX2::compareNumbers, N_AVX2::compareLists});
#endif
        kernels.push_back({"baseline", HWY_STATIC_DISPATCH(run), HWY_STATIC_DISPATCH(compareNumbers),
                           HWY_STATIC_DISPATCH(compareLists)});
        return kernels;
    }();
    return kAvailable;
}

}  // namespace menagerie::evolve
#endif
