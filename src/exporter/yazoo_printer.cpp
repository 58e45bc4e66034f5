#include <fmt/format.h>

#include <algorithm>

#include "exporter/names.hpp"
#include "exporter/printer.hpp"
#include "exporter/yazoo_helpers.hpp"
#include "support/utf8.hpp"

namespace menagerie::exporter {
namespace {

/// Letters and signs that can be seen stay as they are.
std::string literalInYazoo(std::string_view bytes) {
    std::string literal = "\"";
    while (!bytes.empty()) {
        const auto character = utf8::decode(bytes);
        const char32_t code = character ? character->codePoint : 0;
        const bool isVisible =
            (code >= ' ' && code <= '~') || (code >= 0xC0 && code < 0x600) || (code >= 0x3040 && code < 0xD7A4);
        if (code == '"' || code == '\\') literal += '\\';
        if (isVisible) {
            literal += bytes.substr(0, character->size);
        } else if (code == '\n' || code == '\t') {
            literal += code == '\n' ? "\\n" : "\\t";
        } else {
            literal += fmt::format("\\{:02X}", static_cast<unsigned char>(bytes.front()));
        }
        bytes.remove_prefix(isVisible ? character->size : 1);
    }
    return literal + '"';
}

class YazooPrinter : Printer {
public:
    explicit YazooPrinter(const Program& printed) : Printer(printed, kReservedInYazoo, kYazooHelpers) {}

    std::string print(std::string_view origin) {
        line(
            fmt::format("| The BEAST program {}, as Yazoo. Give it inputs after --, as name=5 or name=1,2,3.", origin));
        const std::set<std::int32_t> globals = globalsOf(program());
        if (!globals.empty()) line();
        for (const std::int32_t number : globals) define(number);
        if (tracksLines()) line("at_line_start := 1");
        const std::string head = takeLines();

        for (const Routine& routine : program().routines) printRoutine(routine, routine.name, routine.comment);
        printRoutine(program().main, "run_program", "Gives the program's return code.");
        printRoutine(program().showOutputs, "show_outputs", {});
        printScript();
        const std::string routines = takeLines();
        return head + helperTexts(kYazooHelpers) + routines;
    }

private:
    void define(std::int32_t number) {
        const Variable& defined = variableAt(number);
        const std::string& name = nameOf(number);
        if (!defined.bytes.empty()) {
            line(fmt::format("{0}[*] :: sbyte, {0}[*] =! {1}", name, literalInYazoo(defined.bytes)));
        } else if (defined.isArray) {
            line(fmt::format("{}[{}] :: slong", name, defined.count));
            if (defined.defaults.empty()) return;
            line(fmt::format("{}[1, {}] = {{ {} }}", name, defined.defaults.size(), fmt::join(defined.defaults, ", ")));
        } else {
            line(fmt::format("{} := {}", name, defined.defaults.empty() ? 0 : defined.defaults[0]));
        }
    }

    void printRoutine(const Routine& routine, std::string_view name, std::string_view comment) {
        if (routine.body.empty()) return;
        line();
        if (!comment.empty()) line(fmt::format("| {}", comment));
        open(fmt::format("{} :: {{", name));
        for (const std::int32_t number : routine.parameters) define(number);
        for (const std::int32_t number : localsOf(routine)) define(number);
        line("code");
        for (std::size_t position = 0; const std::int32_t number : routine.parameters) {
            line(fmt::format("{} = args[{}]", nameOf(number), ++position));
        }
        copiesResults_ = &routine != &program().main;
        printAll(routine.body);
        close("}");
    }

