#include "myst/assembler.hpp"

#include <fmt/core.h>

#include <bit>
#include <charconv>
#include <cmath>
#include <limits>
#include <set>
#include <utility>

#include "myst/opcodes.hpp"
#include "support/assembly_text.hpp"
#include "support/suggest.hpp"

namespace menagerie::myst {
namespace {

using assembly::Line;
using assembly::Mistake;
using assembly::Token;

/// A name stands bare or, if it has other characters, in quotes.
std::string readName(Line& line) {
    const Token& token = line.peek();
    if (token.kind == Token::Kind::Text) return line.take().bytes;
    if (token.kind != Token::Kind::Name) line.expected("a name");
    return std::string(line.take().spelling);
}

/// What follows `nan`: nothing, or the exact bits in parentheses.
double readNan(Line& line) {
    if (!line.accept('(')) return std::numeric_limits<double>::quiet_NaN();
    const auto real = std::bit_cast<double>(assembly::parseNatural(line.peek().spelling).value_or(0));
    if (!std::isnan(real)) line.expected("the 64 bits of a NaN");
    line.take();
    if (!line.accept(')')) line.expected("')'");
    return real;
}

Literal parseNumber(const Token& token, bool negative) {
    const std::string_view text = token.spelling;
    if (const auto natural = assembly::parseNatural(text); natural && *natural <= (1ULL << 63) - (negative ? 0 : 1)) {
        return static_cast<std::int64_t>(negative ? 0 - *natural : *natural);
    }
    if (text.find_first_not_of("0123456789") == std::string_view::npos) {
        throw Mistake{token.offset, fmt::format("{} does not fit an Integer", token.describe()), "add .0 for a Float"};
    }
    double real = 0;
    const auto [stoppedAt, error] = std::from_chars(text.data(), text.data() + text.size(), real);
    if (error != std::errc{} || stoppedAt != text.data() + text.size()) {
        throw Mistake{token.offset, fmt::format("{} is not a number that fits", token.describe())};
    }
    return negative ? -real : real;
}

Literal readLiteral(Line& line) {
    if (line.peek().kind == Token::Kind::Text) return line.take().bytes;
    if (line.accept(':')) return Symbol{readName(line)};
    const bool negative = line.accept('-');
    if (line.peek().kind == Token::Kind::Number) return parseNumber(line.take(), negative);

    const auto accept = [&line](std::string_view keyword) {
        const bool found = assembly::lowerCase(line.peek().spelling) == keyword;
        if (found) line.take();
        return found;
    };
    if (accept("inf")) return negative ? -HUGE_VAL : HUGE_VAL;
    if (negative) line.expected("a number");
    if (accept("nan")) return readNan(line);
    if (accept("nil")) return Nil{};
    if (accept("true")) return true;
    if (accept("false")) return false;
    line.expected(R"(a value such as 1, 2.5, "text", :symbol, nil or true)");
}

std::int64_t readInteger(Line& line) {
    const std::size_t offset = line.peek().offset;
    if (line.peek().kind != Token::Kind::Number && !line.peek().is('-')) line.expected("an Integer");
    const Literal value = readLiteral(line);
    if (const auto* integer = std::get_if<std::int64_t>(&value)) return *integer;
    throw Mistake{offset, "expected an Integer, not a Float"};
}

class Assembler {
public:
    void readStatement(Line& line) {
        if (line.peek().kind != Token::Kind::Name) line.expected("an instruction");
        const Token& head = line.take();
        // A line with a mistake keeps its index, so that the jumps by number are judged rightly.
        offsets_.push_back(head.offset);
        const std::string name = assembly::lowerCase(head.spelling);
        const auto* const info = std::ranges::find(kOpcodes, name, &OpcodeInfo::name);
        if (info == kOpcodes.end()) {
            Suggester suggester(name);
            for (const OpcodeInfo& known : kOpcodes) suggester.consider(known.name);
            throw Mistake{head.offset, fmt::format("unknown instruction {}", head.describe()),
                          line.peek().is(':') ? fmt::format("write 'label {}'", head.spelling) : suggester.hint()};
        }
        const std::size_t operandOffset = line.peek().offset;
        try {
            readOperand(*info, line);
        } catch (const Error& error) {
            throw Mistake{operandOffset, error.what()};
        }
    }

    void checkJumps(assembly::Reader& reader) const {
        for (const Jump& jump : jumps_) reader.attempt([&] { check(jump); });
    }

    Assembly finish() { return {builder_.finish(), std::move(offsets_)}; }

private:
    struct Jump {
        std::size_t offset;
        std::variant<std::int64_t, std::string> target;
    };

    void readOperand(const OpcodeInfo& info, Line& line) {
        const Token& token = line.peek();
        const bool named = token.kind == Token::Kind::Name || token.kind == Token::Kind::Text;
        if (info.operand == Operand::None) {
            builder_.emit(info.opcode);
        } else if (info.operand == Operand::Value) {
            builder_.push(readLiteral(line));
        } else if (info.operand == Operand::Count || (info.operand == Operand::Index && !named)) {
            const std::int64_t number = readInteger(line);
            builder_.emit(info.opcode, number);
            if (isJump(info.operand)) jumps_.push_back({token.offset, number});
        } else {
            const std::string name = readName(line);
            builder_.emit(info.opcode, name);
            if (isJump(info.operand)) jumps_.push_back({token.offset, name});
            if (info.operand == Operand::NewLabel) labels_.insert(name);
        }
    }

    void check(const Jump& jump) const {
        if (const auto* label = std::get_if<std::string>(&jump.target)) {
            if (labels_.contains(*label)) return;
            throw Mistake{jump.offset, fmt::format("unknown label '{}'", *label), didYouMean(*label, labels_)};
        }
        if (const auto index = std::get<std::int64_t>(jump.target); index < 0 || index > std::ssize(offsets_)) {
            throw Mistake{jump.offset, fmt::format("there is no instruction {} to jump to", index),
                          fmt::format("the program ends at {}", offsets_.size())};
        }
    }

    Builder builder_;
    std::vector<std::size_t> offsets_;
    std::set<std::string> labels_;
    std::vector<Jump> jumps_;
};

}  // namespace

std::variant<Assembly, std::vector<Diagnostic>> assemble(const SourceText& source, Allowance allowance) {
    Assembler assembler;
    assembly::Reader reader(source, allowance);
    reader.forEachLine([&](Line& line) { assembler.readStatement(line); });
    assembler.checkJumps(reader);
    if (std::vector<Diagnostic> errors = reader.errors(); !errors.empty()) return errors;
    return assembler.finish();
}

}  // namespace menagerie::myst
