// Two passes over the same code: the first finds the labels, the second uses them and reports the mistakes.

#include "beast/assembler.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <limits>
#include <utility>

#include "beast/listing.hpp"
#include "beast/symbols.hpp"
#include "support/assembly_text.hpp"
#include "support/suggest.hpp"

namespace menagerie::beast {
namespace {

using assembly::Line;
using assembly::Mistake;
using assembly::Token;

/// One short `.var` line can ask for gigabytes of declarations.
constexpr std::size_t kLargestProgram = std::size_t{1} << 27;
constexpr std::int64_t kHighestIndex = std::numeric_limits<std::int32_t>::max();

struct Argument {
    std::size_t offset = 0;
    std::variant<Reference, Number, std::string> value;

    [[nodiscard]] bool suits(Operand operand) const {
        if (operand == Operand::Text) return std::holds_alternative<std::string>(value);
        if (const auto* variable = std::get_if<Reference>(&value)) {
            return isVariable(operand) || (operand == Operand::VariableIndex && !variable->follow);
        }
        return !isVariable(operand) && std::holds_alternative<Number>(value);
    }
};

bool accepts(const Operator& row, const std::vector<Argument>& arguments) {
    if (arguments.size() > row.written.size()) return false;
    for (std::size_t index = 0; index < row.written.size(); ++index) {
        const Operand operand = row.written[index];
        if (index < arguments.size() ? !arguments[index].suits(operand) : keywordsOf(operand).empty()) return false;
    }
    return true;
}

/// The forms of a mnemonic, for a hint.
std::string formsOf(std::string_view mnemonic) {
    std::string forms;
    for (const Operator& row : kOperators) {
        if (row.mnemonic == mnemonic) forms += fmt::format("{}'{}'", forms.empty() ? "write " : " or ", row.syntax);
    }
    return forms + ", where a capital letter is a variable";
}

class Pass {
public:
    Pass(Symbols& symbols, Allowance& allowance) : symbols_(symbols), allowance_(allowance) {}

    void readStatement(Line& line) {
        while (line.peek().kind == Token::Kind::Name && line.peek(1).is(':')) {
            const Token& label = line.take();
            line.take();
            symbols_.define(label, Number{.value = address(), .labels = 1});
            image_.labels.emplace(address(), label.spelling);
        }
        if (line.atEnd()) return;
        if (line.peek().kind != Token::Kind::Name) line.expected("an instruction, a directive or a label");
        const Token& head = line.take();
        image_.statements[address()] = head.offset;
        if (head.spelling.starts_with('.')) {
            readDirective(head, line);
        } else {
            readInstruction(head, line);
        }
    }

    Image finish() { return std::move(image_); }

private:
    [[nodiscard]] std::int32_t address() const { return static_cast<std::int32_t>(image_.code.size()); }

    static void readList(Line& line, auto readItem) {
        do {
            readItem();
        } while (line.accept(','));
    }

    void readDirective(const Token& head, Line& line) {
        using Read = void (*)(Pass&, Line&);
        static constexpr std::array<std::pair<std::string_view, Read>, 10> kDirectives{{
            {".memory", [](Pass& pass, Line& rest) { pass.readLimit(rest, &LimitChoices::memory); }},
            {".strings", [](Pass& pass, Line& rest) { pass.readLimit(rest, &LimitChoices::strings); }},
            {".string_length", [](Pass& pass, Line& rest) { pass.readLimit(rest, &LimitChoices::stringLength); }},
            {".input", [](Pass& pass, Line& rest) { pass.readPort(rest, Behavior::Input); }},
            {".output", [](Pass& pass, Line& rest) { pass.readPort(rest, Behavior::Output); }},
            {".var", [](Pass& pass, Line& rest) { readList(rest, [&] { pass.readDeclared(rest, 0); }); }},
            {".link", [](Pass& pass, Line& rest) { readList(rest, [&] { pass.readDeclared(rest, 1); }); }},
            {".name", [](Pass& pass, Line& rest) { readList(rest, [&] { pass.readNamed(rest); }); }},
            {".const", [](Pass& pass, Line& rest) { pass.readConstant(rest); }},
            {".byte", [](Pass& pass, Line& rest) { readList(rest, [&] { pass.readBytes(rest); }); }},
        }};
        const std::string name = assembly::lowerCase(head.spelling);
        Suggester suggester(name);
        for (const auto& [directive, read] : kDirectives) {
            if (directive == name) return read(*this, line);
            suggester.consider(directive);
        }
        throw Mistake{head.offset, fmt::format("unknown directive {}", head.describe()), suggester.hint()};
    }

