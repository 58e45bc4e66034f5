#include "yazoo/objects/copy.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstring>

#include <functional>
#include "yazoo/objects/columns.hpp"
#include "yazoo/objects/operands.hpp"
#include "yazoo/objects/pairing.hpp"
#include "yazoo/objects/place.hpp"
#include "yazoo/objects/walk.hpp"

namespace menagerie::yazoo {
namespace {

enum class Purpose { Copy, Compare };

[[noreturn]] void failToMatch(const Mismatch& mismatch, Purpose purpose) {
    const std::string where = mismatch.isInside ? " inside " + subject(0) : " " + subject(0);
    if (mismatch.left != nullptr && mismatch.right != nullptr && mismatch.left->kind == Kind::Composite &&
        mismatch.right->kind == Kind::Composite) {
        const bool mayBeArray = mismatch.left->codes.empty() || mismatch.right->codes.empty();
        fail(mismatch.code,
             fmt::format("the members of the composite{} do not pair up with those on the right{}", where,
                         mayBeArray ? "; follow an array with [*] to copy its elements, or keep it with :=@" : ""));
    }
    const std::string left = (mismatch.left == nullptr ? "void member" : nameOf(mismatch.left)) + where;
    fail(mismatch.code, purpose == Purpose::Copy
                            ? fmt::format("cannot copy {} into the {}", describe(mismatch.right), left)
                            : fmt::format("cannot compare the {} with {}", left, describe(mismatch.right)));
}

[[noreturn]] void failCounts(std::uint64_t left, std::uint64_t right) {
    fail(ErrorCode::MismatchedIndices,
         fmt::format("the left side has {} {} and the right side {}", left, left == 1 ? "element" : "elements", right));
}

/// Decides how the two sides of `=` or `==` go together.
class Matcher {
public:
    Matcher(ObjectSpace& space, Purpose purpose) : pairing(space), space_(space), purpose_(purpose) {}

    /// Pairs the sides if it can, and returns the count that the left side needs.
    std::uint64_t match(const Value& left, const Value& right) {
        pairing.pairs.clear();
        const Span leftSpan = spanOfData(space_, left);
        const Span rightSpan = spanOfData(space_, right);
        const bool leftIsRange = left.form == Form::Range;
        const bool rightIsRange = right.form == Form::Range;
        if (leftIsRange == rightIsRange) {
            if (leftSpan.count == rightSpan.count) require(pairing.add(leftSpan, rightSpan));
            return rightSpan.count;
        }

        const Span& single = leftIsRange ? rightSpan : leftSpan;
        const bool isList = single.variable->kind == Kind::Composite;
        if (leftIsRange || purpose_ == Purpose::Compare || rightSpan.count == 1) {
            const std::optional<Mismatch> mismatch = pairing.add(leftSpan, rightSpan);
            if (!isList) require(mismatch);
            if (!mismatch) return leftSpan.count;
            pairing.pairs.clear();
        }
        if (!isList) failCounts(1, rightSpan.count);
        const std::uint64_t indices = topOf(*single.variable);
        if (!leftIsRange && indices != rightSpan.count) failCounts(indices, rightSpan.count);
        if (!leftIsRange || indices == leftSpan.count)
            pairList(single, leftIsRange ? leftSpan : rightSpan, leftIsRange);
        return leftIsRange ? indices : 1;
    }

    /// Fails unless the right side would match `left` once that has the count it needs.
    void checkStructure(const Span& left, const Value& right) {
        const Span nothing{left.variable, 0, 0};
        if (right.form == Form::Range) return require(pairing.add(nothing, right.span()));
        for (const Span& run : indexRuns(right.span())) require(pairing.add(nothing, run));
    }

    Pairing pairing;

private:
    void require(const std::optional<Mismatch>& mismatch) const {
        if (mismatch) failToMatch(*mismatch, purpose_);
    }

    void pairList(const Span& list, Span range, bool rangeIsLeft) {
        for (const Span& run : indexRuns(list)) {
            const Span part{range.variable, range.offset, run.count};
            require(rangeIsLeft ? pairing.add(part, run) : pairing.add(run, part));
            range.offset += run.count;
        }
    }

