#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <unordered_map>
#include <vector>

#include "exporter/expression.hpp"
#include "exporter/range.hpp"

namespace menagerie::exporter {

// What a BEAST variable is. Each is a bit, so that a set of them says what it may be.
inline constexpr std::int32_t kAbsent = 1;
inline constexpr std::int32_t kPlain = 2;
inline constexpr std::int32_t kLink = 4;
inline constexpr std::int32_t kInput = 8;
inline constexpr std::int32_t kOutput = 16;
inline constexpr std::int32_t kAnyKind = 31;

// What a string may hold, other than the text of the instruction at a known address.
inline constexpr std::int32_t kUnsetString = -1;
inline constexpr std::int32_t kEmptyString = -2;
inline constexpr std::int32_t kUnknownString = -3;

inline constexpr std::int32_t kNoAim = -1;

/// What is known of a word. It is the unknown `symbol` plus `offset`, so that what is learnt of one counter in a loop
/// carries over to those that keep step with it. Symbol 0 is zero.
struct Value {
    Range range;
    std::int32_t symbol = 0;
    std::uint32_t offset = 0;
    std::int32_t aim = kNoAim;  ///< The region that a link was aimed at, before it was moved.

    /// Takes in what is known of a value that keeps step with this one.
    void learnFrom(const Value& other) {
        if (other.symbol == symbol) range = range & (other.range + only(offset - other.offset)).wrapped();
    }
    bool operator==(const Value&) const = default;
};

/// One word is less than another, which their ranges do not show. That is how `length - index` is known to be an index.
struct Ordering {
    Value lesser;
    Value greater;
};

/// What holds whenever the program is at some point.
struct Knowledge {
    std::vector<Value> values;  ///< Of the tracked variables.
    // These two seldom change, so points share them.
    std::shared_ptr<RunMap> kinds;
    std::shared_ptr<RunMap> strings;
    std::vector<Ordering> orderings{};

    [[nodiscard]] bool isLess(const Value& left, const Value& right) const;
    /// Keeps what also holds in `other`, and returns whether that is less. With `thresholds`, a bound that has to move
    /// goes on to the next of them, so that loops settle.
    bool join(const Knowledge& other, std::span<const std::int64_t> thresholds);
};

/// Works out values within one block, and remembers how, to draw conclusions from the outcome of a test.
class Reasoner {
public:
    explicit Reasoner(const Knowledge& knowledge)
        : knowledge_(knowledge), lastSymbol_(static_cast<std::int32_t>(knowledge.values.size())) {}

    [[nodiscard]] Value unknown(Range range = {});
    [[nodiscard]] Value apply(Op op, const Value& left, const Value& right);
    /// Narrows what is `known`, given that `value` lies in `range`. Returns false if that cannot be.
    [[nodiscard]] bool assume(Knowledge& known, const Value& value, Range range, int depth = 0) const;

private:
    struct Origin {
        Op op;
        Value left;
        Value right;
    };

    [[nodiscard]] bool assumeOperands(Knowledge& known, const Origin& origin, Range result, int depth) const;

    /// What the orderings say of a sum or a difference.
    [[nodiscard]] Range boundByOrder(Op op, const Value& left, const Value& right) const;

    const Knowledge& knowledge_;
    std::int32_t lastSymbol_;
    std::unordered_map<std::int32_t, Origin> origins_;
};

}  // namespace menagerie::exporter
