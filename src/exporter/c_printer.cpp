#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "exporter/c_helpers.hpp"
#include "exporter/names.hpp"
#include "exporter/printer.hpp"

namespace menagerie::exporter {
namespace {

/// A routine whose variables have more words than this keeps its arrays off the stack.
constexpr std::int64_t kMostOnStack = 16384;

std::string literalInC(std::string_view bytes) {
    std::string literal = "\"";
    for (const char byte : bytes) {
        // Two question marks could begin a trigraph.
        if (byte == '"' || byte == '\\' || (byte == '?' && literal.ends_with('?'))) {
            literal += {'\\', byte};
        } else if (byte == '\n' || byte == '\t') {
            literal += byte == '\n' ? "\\n" : "\\t";
        } else if (byte >= ' ' && byte <= '~') {
            literal += byte;
        } else {
            literal += fmt::format("\\{:03o}", static_cast<unsigned char>(byte));
        }
    }
    return literal + '"';
}

std::string numberInC(std::int32_t number) { return number == INT32_MIN ? "INT32_MIN" : std::to_string(number); }

class CPrinter : Printer {
public:
    explicit CPrinter(const Program& printed)
        : Printer(printed, kReservedInC, kCHelpers), globals_(globalsOf(printed)) {}

    std::string print(std::string_view origin) {
        for (const Routine& routine : program().routines) {
            if (!routine.body.empty()) printRoutine(routine);
        }
        printRun();
        printShowOutputs();
        const std::string routines = takeLines();
        printMain();
        const std::string main = takeLines();
        const std::string helpers = helperTexts(kCHelpers);
        printHead(origin);
        return takeLines() + helpers + routines + "\n#ifndef BEAST_NO_MAIN\n" + helperTexts(kCMainHelpers) + main +
               "\n#endif\n";
    }

private:
    [[nodiscard]] bool hasRoutines() const { return !program().routines.empty(); }
    [[nodiscard]] bool routinesFault() const {
        return std::ranges::any_of(program().routines,
                                   [](const Routine& routine) { return hasStatement(routine.body, Kind::Fault); });
    }
    [[nodiscard]] std::vector<std::int32_t> globalsIn(Variable::Scope scope) const {
        std::vector<std::int32_t> found;
        for (const std::int32_t number : globals_) {
            if (variableAt(number).scope == scope && variableAt(number).bytes.empty()) found.push_back(number);
        }
        return found;
    }
    [[nodiscard]] std::string declaration(std::int32_t number) const {
        const Variable& declared = variableAt(number);
        return fmt::format("int32_t {}{}", nameOf(number), declared.isArray ? fmt::format("[{}]", declared.count) : "");
    }

    void printHead(std::string_view origin) {
        line(fmt::format("/* The BEAST program {}, as C99. Give it inputs as name=5 or name=1,2,3.", origin));
        line(" * To call run_program from other code, define BEAST_NO_MAIN. */");
        line();
        if (routinesFault()) line("#include <setjmp.h>");
        for (const auto* header : {"stdint", "stdio", "stdlib", "string"}) line(fmt::format("#include <{}.h>", header));
        if (uses("random_word") || uses("clock_call")) line("#include <time.h>");
        line();
        line("#define FAULTED 256");
        line();
        open("struct ports {");
        const std::vector<std::int32_t> ports = globalsIn(Variable::Scope::Port);
        for (const std::int32_t number : ports) {
            line(fmt::format("{}; /* {} */", declaration(number), variableAt(number).isInput ? "in" : "out"));
        }
        if (ports.empty()) line("char none;");
        close("};");
        if (hasRoutines()) printState();
        if (tracksLines()) line("\nstatic int at_line_start;");
    }

    void printState() {
        line();
        open("struct state {");
        line("struct ports *io;");
        if (routinesFault()) line("jmp_buf faulted;");
        for (const std::int32_t number : globalsIn(Variable::Scope::Shared)) line(declaration(number) + ";");
        close("};");
        line("static struct state state;");
        for (const std::int32_t number : globals_) {
            const std::string& bytes = variableAt(number).bytes;
            if (!bytes.empty()) line(fmt::format("static const signed char texts[] = {};", literalInC(bytes)));
        }
    }

