#include "outline/describe.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "support/diagnostic.hpp"

namespace menagerie::outline {
namespace {

/// How tightly an operator binds, from the loosest.
enum class Binding : std::uint8_t { Choice, Bits, Comparison, Sum, Product, Atom };

struct Phrase {
    std::string text;
    Binding binding = Binding::Atom;

    [[nodiscard]] std::string atLeast(Binding needed) const { return binding < needed ? "(" + text + ")" : text; }
};

class Describer {
public:
    Describer(const Outline& outline, std::span<const Node> code) : outline_(outline), code_(code) {}

    std::vector<DescribedLine> lines() {
        std::vector<DescribedLine> described;
        std::vector<Kind> open;
        while (position_ < code_.size()) {
            const std::size_t start = position_;
            const Kind kind = code_[start].kind;
            const bool closes = kind == Kind::Else || kind == Kind::End;
            described.push_back({start, open.size() - (closes ? 1 : 0), statement()});
            if (opensBlock(kind)) open.push_back(kind);
            if (isCounted(kind)) ++counters_;
            if (kind == Kind::End) {
                if (isCounted(open.back())) --counters_;
                open.pop_back();
            }
        }
        return described;
    }

private:
    std::string statement() {
        const Node node = code_[position_++];
        std::array<std::string, 3> parts;
        const Node* first = code_.data() + position_;
        for (std::size_t index = 0; index < infoOf(node.kind).operands; ++index) parts[index] = expression().text;
        switch (node.kind) {
            case Kind::Set: return fmt::format("{} = {}", variable(node), parts[0]);
            case Kind::Store: return fmt::format("{}[{}] = {}", list(node), parts[0], parts[1]);
            case Kind::Append: return fmt::format("append {} to {}", parts[0], list(node));
            case Kind::Resize: return fmt::format("resize {} to {}", list(node), parts[0]);
            case Kind::If: return "if " + parts[0];
            case Kind::While: return "while " + parts[0];
            case Kind::CountBelow:
            case Kind::CountThrough:
                return fmt::format("for {} from {} {} {}{}", counterName(outline_, counters_), parts[0],
                                   infoOf(node.kind).name, parts[1], parts[2] == "1" ? "" : " step " + parts[2]);
            case Kind::PrintNumber: return "print " + parts[0];
            case Kind::PrintText: return (first->kind == Kind::Label ? "print " : "print text number ") + parts[0];
            case Kind::Require: return "require " + parts[0];
            case Kind::Call: return "call " + printable(outline_.routines[node.slot].name);
            default: return std::string(infoOf(node.kind).name);
        }
    }

    Phrase expression() {
        const Node node = code_[position_++];
        std::array<Phrase, 3> parts;
        for (std::size_t index = 0; index < infoOf(node.kind).operands; ++index) parts[index] = expression();
        const auto infix = [&parts](std::string_view sign, Binding binding) {
            const auto tighter = static_cast<Binding>(static_cast<int>(binding) + 1);
            // Few people know how comparisons and bitwise operators group, so those get brackets.
            const Binding left = binding >= Binding::Sum ? binding : Binding::Sum;
            return Phrase{
                fmt::format("{} {} {}", parts[0].atLeast(left), sign, parts[1].atLeast(std::max(left, tighter))),
                binding};
        };
        switch (node.kind) {
            case Kind::Label: return {quoteText(outline_.texts[node.slot])};
            case Kind::Variable: return {variable(node)};
            case Kind::Counter: return {node.slot < counters_ ? counterName(outline_, counters_ - 1 - node.slot) : "0"};
            case Kind::Length: return {fmt::format("length({})", list(node))};
            case Kind::Item: return {fmt::format("{}[{}]", list(node), parts[0].text)};
            case Kind::ItemFromEnd: return {fmt::format("reversed({})[{}]", list(node), parts[0].text)};
            case Kind::Absolute: return {fmt::format("abs({})", parts[0].text)};
            case Kind::Add: return infix("+", Binding::Sum);
            case Kind::Subtract: return infix("-", Binding::Sum);
            case Kind::Multiply: return infix("*", Binding::Product);
            case Kind::Divide: return infix("/", Binding::Product);
            case Kind::Remainder: return infix("%", Binding::Product);
            case Kind::Minimum:
            case Kind::Maximum:
                return {fmt::format("{}({}, {})", infoOf(node.kind).name, parts[0].text, parts[1].text)};
            case Kind::Less: return infix("<", Binding::Comparison);
            case Kind::LessOrEqual: return infix("<=", Binding::Comparison);
            case Kind::Equal: return infix("==", Binding::Comparison);
            case Kind::NotEqual: return infix("!=", Binding::Comparison);
            case Kind::And: return infix("&", Binding::Bits);
            case Kind::Or: return infix("|", Binding::Bits);
            case Kind::Xor: return infix("^", Binding::Bits);
            case Kind::Choose:
                return {fmt::format("{} ? {} : {}", parts[0].atLeast(Binding::Bits), parts[1].atLeast(Binding::Bits),
                                    parts[2].text),
                        Binding::Choice};
            default: return {std::to_string(node.value)};
        }
    }

    [[nodiscard]] std::string variable(Node node) const { return printable(outline_.variables[node.slot].name); }
    [[nodiscard]] std::string list(Node node) const { return printable(outline_.lists[node.slot].name); }

    const Outline& outline_;
    std::span<const Node> code_;
    std::size_t position_ = 0;
    std::size_t counters_ = 0;
};

}  // namespace

std::vector<DescribedLine> describe(const Outline& outline, std::span<const Node> code) {
    return Describer(outline, code).lines();
}

std::string pseudoCode(const Outline& outline, std::span<const Node> code) {
    std::string text;
    for (const DescribedLine& line : describe(outline, code))
        text.append(4 * line.depth, ' ').append(line.text) += '\n';
    return text;
}

std::string counterName(const Outline& outline, std::size_t depth) {
    std::string name = depth < 3 ? std::string(1, static_cast<char>('i' + depth)) : fmt::format("i{}", depth + 1);
    while (std::ranges::count(outline.variables, name, &Variable::name) > 0 ||
           std::ranges::count(outline.lists, name, &List::name) > 0) {
        name += '_';
    }
    return name;
}

std::string quoteText(std::string_view text) {
    std::string literal = "\"";
    // Letters beyond ASCII stay as they are, unless the text has anything that a terminal would act on.
    std::string plain(text);
    std::erase_if(plain, [](char byte) { return byte == '\n' || byte == '\t'; });
    const bool isReadable = printable(plain) == plain;
    for (const char byte : text) {
        const auto code = static_cast<unsigned char>(byte);
        if (byte == '"' || byte == '\\') {
            literal.append(1, '\\') += byte;
        } else if (byte == '\n' || byte == '\t') {
            literal += byte == '\n' ? "\\n" : "\\t";
        } else if (code < ' ' || (code > '~' && !isReadable)) {
            literal += fmt::format("\\x{:02x}", code);
        } else {
            literal += byte;
        }
    }
    return literal + '"';
}

}  // namespace menagerie::outline
