#include "exporter/knowledge.hpp"

#include <bit>
#include <set>
#include <tuple>

namespace menagerie::exporter {
namespace {

constexpr int kDeepestConclusion = 6;
constexpr std::size_t kMostOrderings = 16;
constexpr Range kTruths{0, 1};

bool joinMaps(std::shared_ptr<RunMap>& mine, const std::shared_ptr<RunMap>& other, auto combine) {
    if (mine == other) return false;
    RunMap joined = *mine;
    other->forEach({}, [&](Range run, std::int32_t theirs) {
        mine->forEach(run, [&](Range part, std::int32_t ours) {
            if (ours != theirs) joined.set(part, combine(ours, theirs));
        });
    });
    if (joined == *mine) return false;
    mine = std::make_shared<RunMap>(std::move(joined));
    return true;
}

Range widen(Range old, Range wider, std::span<const std::int64_t> thresholds) {
    if (thresholds.empty()) return wider;
    if (wider.low < old.low) wider.low = *std::prev(std::ranges::upper_bound(thresholds, wider.low));
    if (wider.high > old.high) wider.high = *std::ranges::lower_bound(thresholds, wider.high);
    return wider;
}

Range truth(bool certain, bool impossible) { return {certain ? 1 : 0, impossible ? 0 : 1}; }

Range rangeOfShift(Op op, Range word, Range count) {
    if (!count.isSingle()) return {};
    const auto places = static_cast<int>(count.low & 31);
    if (places == 0) return word;
    if (op == Op::ShiftLeft) {
        const Range shifted{word.low * (std::int64_t{1} << places), word.high * (std::int64_t{1} << places)};
        return shifted.fits() ? shifted : Range{};
    }
    return word.low >= 0 ? Range{word.low >> places, word.high >> places} : Range{0, UINT32_MAX >> places};
}

Range rangeOf(Op op, Range left, Range right) {
    if (left.isSingle() && right.isSingle()) {
        const auto word = [](Range range) { return constant(static_cast<std::int32_t>(range.low)); };
        return only(make(op, {word(left), word(right)})->number);
    }
    if (op == Op::Xor && right == only(-1)) return right - left;
    const bool areNatural = left.low >= 0 && right.low >= 0;
    switch (op) {
        case Op::Add: return (left + right).wrapped();
        case Op::Subtract: return (left - right).wrapped();
        case Op::Multiply: return (left * right).fits() ? left * right : Range{};
        case Op::Divide: return right.low >= 0 ? left | only(0) : (left * Range{-1, 1}).wrapped();
        case Op::And:
            if (left.low < 0 && right.low < 0) return {};
            return {0, std::min(left.low < 0 ? kGreatest : left.high, right.low < 0 ? kGreatest : right.high)};
        case Op::Or:
        case Op::Xor:
            if (!areNatural) return {};
            return {0, (std::int64_t{1} << std::bit_width(static_cast<std::uint64_t>(left.high | right.high))) - 1};
        case Op::ShiftLeft:
        case Op::ShiftRight: return rangeOfShift(op, left, right);
        case Op::Remainder: {
            const std::int64_t bound = std::max({-right.low, right.high, std::int64_t{1}}) - 1;
            return (left | only(0)) & Range{-bound, bound};
        }
        case Op::Minimum: return {std::min(left.low, right.low), std::min(left.high, right.high)};
        case Op::Maximum: return {std::max(left.low, right.low), std::max(left.high, right.high)};
        case Op::Greater: return truth(left.low > right.high, left.high <= right.low);
        case Op::Equal: return truth(left.isSingle() && left == right, (left & right).isEmpty());
        default: return {};
    }
}

bool isSameWord(const Value& left, const Value& right) {
    return left.symbol == right.symbol && left.offset == right.offset;
}

using Positions = std::set<std::pair<std::size_t, std::size_t>>;

/// The pairs of variables that the orderings are about.
Positions orderedPositions(const Knowledge& knowledge) {
    Positions pairs;
    const std::vector<Value>& values = knowledge.values;
    for (const Ordering& ordering : knowledge.orderings) {
        for (std::size_t lesser = 0; lesser < values.size(); ++lesser) {
            if (!isSameWord(values[lesser], ordering.lesser)) continue;
            for (std::size_t greater = 0; greater < values.size() && pairs.size() < kMostOrderings; ++greater) {
                if (isSameWord(values[greater], ordering.greater)) pairs.emplace(lesser, greater);
            }
        }
    }
    return pairs;
}

}  // namespace

bool Knowledge::isLess(const Value& left, const Value& right) const {
    return left.range.high < right.range.low || std::ranges::any_of(orderings, [&](const Ordering& ordering) {
               return isSameWord(ordering.lesser, left) && isSameWord(ordering.greater, right);
           });
}

bool Knowledge::join(const Knowledge& other, std::span<const std::int64_t> thresholds) {
    bool changed = joinMaps(kinds, other.kinds, std::bit_or{});
    changed = joinMaps(strings, other.strings, [](auto...) { return kUnknownString; }) || changed;

    Positions ordered = orderedPositions(*this);
    ordered.merge(orderedPositions(other));
    std::erase_if(ordered, [&](const auto& pair) {
        if (!isLess(values[pair.first], values[pair.second])) return true;
        const bool isLost = !other.isLess(other.values[pair.first], other.values[pair.second]);
        changed = changed || isLost;
        return isLost;
    });

    // Variables keep step if they do so on both ways, at the same distance. The first of them lends its number.
    std::map<std::tuple<std::int32_t, std::int32_t, std::uint32_t>, std::pair<std::int32_t, std::uint32_t>> groups;
    groups[{0, 0, 0}] = {0, 0};
    for (std::size_t position = 0; position < values.size(); ++position) {
        Value& mine = values[position];
        const Value& theirs = other.values[position];
        const std::tuple key{mine.symbol, theirs.symbol, mine.offset - theirs.offset};
        const auto [symbol, base] = groups.try_emplace(key, position + 1, mine.offset).first->second;
        const Value joined{widen(mine.range, mine.range | theirs.range, thresholds), symbol, mine.offset - base,
                           mine.aim == theirs.aim ? mine.aim : kNoAim};
        changed = changed || joined != mine;
        mine = joined;
    }
    orderings.clear();
    for (const auto& [lesser, greater] : ordered) orderings.push_back({values[lesser], values[greater]});
    return changed;
}

Value Reasoner::unknown(Range range) {
    if (range.isSingle()) return {range, 0, static_cast<std::uint32_t>(range.low)};
    return {range, ++lastSymbol_};
}

Range Reasoner::boundByOrder(Op op, const Value& left, const Value& right) const {
    const auto atLeast = [](std::int64_t least, Range exact) {
        return exact.fits() && exact.high >= least ? Range{least, kGreatest} : Range{};
    };
    if (op == Op::Subtract && knowledge_.isLess(right, left)) return atLeast(1, left.range - right.range);
    // The inverse of x is -x - 1.
    const auto origin = origins_.find(left.symbol);
    if (op != Op::Add || left.offset != 0 || origin == origins_.end()) return {};
    const auto& [inner, inverted, mask] = origin->second;
    const bool isDifference = inner == Op::Xor && mask.range == only(-1) && knowledge_.isLess(inverted, right);
    return isDifference ? atLeast(0, left.range + right.range) : Range{};
}

Value Reasoner::apply(Op op, const Value& left, const Value& right) {
    Value result = unknown(rangeOf(op, left.range, right.range) & boundByOrder(op, left, right));
    const bool isSum = op == Op::Add || op == Op::Subtract;
    if (isSum) result.aim = left.aim != kNoAim ? left.aim : right.aim;
    if (result.range.isSingle()) return result;
    if (isSum && right.range.isSingle()) {
        result.symbol = left.symbol;
        result.offset = left.offset + static_cast<std::uint32_t>(op == Op::Add ? right.range.low : -right.range.low);
    } else if (op == Op::Add && left.range.isSingle()) {
        result.symbol = right.symbol;
        result.offset = right.offset + static_cast<std::uint32_t>(left.range.low);
    } else {
        origins_.emplace(result.symbol, Origin{op, left, right});
    }
    return result;
}

bool Reasoner::assume(Knowledge& known, const Value& value, Range range, int depth) const {
    range = range & value.range;
    if (range.isEmpty()) return false;
    if (range == value.range || depth > kDeepestConclusion) return true;
    const Value narrowed{range, value.symbol, value.offset};
    for (Value& other : known.values) {
        other.learnFrom(narrowed);
        if (other.range.isEmpty()) return false;
    }
    const auto origin = origins_.find(value.symbol);
    Value result{{}, value.symbol};
    result.learnFrom(narrowed);
    return origin == origins_.end() || assumeOperands(known, origin->second, result.range, depth + 1);
}

bool Reasoner::assumeOperands(Knowledge& known, const Origin& origin, Range result, int depth) const {
    const Range left = origin.left.range;
    const Range right = origin.right.range;
    const auto narrow = [&](Range newLeft, Range newRight) {
        return assume(known, origin.left, newLeft, depth) && assume(known, origin.right, newRight, depth);
    };
    if (origin.op == Op::Add) return !(left + right).fits() || narrow(result - right, result - left);
    if (origin.op == Op::Subtract) return !(left - right).fits() || narrow(result + right, left - result);
    if (!result.isSingle()) return true;
    const bool holds = result.low != 0;
    const bool ofTruths = kTruths.covers(left | right);
    switch (origin.op) {
        case Op::Greater:
            if (holds && !left.isSingle() && !right.isSingle()) known.orderings.push_back({origin.right, origin.left});
            return holds ? narrow({right.low + 1, kGreatest}, {kLeast, left.high - 1})
                         : narrow({kLeast, right.high}, {left.low, kGreatest});
        case Op::Equal: return holds ? narrow(right, left) : narrow(left.without(right), right.without(left));
        case Op::And: return !ofTruths || !holds || narrow(result, result);
        case Op::Or: return !ofTruths || holds || narrow(result, result);
        case Op::Xor: return !right.isSingle() || narrow(only(result.low ^ right.low), right);
        default: return true;
    }
}

}  // namespace menagerie::exporter