    void printRoutine(const Routine& routine) {
        std::vector<std::string> parameters;
        for (const std::int32_t number : routine.parameters) parameters.push_back(declaration(number));
        line();
        line(fmt::format("/* {} */", routine.comment));
        open(fmt::format("static {} {}({}) {{", routine.hasResult ? "int32_t" : "void", routine.name,
                         fmt::join(parameters, ", ")));
        isInService_ = true;
        printBody(routine);
        isInService_ = false;
        close("}");
    }

    void printRun() {
        line();
        if (hasRoutines()) {
            open("static int run_body(struct ports *io) {");
            printMainBody();
            close("}");
            line();
        }
        line("/* Gives the program's return code, from -128 to 127, or FAULTED after a message on standard error. */");
        open("int run_program(struct ports *io) {");
        if (hasRoutines()) {
            line("memset(&state, 0, sizeof state);");
            line("state.io = io;");
            if (routinesFault()) line("if (setjmp(state.faulted) != 0) return FAULTED;");
            line("return run_body(io);");
        } else {
            printMainBody();
        }
        close("}");
    }

    void printMainBody() {
        bool usesPorts = mentionsPort(program().main);
        for (const std::int32_t number : globalsIn(Variable::Scope::Port)) {
            if (variableAt(number).isInput || !variableAt(number).isArray) continue;
            line(fmt::format("memset({0}, 0, sizeof {0});", placeOf(number)));
            usesPorts = true;
        }
        if (!usesPorts) line("(void)io;");
        if (tracksLines()) line("at_line_start = 1;");
        printBody(program().main);
    }

    [[nodiscard]] bool mentionsPort(const Routine& routine) const {
        return std::ranges::any_of(variablesOf(routine), [&](std::int32_t number) {
            return variableAt(number).scope == Variable::Scope::Port;
        });
    }

    void printShowOutputs() {
        if (program().showOutputs.body.empty()) return;
        line();
        open("void show_outputs(const struct ports *io) {");
        if (!mentionsPort(program().showOutputs)) line("(void)io;");
        printBody(program().showOutputs);
        close("}");
    }

    void printBody(const Routine& routine) {
        const std::vector<std::int32_t> locals = localsOf(routine);
        std::int64_t words = 0;
        for (const std::int32_t number : locals) words += variableAt(number).count;
        for (const std::int32_t number : locals) {
            if (variableAt(number).isArray && words > kMostOnStack) {
                line(fmt::format("static {};", declaration(number)));
                line(fmt::format("memset({0}, 0, sizeof {0});", nameOf(number)));
            } else {
                line(declaration(number) + (variableAt(number).isArray ? " = {0};" : " = 0;"));
            }
        }
        std::set<std::int32_t> unread(locals.begin(), locals.end());
        unread.insert(routine.parameters.begin(), routine.parameters.end());
        for (const Statement& statement : routine.body) {
            forEachRead(statement, [&](const Node& node) {
                if (node.op == Op::Variable || node.op == Op::Item) unread.erase(node.number);
            });
        }
        for (const std::int32_t number : unread) line(fmt::format("(void){};", nameOf(number)));
        if (!locals.empty()) line();
        printAll(routine.body);
    }

    void printMain() {
        line();
        open("int main(int argc, char **argv) {");
        line("static struct ports ports;");
        line("struct ports *const io = &ports;");
        for (const std::int32_t number : globalsIn(Variable::Scope::Port)) printDefaults(number);
        open("for (int i = 1; i < argc; i++) {");
        std::string names;
        for (const Port& port : program().ports) {
            if (!port.isInput) continue;
            if (names.empty()) line("int32_t count;");
            names += (names.empty() ? "; the inputs are " : ", ") + port.name;
            printTakeInput(port);
        }
        line(fmt::format(R"(fprintf(stderr, "error: %s sets no input%s\n", argv[i], {});)", literalInC(names)));
        line("return 64;");
        close("}");
        line("const int code = run_program(io);");
        line("if (code == FAULTED) return 70;");
        if (!program().showOutputs.body.empty()) line("show_outputs(io);");
        line("return fflush(stdout) == 0 && !ferror(stdout) ? code & 255 : 70;");
        close("}");
    }

