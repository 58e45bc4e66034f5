#include <fmt/core.h>

#include <algorithm>
#include <cfloat>
#include <charconv>
#include <cstring>

#include "yazoo/builtins/builtins.hpp"
#include "yazoo/builtins/format.hpp"
#include "yazoo/objects/copy.hpp"
#include "yazoo/objects/walk.hpp"
#include "yazoo/syntax/number.hpp"

namespace menagerie::yazoo {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;

std::size_t findForward(std::string_view bytes, std::string_view sought, std::size_t from) {
    // `memmem` is linear whatever the bytes are, but it and `memchr` take longer to set up than a short search.
    constexpr std::size_t kShort = 96;
    if (bytes.size() - from < kShort) {
        for (std::size_t at = from; at + sought.size() <= bytes.size(); ++at) {
            std::size_t matched = 0;
            while (bytes[at + matched] == sought[matched]) {
                if (++matched == sought.size()) return at;
            }
        }
        return kNowhere;
    }
    const void* const found = memmem(bytes.data() + from, bytes.size() - from, sought.data(), sought.size());
    return found == nullptr ? kNowhere : static_cast<const char*>(found) - bytes.data();
}

/// The last match that starts at or before `last`.
std::size_t findBackward(std::string_view bytes, std::string_view sought, std::size_t last) {
    constexpr std::size_t kShortPattern = 16;
    if (sought.size() <= kShortPattern || sought.size() > bytes.size()) return bytes.rfind(sought, last);
    // `rfind` can take the product of the two lengths. This searches forward in stretches that double until one has
    // a match, and then halve.
    std::size_t found = kNowhere;
    std::size_t end = std::min(last, bytes.size() - sought.size()) + 1;
    for (std::size_t first = 0, width = sought.size(); first < end; width = std::min(2 * width, bytes.size())) {
        const std::size_t from = end - std::min(width, (end - first + 1) / 2);
        if (const std::size_t at = findForward(bytes.substr(0, end - 1 + sought.size()), sought, from);
            at == kNowhere) {
            end = from;
        } else {
            found = at;
            first = at + 1;
        }
    }
    return found;
}

/// Takes the fields of `read_string` one by one.
class FieldReader {
public:
    FieldReader(ObjectSpace& space, std::string_view text) : space_(space), rest_(text) {}

    [[nodiscard]] bool atEnd() {
        rest_.remove_prefix(std::min(rest_.find_first_not_of(kSpaces), rest_.size()));
        return rest_.empty();
    }

    /// Returns false if the text has run out.
    bool read(const Variable& column, std::uint32_t instance, std::size_t argument) {
        if (atEnd() || (column.kind == Kind::Block && rest_.size() < column.elementBytes())) return false;
        const std::string_view field =
            rest_.substr(0, column.kind == Kind::Block ? column.elementBytes() : rest_.find_first_of(kSpaces));
        rest_.remove_prefix(field.size());
        if (column.kind == Kind::Block) {
            std::memcpy(column.element(instance), field.data(), field.size());
        } else if (column.kind == Kind::String) {
            column.text(instance) = makeText(space_.heap, field);
        } else if (const std::optional<Number> number = parse(field)) {
            storeOrWarn(space_, column.kind, column.element(instance), *number, argument);
        }
        return true;
    }

private:
    static constexpr std::string_view kSpaces = " \t\n\r\v\f";

    [[nodiscard]] std::optional<Number> parse(std::string_view field) const {
        const bool negative = field[0] == '-';
        const std::string_view digits = field.substr(negative || field[0] == '+' ? 1 : 0);
        std::uint64_t whole = 0;
        const auto [end, problem] = std::from_chars(digits.data(), digits.data() + digits.size(), whole);
        if (problem == std::errc{} && end == digits.data() + digits.size()) {
            return Number::ofInteger(negative ? -WideInteger{whole} : WideInteger{whole});
        }
        const std::optional<NumberLiteral> literal = scanNumber(digits);
        if (!literal || literal->length != digits.size()) {
            space_.observer.warn({ErrorCode::ErrorReadingNumber, fmt::format("{} is not a number", quoted(field))});
        } else if (literal->kind == NumberLiteral::Kind::TooLarge) {
            space_.observer.warn(
                {ErrorCode::NumberOutOfRange, fmt::format("{} is too large for a double", quoted(field))});
        } else if (literal->kind == NumberLiteral::Kind::TooSmall) {
            space_.observer.warn({ErrorCode::Underflow, fmt::format("{} is too small for a double", quoted(field))});
        } else {
            return Number::ofReal(negative ? -literal->real : literal->real);
        }
        return std::nullopt;
    }

    ObjectSpace& space_;
    std::string_view rest_;
};

}  // namespace