    void readLimit(Line& line, std::optional<std::size_t> LimitChoices::*which) {
        const Number number = symbols_.readKnownNumber(line);
        std::optional<std::size_t>& limit = image_.limitChoices.*which;
        if (limit) throw Mistake{number.offset, "this limit is already set"};
        limit = number.within(0, std::numeric_limits<std::int64_t>::max(), "a limit");
    }

    /// `name`, then `[count]` or `[..capacity]`, and `@ index` if wanted. Without an index it follows all earlier
    /// variables.
    Image::NamedSpan readNamed(Line& line) {
        if (line.peek().kind != Token::Kind::Name) line.expected("a name");
        const Token& name = line.take();
        Span span;
        const bool hasBrackets = line.accept('[');
        const bool isList = hasBrackets && line.peek().spelling.starts_with("..");
        span.isArray = hasBrackets && !isList;
        if (isList) span.count = readCapacity(line) + 1;
        if (span.isArray) {
            span.count = static_cast<std::int32_t>(symbols_.readKnownNumber(line).within(1, kHighestIndex, "a length"));
        }
        if (hasBrackets && !line.accept(']')) line.expected("']'");
        const std::int64_t first = line.accept('@') ? symbols_.readKnownNumber(line).asWord() : nextIndex_;
        if (first + span.count - 1 > kHighestIndex) throw Mistake{name.offset, "there are no more variable indices"};
        span.first = static_cast<std::int32_t>(first);
        symbols_.define(name, span);
        // The index after a list stays free, so that a push to a full list faults.
        nextIndex_ = std::max(nextIndex_, first + span.count + (isList ? 1 : 0));
        return image_.names.insert({span.first, {std::string(name.spelling), span, isList}})->second;
    }

    /// `..` and a number. Dots may be part of a name, so the two can arrive as one token.
    std::int32_t readCapacity(Line& line) const {
        Token first = line.take();
        first.spelling.remove_prefix(2);
        first.offset += 2;
        std::vector<Token> tokens;
        if (!first.spelling.empty()) {
            if (!assembly::isName(first.spelling)) first.kind = Token::Kind::Number;
            tokens.push_back(first);
        }
        while (!line.atEnd() && !line.peek().is(']')) tokens.push_back(line.take());
        tokens.push_back(line.peek());
        tokens.push_back({.offset = line.peek().offset});
        Line rest(std::move(tokens));
        const Number capacity = symbols_.readKnownNumber(rest);
        if (!rest.peek().is(']')) rest.expected("']'");
        return static_cast<std::int32_t>(capacity.within(0, kHighestIndex - 1, "a capacity"));
    }

    void readDeclared(Line& line, std::int8_t type) {
        const std::size_t offset = line.peek().offset;
        const Span span = readNamed(line).span;
        if (image_.code.size() + span.count * sizeOf(operatorOf(OpCode::DeclareVariable)) > kLargestProgram) {
            throw Mistake{offset, fmt::format("declaring {} variables makes the program too large", span.count)};
        }
        for (std::int32_t item = 0; item < span.count; ++item) {
            allowance_.spend(2 * sizeOf(operatorOf(OpCode::DeclareVariable)));
            encode({.opcode = OpCode::DeclareVariable, .k = span.first + item, .n = type}, image_.code);
        }
    }

    void readPort(Line& line, Behavior behavior) {
        Port port{.behavior = behavior, .name = {}, .span = {}, .values = {}};
        std::int32_t room = 1;
        if (line.peek().is('$')) {
            port.span.first = symbols_.readVariable(line);
            nextIndex_ = std::max(nextIndex_, std::int64_t{port.span.first} + 1);
        } else {
            Image::NamedSpan named = readNamed(line);
            room = named.room();
            port.isList = named.isList;
            port.name = std::move(named.name);
            port.span = named.span;
        }
        if (behavior == Behavior::Input && line.accept('=')) {
            readList(line, [&] {
                const Number number = symbols_.readNumber(line);
                if (std::ssize(port.values) == room) throw Mistake{number.offset, "one value too many"};
                port.values.push_back(number.asWord());
            });
        }
        image_.ports.push_back(std::move(port));
    }

