#include "beast/symbols.hpp"

#include <fmt/core.h>

#include <limits>
#include <utility>

#include "support/suggest.hpp"

namespace menagerie::beast {
namespace {

using assembly::Line;
using assembly::Mistake;
using assembly::Token;

constexpr int kDeepestBrackets = 16;

template <typename Signed, typename Unsigned>
Signed fit(const Number& number, std::string_view what) {
    return static_cast<Signed>(
        number.within(std::numeric_limits<Signed>::min(), std::numeric_limits<Unsigned>::max(), what));
}

}  // namespace

std::int64_t Number::within(std::int64_t lowest, std::int64_t highest, std::string_view what) const {
    if (value >= lowest && value <= highest) return value;
    throw Mistake{offset, fmt::format("{} is out of range for {}", value, what),
                  fmt::format("the range is {} to {}", lowest, highest)};
}

std::int32_t Number::asWord() const { return fit<std::int32_t, std::uint32_t>(*this, "32 bits"); }

std::int8_t Number::asByte() const { return fit<std::int8_t, std::uint8_t>(*this, "a byte"); }

void Symbols::beginSecondPass() {
    firstPass_ = std::exchange(defined_, {});
    isSecondPass_ = true;
}

void Symbols::define(const Token& name, Meaning meaning) {
    if (name.spelling.starts_with('.')) throw Mistake{name.offset, "only a directive begins with a dot"};
    if (!defined_.emplace(name.spelling, meaning).second) {
        throw Mistake{name.offset, fmt::format("{} is already defined", name.describe())};
    }
}

bool Symbols::beginsVariable(const Token& token) const {
    if (token.kind != Token::Kind::Name) return token.is('$');
    const auto found = defined_.find(token.spelling);
    return found != defined_.end() && std::holds_alternative<Span>(found->second);
}

std::int32_t Symbols::readVariable(Line& line) const { return readVariable(line, 0); }

Number Symbols::readNumber(Line& line) const { return readSum(line, true, 0); }

Number Symbols::readKnownNumber(Line& line) const { return readSum(line, false, 0); }

std::int32_t Symbols::readVariable(Line& line, int depth) const {
    if (depth > kDeepestBrackets) throw Mistake{line.peek().offset, "this expression is nested too deeply"};
    if (!beginsVariable(line.peek())) {
        requireKnown(line.peek());
        line.expected("a variable");
    }
    if (line.accept('$')) return readTerm(line, false, depth + 1).asWord();

    const Token& name = line.take();
    const Span span = std::get<Span>(defined_.find(name.spelling)->second);
    if (!line.accept('[')) return span.first;
    const Number offset = readSum(line, false, depth + 1);
    if (!line.accept(']')) line.expected("']'");
    return span.first + static_cast<std::int32_t>(offset.within(0, span.count - 1, "an item of " + name.describe()));
}

Number Symbols::readSum(Line& line, bool looksAhead, int depth) const {
    Number sum = readTerm(line, looksAhead, depth);
    // A minus sign is left for the term to take.
    while (line.accept('+') || line.peek().is('-')) {
        const Number term = readTerm(line, looksAhead, depth);
        if (__builtin_add_overflow(sum.value, term.value, &sum.value) || sum.value == INT64_MIN ||
            __builtin_add_overflow(sum.labels, term.labels, &sum.labels) || sum.labels == INT32_MIN) {
            throw Mistake{sum.offset, "this sum is too large"};
        }
    }
    return sum;
}

Number Symbols::readTerm(Line& line, bool looksAhead, int depth) const {
    const std::size_t offset = line.peek().offset;
    const int sign = line.accept('-') ? -1 : 1;
    const Token& token = line.peek();
    Number term;
    if (line.accept('&')) {
        term.value = readVariable(line, depth);
    } else if (token.kind == Token::Kind::Name) {
        term = valueOf(line.take(), looksAhead);
    } else if (token.kind == Token::Kind::Character) {
        if (token.bytes.size() != 1) throw Mistake{token.offset, "a character is one byte", "a text has double quotes"};
        term.value = static_cast<unsigned char>(line.take().bytes.front());
    } else if (token.kind == Token::Kind::Number) {
        const auto natural = assembly::parseNatural(line.take().spelling);
        if (!natural || *natural > INT64_MAX) {
            throw Mistake{token.offset, fmt::format("{} is not a whole number that fits", token.describe())};
        }
        term.value = static_cast<std::int64_t>(*natural);
    } else {
        line.expected("a number");
    }
    return {sign * term.value, sign * term.labels, offset};
}

Number Symbols::valueOf(const Token& name, bool looksAhead) const {
    if (const auto found = defined_.find(name.spelling); found != defined_.end()) {
        if (const auto* number = std::get_if<Number>(&found->second)) return *number;
        throw Mistake{name.offset, fmt::format("{} is a variable, but a number is needed", name.describe()),
                      fmt::format("&{} is its index", name.spelling)};
    }
    if (looksAhead && !isSecondPass_) return {};
    const auto later = firstPass_.find(name.spelling);
    const Number* label = later == firstPass_.end() ? nullptr : std::get_if<Number>(&later->second);
    if (!looksAhead || label == nullptr || label->labels != 1) throw unknown(name);
    return *label;
}

void Symbols::requireKnown(const Token& token) const {
    if (token.kind == Token::Kind::Name && !defined_.contains(token.spelling)) throw unknown(token);
}

Mistake Symbols::unknown(const Token& name) const {
    if (firstPass_.contains(name.spelling)) {
        return {name.offset, fmt::format("{} must be defined above this line", name.describe())};
    }
    Suggester suggester(name.spelling);
    for (const auto& [known, meaning] : firstPass_) suggester.consider(known);
    return {name.offset, fmt::format("unknown name {}", name.describe()),
            suggester.best() ? suggester.hint() : "variables are named by .var, .link, .input, .output and .name"};
}

}  // namespace menagerie::beast