    void printDefaults(std::int32_t number) {
        const Variable& port = variableAt(number);
        if (!port.isInput) return;
        if (!port.isArray) {
            line(fmt::format("{} = {};", placeOf(number), numberInC(port.defaults.empty() ? 0 : port.defaults[0])));
        } else if (!port.defaults.empty()) {
            std::vector<std::string> values;
            for (const std::int32_t value : port.defaults) values.push_back(numberInC(value));
            line(fmt::format("memcpy({}, ((const int32_t[]){{{}}}), {} * sizeof(int32_t));", placeOf(number),
                             fmt::join(values, ", "), values.size()));
        }
    }

    void printTakeInput(const Port& port) {
        std::string values = port.count == 0 ? "NULL" : placeOf(port.variable);
        if (port.count > 0 && !variableAt(port.variable).isArray) values.insert(0, "&");
        if (port.count > 0 && port.offset > 0) values += fmt::format(" + {}", port.offset);
        const Text taken = use(
            "take_input", {"argv[i]", literalInC(port.name), values, port.length ? "0" : "1", numberInC(port.count)});
        line(fmt::format("count = {};", taken.text));
        for (const Expression& counter : {port.length, port.given}) {
            if (counter) line(fmt::format("if (count >= 0) {} = count;", textOf(counter).text));
        }
        line("if (count >= 0) continue;");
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
        const auto value = [&] { return textOf(statement.value).text; };
        switch (statement.kind) {
            case Kind::If: return printIf(statement);
            case Kind::While:
                return printBlock(
                    constantOf(statement.value) == 1 ? "for (;;) {" : "while (" + test(statement.value) + ") {",
                    statement.body, "}");
            case Kind::DoWhile: return printBlock("do {", statement.body, "} while (" + test(statement.value) + ");");
            case Kind::Switch: return printBlock("switch (" + value() + ") {", statement.body, "}");
            case Kind::Case:
                open("case " + value() + ":");
                printAll(statement.body);
                if (!leaves(statement.body)) line("break;");
                return close({});
            case Kind::EndLine:
                if (tracksLines()) line("if (!at_line_start) putchar('\\n');");
                return;
            default: return line(simple(statement));
        }
    }

    void printIf(const Statement& first) {
        const bool isGuard = first.otherwise.empty() && first.body.size() == 1 && first.body[0].kind >= Kind::Break;
        if (isGuard) return line(fmt::format("if ({}) {}", test(first.value), simple(first.body[0])));
        const Statement* branch = &first;
        printBlock("if (" + test(branch->value) + ") {", branch->body, {});
        while (branch->otherwise.size() == 1 && branch->otherwise[0].kind == Kind::If) {
            branch = &branch->otherwise.front();
            printBlock("} else if (" + test(branch->value) + ") {", branch->body, {});
        }
        if (!branch->otherwise.empty()) printBlock("} else {", branch->otherwise, {});
        line("}");
    }

    /// A statement of one line.
    std::string simple(const Statement& statement) {
        const std::string value = statement.value ? textOf(statement.value).text : "";
        switch (statement.kind) {
            case Kind::Assign: return fmt::format("{} = {};", textOf(statement.target).text, value);
            case Kind::PrintNumber: return use("print_number", {value}).text + ";";
            case Kind::PrintByte: return use("print_byte", {value}).text + ";";
            case Kind::PrintText: return use("print_text", {literalInC(statement.text)}).text + ";";
            case Kind::Break: return "break;";
            case Kind::Continue: return "continue;";
            case Kind::Return: return value.empty() ? "return;" : "return " + value + ";";
            case Kind::Fault: {
                const Text report =
                    statement.value
                        ? use("fault_about", {literalInC(statement.text), value, literalInC(statement.tail)})
                        : use("fault", {literalInC(statement.text)});
                return isInService_ ? "longjmp(state.faulted, " + report.text + ");" : "return " + report.text + ";";
            }
            default: return value + ";";
        }
    }