    ObjectSpace& space_;
    Purpose purpose_;
};

/// Writes `count` elements from `source`, again and again, until `left` is full.
void writePiece(ObjectSpace& space, const Span& left, const Type& sourceType, const std::byte* source,
                std::size_t count) {
    const std::size_t width = left.variable->elementBytes();
    std::byte* const target = left.variable->element(left.offset);
    const std::size_t total = left.count * width;
    std::size_t written = count * width;
    if (left.variable->primitiveType == &sourceType) {
        std::memmove(target, source, written);
    } else if (count == 1 ? !storeNumber(left.variable->kind, target, loadNumber(sourceType.kind, source))
                          : !convertRun({left.variable->kind, target, count}, sourceType.kind, source)) {
        for (std::size_t index = 0, from = 0; index < left.count; ++index, from = from + 1 == count ? 0 : from + 1) {
            const Number number = loadNumber(sourceType.kind, source + from * sourceType.elementBytes);
            storeOrWarn(space, left.variable->kind, target + index * width, number);
        }
        return;
    }
    if (written == total) return;
    if (count == 1 && isScalar(left.variable->kind)) return fillRun(runOf(left));
    if (written == 1) std::memset(target, static_cast<int>(*target), total);
    // Doubling, but in pieces that stay in the cache.
    for (std::size_t piece = written; written > 1 && written < total; written += piece) {
        if (written <= 16384) piece = written;
        std::memcpy(target + written, target, std::min(piece, total - written));
    }
}

/// As `writePiece`, but a long run can be stopped part of the way.
void writeRun(ObjectSpace& space, const Span& left, const Type& sourceType, const std::byte* source,
              std::size_t count) {
    constexpr std::uint32_t kFewElements = 64;
    if (left.count <= kFewElements) return writePiece(space, left, sourceType, source, count);
    const std::size_t most = elementsBetweenPolls(*left.variable);
    // As `memmove` does, where the two overlap.
    const bool backwards = count == left.count && left.variable->primitiveType == &sourceType &&
                           std::less{}(source, left.variable->element(left.offset));
    for (std::size_t done = 0, size = 0; done < left.count; done += size) {
        if (space.signal.raised()) space.checkStop();
        size = std::min(left.count - done, count <= most ? most / count * count : std::min(most, count - done % count));
        const std::size_t first = backwards ? left.count - done - size : done;
        writePiece(space,
                   {left.variable, static_cast<std::uint32_t>(left.offset + first), static_cast<std::uint32_t>(size)},
                   sourceType, source + first % count * sourceType.elementBytes, std::min(size, count));
    }
}

/// The right sides of some pairs, read before anything is written.
class Snapshot {
public:
    Snapshot(ObjectSpace& space, const std::vector<Pairing::Pair>& pairs) {
        std::size_t total = 0;
        for (const auto& [left, right] : pairs) total += right.count * right.variable->elementBytes();
        space.heap.requireRoom(total);
        bytes_.reserve(total + 1);
        for (const auto& [left, right] : pairs) {
            bytes_.insert(bytes_.end(), right.variable->element(right.offset),
                          right.variable->element(right.offset + right.count));
        }
    }

