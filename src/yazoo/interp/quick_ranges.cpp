#include "yazoo/interp/quick_ranges.hpp"

#include <cstring>

#include "yazoo/interp/fast_paths.hpp"
#include "yazoo/objects/walk.hpp"

namespace menagerie::yazoo {
namespace {

/// The elements of a range, or of `array[*]` as a place.
std::optional<Span> rangeIn(const Value& value) {
    if (value.form == Form::Place && value.has(Value::kStar) && value.count == 1 && value.at.member == 0)
        return scalarsOf(value.span());
    return value.form == Form::Range && isScalar(value.variable->kind) ? std::optional(value.span()) : std::nullopt;
}

}  // namespace

bool copyRange(const Value& target, const Value& source) {
    constexpr std::uint32_t kLongest = 1 << 16;
    const bool areArrays = target.kind == Kind::Composite && source.kind == Kind::Composite;
    const std::optional<Span> left = areArrays ? scalarsOf(target.span()) : rangeIn(target);
    if (!left || left->count == 0 || left->count > kLongest) return false;
    const Run run = runOf(*left);
    if (isScalar(source.kind)) {
        if (!fast::assign(Value::ofElement(left->variable, left->offset), source)) return false;
        fillRun(run);
        return true;
    }
    const std::optional<Span> right = areArrays ? scalarsOf(source.span()) : rangeIn(source);
    if (!right || right->count != left->count) return false;
    const Run from = runOf(*right);
    if (from.kind != run.kind)
        return isNumeric(run.kind) && isNumeric(from.kind) && convertRun(run, from.kind, from.data);
    std::memmove(run.data, from.data, run.count * scalarBytes(run.kind));
    return true;
}

}  // namespace menagerie::yazoo