    void readConstant(Line& line) {
        if (line.peek().kind != Token::Kind::Name) line.expected("a name");
        const Token& name = line.take();
        if (!line.accept('=')) line.expected("'='");
        symbols_.define(name, symbols_.readKnownNumber(line));
    }

    void readBytes(Line& line) {
        if (line.peek().kind == Token::Kind::Text) {
            image_.code += line.take().bytes;
        } else {
            image_.code += static_cast<char>(symbols_.readNumber(line).asByte());
        }
    }

    void readInstruction(const Token& head, Line& line) {
        const std::string mnemonic = assembly::lowerCase(head.spelling);
        const auto* const first = std::ranges::find(kOperators, mnemonic, &Operator::mnemonic);
        if (first == kOperators.end()) {
            Suggester suggester(mnemonic);
            for (const Operator& row : kOperators) suggester.consider(row.mnemonic);
            throw Mistake{head.offset, fmt::format("unknown instruction {}", head.describe()), suggester.hint()};
        }
        std::vector<Argument> arguments;
        if (!line.atEnd()) {
            readList(line, [&] {
                const std::size_t place = arguments.size();
                arguments.push_back(
                    readArgument(line, place < first->written.size() ? first->written[place] : Operand{}));
            });
        }
        if (!line.atEnd()) line.expected("a comma or the end of the line");
        const auto* const row = std::find_if(first, kOperators.end(), [&](const Operator& candidate) {
            return candidate.mnemonic == mnemonic && accepts(candidate, arguments);
        });
        if (row == kOperators.end()) {
            throw Mistake{head.offset, fmt::format("wrong operands for {}", head.describe()), formsOf(mnemonic)};
        }
        Instruction instruction{.opcode = row->opcode, .next = address() + static_cast<std::int32_t>(sizeOf(*row))};
        for (std::size_t place = 0; place < arguments.size(); ++place) {
            fill(instruction, row->written[place], arguments[place]);
        }
        encode(instruction, image_.code);
    }

    /// `likely` is the operand at this place in the mnemonic's first form; it says which keywords count.
    Argument readArgument(Line& line, Operand likely) const {
        const Token& token = line.peek();
        const auto keywords = keywordsOf(likely);
        if (const auto found = std::ranges::find(keywords, assembly::lowerCase(token.spelling));
            found != keywords.end()) {
            return {line.take().offset, Number{.value = found - keywords.begin()}};
        }
        if (token.kind == Token::Kind::Text) return {token.offset, line.take().bytes};
        const bool follow = line.accept('*');
        if (follow || symbols_.beginsVariable(token))
            return {token.offset, Reference{symbols_.readVariable(line), follow}};
        return {token.offset, symbols_.readNumber(line)};
    }

    static void fill(Instruction& instruction, Operand operand, const Argument& argument) {
        if (const auto* text = std::get_if<std::string>(&argument.value)) {
            if (text->size() > std::numeric_limits<std::int16_t>::max()) {
                throw Mistake{argument.offset, "a text has at most 32767 bytes"};
            }
            instruction.text = *text;
        } else if (const auto* number = std::get_if<Number>(&argument.value)) {
            const std::int32_t origin = operand == Operand::Offset && number->labels == 1 ? instruction.next : 0;
            instruction.setNumber(operand,
                                  isByte(operand) ? number->asByte() : (Word{number->asWord()} - Word{origin}).value);
        } else if (isVariable(operand)) {
            instruction.variable(operand) = std::get<Reference>(argument.value);
        } else {
            instruction.setNumber(operand, std::get<Reference>(argument.value).index);
        }
    }

    Symbols& symbols_;
    Allowance& allowance_;
    Image image_;
    std::int64_t nextIndex_ = 0;
};

}  // namespace

std::variant<Image, std::vector<Diagnostic>> assemble(const SourceText& source, Allowance allowance) {
    Symbols symbols;
    {
        Allowance forFirst = allowance;
        Pass first(symbols, forFirst);
        assembly::Reader(source, forFirst).forEachLine([&](Line& line) { first.readStatement(line); });
    }
    symbols.beginSecondPass();
    Pass second(symbols, allowance);
    assembly::Reader reader(source, allowance);
    reader.forEachLine([&](Line& line) { second.readStatement(line); });
    if (std::vector<Diagnostic> errors = reader.errors(); !errors.empty()) return errors;
    return second.finish();
}

}  // namespace menagerie::beast