    [[nodiscard]] std::string placeOf(std::int32_t number) const {
        const Variable& placed = variableAt(number);
        if (!placed.bytes.empty()) return "texts";
        if (placed.scope == Variable::Scope::Port) return (isInService_ ? "state.io->" : "io->") + nameOf(number);
        return (placed.scope == Variable::Scope::Shared ? "state." : "") + nameOf(number);
    }

    std::string test(const Expression& condition) {
        const bool isPlain = isCondition(condition->op) || constantOf(condition);
        return isPlain ? textOf(condition).text : textOf(condition).within(Binding::Sum) + " != 0";
    }

    Text textOf(const Expression& expression) {
        const Node& node = *expression;
        std::vector<Text> parts;
        std::vector<std::string> arguments;
        for (const Expression& operand : node.operands) arguments.push_back(parts.emplace_back(textOf(operand)).text);
        const auto between = [&](std::string_view sign, Binding binding, Binding least) {
            return Text{fmt::format("{} {} {}", parts[0].within(least), sign, parts[1].within(least)), binding};
        };
        switch (node.op) {
            case Op::Constant: return {numberInC(node.number)};
            case Op::Variable: return {placeOf(node.number)};
            case Op::Item: return {fmt::format("{}[{}]", placeOf(node.number), arguments[0])};
            case Op::Add:
            case Op::Subtract:
                if (!node.mayOverflow) return sum(node, parts[0], parts[1]);
                if (addsNegative(node)) return use("subtract", {arguments[0], arguments[1].substr(1)});
                return use(node.op == Op::Add ? "add" : "subtract", arguments);
            case Op::Multiply:
                return node.mayOverflow ? use("multiply", arguments) : between("*", Binding::Product, Binding::Tight);
            case Op::Divide:
                return node.mayOverflow ? use("divide", arguments) : between("/", Binding::Product, Binding::Tight);
            case Op::And: return between("&", Binding::Bits, Binding::Tight);
            case Op::Or: return between("|", Binding::Bits, Binding::Tight);
            case Op::Xor:
                if (constantOf(node.operands[1]) == -1 && !isCondition(node.operands[0]->op)) {
                    return {"~" + parts[0].within(Binding::Tight)};
                }
                return between("^", Binding::Bits, Binding::Tight);
            case Op::ShiftLeft: return use("shift_left", arguments);
            case Op::ShiftRight: return use("shift_right", arguments);
            case Op::Rotate: return use("rotate_left", arguments);
            case Op::Remainder:
                return node.mayOverflow ? use("modulo", arguments) : between("%", Binding::Product, Binding::Tight);
            case Op::LowByte: return use("low_byte", arguments);
            case Op::Minimum: return use("minimum", arguments);
            case Op::Maximum: return use("maximum", arguments);
            case Op::Choose: return {fmt::format("({} ? {} : {})", test(node.operands[0]), arguments[1], arguments[2])};
            case Op::Less: return between("<", Binding::Comparison, Binding::Sum);
            case Op::LessOrEqual: return between("<=", Binding::Comparison, Binding::Sum);
            case Op::Greater: return between(">", Binding::Comparison, Binding::Sum);
            case Op::GreaterOrEqual: return between(">=", Binding::Comparison, Binding::Sum);
            case Op::Equal: return between("==", Binding::Comparison, Binding::Sum);
            case Op::NotEqual: return between("!=", Binding::Comparison, Binding::Sum);
            case Op::Both:
            case Op::Either:
                for (std::size_t side = 0; side < 2; ++side) {
                    if (node.operands[side]->op == node.op) parts[side].binding = Binding::Comparison;
                }
                return between(node.op == Op::Both ? "&&" : "||", Binding::Logic, Binding::Comparison);
            case Op::Random: return use("random_word", {});
            case Op::Clock: return use("clock_call", {numberInC(node.number)});
            default: break;
        }
        return use(program().routines[node.number].name, arguments);
    }

    std::set<std::int32_t> globals_;
    bool isInService_ = false;  ///< Whether the routine being written is one of the runtime.
};

}  // namespace

std::string printC(const Program& program, std::string_view origin) {
    return CPrinter(program).print(commentText(origin));
}

}  // namespace menagerie::exporter