    void printScript() {
        line();
        open("take_argument :: {");
        line("code");
        std::string names;
        for (const Port& port : program().ports) {
            if (!port.isInput) continue;
            open(names.empty() ? "if " + takes(port) : "elseif " + takes(port));
            names += (names.empty() ? "; the inputs are " : ", ") + port.name;
            if (port.count > 0 && variableAt(port.variable).isArray) {
                line(fmt::format("{}[{}, {}] = take_input.values[*]", nameOf(port.variable), port.offset + 1,
                                 port.offset + port.count));
            } else if (port.count > 0) {
                line(nameOf(port.variable) + " = take_input.values[1]");
            }
            for (const Expression& counter : {port.length, port.given}) {
                if (counter) line(valueOf(counter).text + " = take_input.count");
            }
            close({});
        }
        const std::string refusal = fmt::format(R"(print_error("error: ", args[1], {}), exit_with(64))",
                                                literalInYazoo(" sets no input" + names));
        if (!names.empty()) open("else");
        line(refusal);
        if (!names.empty()) close("endif");
        close("}");
        line();
        open("if args /=@ nothing");
        line("for (take_argument.i :: slong) in [1, top(args)], take_argument(args[take_argument.i]), endf");
        close("endif");
        line("return_code := run_program()");
        if (!program().showOutputs.body.empty()) line("show_outputs()");
        line("exit_with(bit_and(return_code, 255))");
    }

    std::string takes(const Port& port) {
        const std::string room = std::to_string(port.count);
        return use("take_input", {"args[1]", literalInYazoo(port.name), port.length ? "0" : "1", room}).text + " == 1";
    }

    void printAll(const Statements& statements) {
        for (const Statement& statement : statements) printStatement(statement);
    }

    void printBlock(std::string_view head, const Statements& body, std::string_view end) {
        open(head);
        printAll(body);
        close(end);
    }

    void printStatement(const Statement& statement) {
        switch (statement.kind) {
            case Kind::If: return printIf(statement);
            case Kind::While: return printBlock("while " + conditionOf(statement.value).text, statement.body, "endw");
            case Kind::DoWhile:
                return printBlock("do", statement.body, "until " + conditionOf(opposite(statement.value)).text);
            case Kind::Switch: return printAll(searchCases(statement.value, statement.body));
            case Kind::EndLine:
                if (tracksLines()) line(R"(if at_line_start == 0, print("\n"), endif)");
                return;
            default: return line(simple(statement));
        }
    }

    void printIf(const Statement& first) {
        const std::string head = "if " + conditionOf(first.value).text;
        const bool isGuard = first.otherwise.empty() && first.body.size() == 1 && first.body[0].kind >= Kind::Break;
        if (isGuard) return line(fmt::format("{}, {}, endif", head, simple(first.body[0])));
        const Statement* branch = &first;
        printBlock(head, branch->body, {});
        while (branch->otherwise.size() == 1 && branch->otherwise[0].kind == Kind::If) {
            branch = &branch->otherwise.front();
            printBlock("elseif " + conditionOf(branch->value).text, branch->body, {});
        }
        if (!branch->otherwise.empty()) printBlock("else", branch->otherwise, {});
        line("endif");
    }

    /// A statement of one line.
    std::string simple(const Statement& statement) {
        if (statement.kind == Kind::Assign && isCondition(statement.value->op) && statement.target->isPure) {
            return fmt::format("if {0}, {1} = 1, else, {1} = 0, endif", conditionOf(statement.value).text,
                               valueOf(statement.target).text);
        }
        const std::string value = statement.value ? valueOf(statement.value).text : "";
        switch (statement.kind) {
            case Kind::Assign: return fmt::format("{} = {}", valueOf(statement.target).text, value);
            case Kind::PrintNumber: return use(tracksLines() ? "print_number" : "print", {value}).text;
            case Kind::PrintByte: return use("print_byte", {value}).text;
            case Kind::PrintText:
                return use(tracksLines() ? "print_text" : "print", {literalInYazoo(statement.text)}).text;
            case Kind::Break: return "break";
            case Kind::Continue: return "continue";
            case Kind::Return: {
                if (!statement.value) return "return";
                const bool isStored = statement.value->op == Op::Variable || statement.value->op == Op::Item;
                return "return " + value + (copiesResults_ && isStored ? " + 0" : "");
            }
            case Kind::Fault:
                if (!statement.value) return use("fault", {literalInYazoo(statement.text)}).text;
                return use("fault", {literalInYazoo(statement.text), value, literalInYazoo(statement.tail)}).text;
            default: return value;
        }
    }