    void write(ObjectSpace& space, const std::vector<Pairing::Pair>& pairs) const {
        const std::byte* source = bytes_.data();
        for (const auto& [left, right] : pairs) {
            // A shrinking array may have taken with it an element that one of its own proxies pointed at.
            const bool exists = left.offset + left.count <= left.variable->count;
            if (exists) writeRun(space, left, *right.variable->primitiveType, source, right.count);
            source += right.count * right.variable->elementBytes();
        }
    }

private:
    std::vector<std::byte> bytes_;
};

void writePairs(ObjectSpace& space, const std::vector<Pairing::Pair>& pairs) {
    constexpr std::size_t kMostPairsToSearch = 16;
    const auto isWritten = [&](const Pairing::Pair& read) {
        return std::ranges::any_of(
            pairs, [&](const Pairing::Pair& pair) { return pair.left.variable == read.right.variable; });
    };
    if (pairs.size() > kMostPairsToSearch || (pairs.size() > 1 && std::ranges::any_of(pairs, isWritten))) {
        return Snapshot(space, pairs).write(space, pairs);
    }
    for (const auto& [left, right] : pairs) {
        writeRun(space, left, *right.variable->primitiveType, right.variable->element(right.offset), right.count);
    }
}

void resizeAndCopy(ObjectSpace& space, Matcher& matcher, Value& left, const Value& right, std::uint64_t needed) {
    const Place place = Place::of(left);
    const Span old = place.value().span();
    if (place.owner.count == 0 || needed % place.owner.count != 0) failCounts(old.count, needed);
    const std::uint64_t indices = needed / place.owner.count;
    if (needed < old.count) {
        // What is read may be among the elements that go.
        matcher.match(Value::ofSpan({old.variable, old.offset, static_cast<std::uint32_t>(needed)}, true),
                      dataOf(right, 1));
        const Snapshot snapshot(space, matcher.pairing.pairs);
        resizeMember(space, place.owner, place.position, indices);
        return snapshot.write(space, matcher.pairing.pairs);
    }

    matcher.checkStructure(old, dataOf(right, 1));
    resizeMember(space, place.owner, place.position, indices);
    try {
        const Value grown = Place::of(left).value();
        if (matcher.match(grown, dataOf(right, 1)) != grown.count) failCounts(grown.count, needed);
    } catch (const ScriptError&) {
        // Only now can the void proxies of the new elements be seen not to match.
        resizeMember(space, place.owner, place.position, place.indices);
        throw;
    }
    writePairs(space, matcher.pairing.pairs);
}

/// Copies one small record of numbers and strings into another, without the bookkeeping that any two values need.
bool copyFlatRecord(ObjectSpace& space, const Value& target, const Value& source) {
    constexpr std::uint32_t kMostFields = 12;
    const Shape& shape = *target.variable->shape;
    const std::uint32_t fields = shape.size;
    if (fields > kMostFields || shape.plainPrefix != fields || source.variable->shape->size != fields ||
        source.variable->shape->plainPrefix != fields) {
        return false;
    }
    std::array<std::uint64_t, kMostFields> data{};
    for (std::uint32_t field = 0; field < fields; ++field) {
        const Span to = spanBelow(target.span(), target.variable->slots[field]);
        const Span from = spanBelow(source.span(), source.variable->slots[field]);
        if (to.variable == nullptr || from.variable == nullptr || !isScalar(from.variable->kind) ||
            !primitivesMatch(to.variable->type(), from.variable->type())) {
            return false;
        }
        std::memcpy(&data[field], from.variable->element(from.offset), from.variable->elementBytes());
    }
    for (std::uint32_t field = 0; field < fields; ++field) {
        writeRun(space, spanBelow(target.span(), target.variable->slots[field]),
                 *source.variable->slots[field].target->type(), reinterpret_cast<const std::byte*>(&data[field]), 1);
    }
    return true;
}

/// Returns whether there is anything to do: two voids match, one does not.
bool checkVoids(const Value& left, const Value& right) {
    if (left.form == Form::Void && right.form == Form::Void) return false;
    if (left.form == Form::Void) failVoid(left.has(Value::kOfProxy), 0);
    if (right.form == Form::Void) failVoid(right.has(Value::kOfProxy), 1);
    return true;
}

bool elementsEqual(const Variable& left, std::size_t leftAt, const Variable& right, std::size_t rightAt) {
    if (left.kind == Kind::String) return viewOf(left.text(leftAt)) == viewOf(right.text(rightAt));
    if (left.kind == Kind::Block)
        return std::memcmp(left.element(leftAt), right.element(rightAt), left.elementBytes()) == 0;
    return compare(loadNumber(left.kind, left.element(leftAt)), loadNumber(right.kind, right.element(rightAt))) ==
           kEqual;
}

bool runsEqual(const ObjectSpace& space, const Pairing::Pair& pair) {
    const auto& [left, right] = pair;
    const auto& [longer, other] = left.count >= right.count ? pair : Pairing::Pair{right, left};
    if (left.variable->kind == right.variable->kind && isNumeric(left.variable->kind) &&
        (other.count == longer.count || other.count == 1)) {
        LeafWalk walk(space, longer);
        while (const std::optional<Span> piece = walk.next()) {
            const Span beside{other.variable, other.offset + (piece->offset - longer.offset), piece->count};
            if (!runsAreEqual(runOf(*piece), runOf(other.count == 1 ? other : beside))) return false;
        }
        return true;
    }
    for (std::uint32_t index = 0; index < std::max(left.count, right.count); ++index) {
        if (space.signal.raised()) space.checkStop();
        if (!elementsEqual(*left.variable, left.offset + index % left.count, *right.variable,
                           right.offset + index % right.count)) {
            return false;
        }
    }
    return true;
}

}  // namespace

void storeOrWarn(ObjectSpace& space, Kind kind, std::byte* address, const Number& number, std::size_t operand) {
    if (storeNumber(kind, address, number)) return;
    const std::string text = number.isInteger ? fmt::format("{}", number.integer) : fmt::format("{}", number.real);
    space.observer.warn({ErrorCode::NumberOutOfRange, fmt::format("{} does not fit the {} {}, which keeps its value",
                                                                  text, kindName(kind), subject(operand))});
}

void equate(ObjectSpace& space, Value& left, const Value& right) {
    const Value target = left.form == Form::Place ? Place::of(left).value() : dataOrVoid(left, 0);
    const Value source = dataOrVoid(right, 1);
    if (isNumeric(target.kind) && isNumeric(source.kind)) {
        return storeOrWarn(space, target.kind, target.address, loadNumber(source.kind, source.address));
    }
    if (target.kind == Kind::String && source.kind == Kind::String) return target.write(source.read<Text*>());
    if (!checkVoids(target, source)) return;
    if (target.kind == Kind::Composite && source.kind == Kind::Composite && copyFlatRecord(space, target, source))
        return;
    if (target.form == Form::Range && source.form == Form::Range && target.count == source.count &&
        primitivesMatch(target.variable->type(), source.variable->type())) {
        return writeRun(space, target.span(), *source.variable->type(), source.variable->element(source.offset),
                        source.count);
    }

    Matcher matcher(space, Purpose::Copy);
    const std::uint64_t needed = matcher.match(target, source);
    if (needed == target.span().count) return writePairs(space, matcher.pairing.pairs);
    if (left.form != Form::Place || !left.has(Value::kStar)) failCounts(target.span().count, needed);
    resizeAndCopy(space, matcher, left, right, needed);
}

bool areEqual(ObjectSpace& space, const Value& left, const Value& right) {
    if (isNumeric(left.kind) && isNumeric(right.kind)) return compare(numberOf(left, 0), numberOf(right, 1)) == kEqual;
    if (left.kind == Kind::String && right.kind == Kind::String)
        return viewOf(left.read<Text*>()) == viewOf(right.read<Text*>());
    const Value first = dataOrVoid(left, 0);
    const Value second = dataOrVoid(right, 1);
    if (!checkVoids(first, second)) return true;

    Matcher matcher(space, Purpose::Compare);
    const std::uint64_t count = first.form == Form::Range ? first.count : 1;
    if (const std::uint64_t needed = matcher.match(first, second); needed != count) failCounts(count, needed);
    return std::ranges::all_of(matcher.pairing.pairs,
                               [&](const Pairing::Pair& pair) { return runsEqual(space, pair); });
}

bool areSameStorage(const Value& left, const Value& right) {
    const Value first = dataOrVoid(left, 0);
    const Value second = dataOrVoid(right, 1);
    if (first.hasSpan() && second.hasSpan()) return first.span() == second.span();
    if (first.form == Form::Borrowed && second.form == Form::Borrowed) return first.address == second.address;
    return first.form == Form::Void && second.form == Form::Void;
}

}  // namespace menagerie::yazoo