std::int64_t findBytes(const Text* text, const Text* sought, std::int64_t mode, std::int64_t position) noexcept {
    const std::string_view bytes = viewOf(text);
    const std::string_view pattern = viewOf(sought);
    const bool hasPosition = position != kFindFromEdge;
    if (mode < -1 || mode > 1 || (hasPosition && (position < 1 || position > std::ssize(bytes)))) return -1;
    if (pattern.empty()) return 0;
    // Not found is `npos`, which becomes 0.
    if (mode == -1)
        return static_cast<std::int64_t>(findBackward(bytes, pattern, hasPosition ? position - 1 : kNowhere) + 1);
    std::size_t at = findForward(bytes, pattern, hasPosition ? position - 1 : 0);
    if (mode == 1) return static_cast<std::int64_t>(at + 1);
    std::int64_t count = 0;
    for (; at != kNowhere; at = findForward(bytes, pattern, at + pattern.size())) ++count;
    return count;
}

namespace builtins {

void extract(const BuiltinCall& call) {
    const std::string_view bytes = call.string(0);
    const std::int64_t first = call.integer(1);
    const std::int64_t last = call.integer(2);
    const std::optional<std::string_view> part = extractBytes(bytes, first, last);
    if (!part) {
        fail(ErrorCode::ArgumentOutOfRange,
             fmt::format("cannot extract bytes {} to {} from the string {}, which has {}", first, last, subject(0),
                         bytes.size()));
    }
    call.yieldString(*part);
}

void find(const BuiltinCall& call) {
    const Text* const text = call.text(0);
    const Text* const sought = call.text(1);
    const std::int64_t mode = call.size() > 2 ? call.integer(2) : 1;
    const std::int64_t position = call.size() > 3 ? call.integer(3) : kFindFromEdge;
    const std::int64_t found = findBytes(text, sought, mode, position);
    if (mode < -1 || mode > 1) {
        fail(ErrorCode::ArgumentOutOfRange,
             fmt::format("the mode is {}, not 1 (forward), -1 (backward) or 0 (count)", mode));
    }
    if (found < 0 || (call.size() > 3 && position == kFindFromEdge)) {
        fail(ErrorCode::ArgumentOutOfRange, fmt::format("position {} is outside the string {}, which has {} bytes",
                                                        position, subject(0), viewOf(text).size()));
    }
    call.yieldInteger(found);
}

void printString(const BuiltinCall& call) {
    constexpr std::int64_t kMostDigits = 1000;
    constexpr std::size_t kLargestKept = std::size_t{1} << 20;
    // Taken over, so that a long text is freed however this ends.
    std::string out = std::move(call.environment.scratch);
    out.clear();
    Formatter formatter{DBL_DIG, FLT_DIG, false, out, [&] { call.space.heap.requireWorkingRoom(2 * out.size()); }};
    const std::size_t target = isNumeric(call.arguments[0].kind) ? 1 : 0;
    if (target == 1) {
        if (call.size() < 2) fail(ErrorCode::WrongNumberOfArguments, "print_string() needs a string to write to");
        const std::int64_t digits = call.integer(0);
        if (digits < 0 || digits > kMostDigits) {
            fail(ErrorCode::ArgumentOutOfRange, fmt::format("the precision is {}, not 0 to {}", digits, kMostDigits));
        }
        formatter.doubleDigits = formatter.singleDigits = static_cast<int>(digits);
    }

    Text* const old = call.text(target);
    std::span<const Value> values = call.arguments.subspan(target + 1);
    const bool appends = !values.empty() && values[0].kind == Kind::String && values[0].read<Text*>() == old;
    for (const Value& value : values.subspan(appends ? 1 : 0)) formatter.append(call.space, value);
    call.store(target, appends ? appendText(call.space.heap, old, out) : makeText(call.space.heap, out));
    if (out.capacity() <= kLargestKept) call.environment.scratch = std::move(out);
}

void readString(const BuiltinCall& call) {
    FieldReader reader(call.space, call.string(0));
    std::vector<Span> targets(call.size());
    for (std::size_t index = 1; index < call.size(); ++index) {
        if (!call.has(index)) continue;
        targets[index] = spanOfData(call.space, call.arguments[index]);
        static_cast<void>(byteSize(call.space, call.arguments[index]));  // Fails before anything is written.
    }
    for (std::size_t index = 1; index < call.size(); ++index) {
        LeafWalk walk(call.space, targets[index]);
        while (const std::optional<Span> run = walk.next()) {
            for (std::uint32_t instance = run->offset; instance < run->offset + run->count; ++instance) {
                if (call.space.signal.raised()) call.space.checkStop();
                if (reader.read(*run->variable, instance, index)) continue;
                return call.space.observer.warn(
                    {ErrorCode::TypeMismatch, "the text has fewer fields than there are variables"});
            }
        }
    }
    if (!reader.atEnd())
        call.space.observer.warn({ErrorCode::TypeMismatch, "the text has more fields than there are variables"});
}

}  // namespace builtins
}  // namespace menagerie::yazoo