    Text conditionOf(const Expression& condition) {
        const Node& node = *condition;
        if (const auto number = constantOf(condition)) return {*number != 0 ? "0 == 0" : "0 == 1", Binding::Comparison};
        if (!isCondition(node.op)) return {valueOf(condition).text + " /= 0", Binding::Comparison};
        if (isComparison(node.op)) {
            constexpr std::array<std::string_view, 6> kSigns{"<", "<=", ">", ">=", "==", "/="};
            const std::string_view sign = kSigns.at(static_cast<int>(node.op) - static_cast<int>(Op::Less));
            return {fmt::format("{} {} {}", valueOf(node.operands[0]).text, sign, valueOf(node.operands[1]).text),
                    Binding::Comparison};
        }
        const auto side = [&](const Expression& operand) {
            return conditionOf(operand).within(operand->op == node.op ? Binding::Logic : Binding::Comparison);
        };
        return {side(node.operands[0]) + (node.op == Op::Both ? " and " : " or ") + side(node.operands[1]),
                Binding::Logic};
    }

    /// One wrap serves a whole sum.
    Text unwrapped(const Expression& expression) {
        const Node& node = *expression;
        if (node.op != Op::Add && node.op != Op::Subtract) return valueOf(expression);
        return sum(node, unwrapped(node.operands[0]), unwrapped(node.operands[1]));
    }

    Text valueOf(const Expression& expression) {
        const Node& node = *expression;
        if (node.op == Op::Item) {
            return {fmt::format("{}[{}]", nameOf(node.number), valueOf(offsetBy(node.operands[0], 1)).text)};
        }
        if (node.mayOverflow && (node.op == Op::Add || node.op == Op::Subtract))
            return use("wrap", {unwrapped(expression).text});
        std::vector<Text> parts;
        std::vector<std::string> arguments;
        for (const Expression& operand : node.operands) arguments.push_back(parts.emplace_back(valueOf(operand)).text);
        const auto inverse = [](const Text& truth) { return Text{"1 - " + truth.text, Binding::Sum}; };
        switch (node.op) {
            case Op::Constant: return {std::to_string(node.number)};
            case Op::Variable: return {nameOf(node.number)};
            case Op::Add:
            case Op::Subtract: return sum(node, parts[0], parts[1]);
            case Op::Multiply: {
                const Text product{parts[0].within(Binding::Product) + " * " + parts[1].within(Binding::Tight),
                                   Binding::Product};
                return node.mayOverflow ? use("wrap", {product.text}) : product;
            }
            case Op::Divide: return use("divide", arguments);
            case Op::And:
            case Op::Both: return use("bit_and", arguments);
            case Op::Or:
            case Op::Either: return use("bit_or", arguments);
            case Op::Xor:
                return constantOf(node.operands[1]) == -1 ? use("bit_not", {arguments[0]}) : use("bit_xor", arguments);
            case Op::ShiftLeft: return use("shifted_left", arguments);
            case Op::ShiftRight: return use("shifted_right", arguments);
            case Op::Rotate: return use("rotated_left", arguments);
            case Op::Remainder:
                return {parts[0].within(Binding::Product) + " mod " + parts[1].within(Binding::Tight),
                        Binding::Product};
            case Op::LowByte: return use("low_byte", arguments);
            case Op::Minimum: return use("min", arguments);
            case Op::Maximum: return use("max", arguments);
            case Op::Choose: return use("choose", arguments);
            case Op::Less: return use("is_less", arguments);
            case Op::LessOrEqual: return inverse(use("is_less", {arguments[1], arguments[0]}));
            case Op::Greater: return use("is_less", {arguments[1], arguments[0]});
            case Op::GreaterOrEqual: return inverse(use("is_less", arguments));
            case Op::Equal: return use("is_equal", arguments);
            case Op::NotEqual: return inverse(use("is_equal", arguments));
            case Op::Random: return use("random_word", {});
            case Op::Clock: return use("clock_call", {std::to_string(node.number)});
            default: break;
        }
        return use(program().routines[node.number].name, arguments);
    }

    bool copiesResults_ = false;
};

}  // namespace

std::string printYazoo(const Program& program, std::string_view origin) {
    return YazooPrinter(program).print(commentText(origin));
}

}  // namespace menagerie::exporter
