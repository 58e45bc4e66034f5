#include "exporter/export.hpp"

#include <gtest/gtest.h>

#include <ctime>

#include "agreement.hpp"
#include "beast/clock_calls.hpp"
#include "outline/assembly.hpp"

namespace menagerie::exporter {
namespace {

using namespace menagerie::testing;

/// The body of the program's function in C, on one line.
std::string bodyInC(const std::string& source) {
    const std::string text = exported(imageOf(lines(source)), Language::C);
    const std::size_t start = text.find("{\n", text.find("int run_program")) + 1;
    std::istringstream words(text.substr(start, text.find("\n}", start) - start));
    return fmt::format("{}", fmt::join(std::vector<std::string>(std::istream_iterator<std::string>(words), {}), " "));
}

std::string repeated(std::string_view pattern, int times) {
    std::string text;
    for (int count = 0; count < times; ++count) text += fmt::format(fmt::runtime(pattern), count);
    return lines(text);
}

TEST(Export, FoldsComparisonsIntoConditions) {
    EXPECT_EQ(bodyInC(".input a; .input b; .output x; .var t; lt t, a, b; jez t, other; jgz a, other;"
                      "set x, 1; jmp done; other: set x, b; sub x, a; done:"),
              "if (io->a < io->b && io->a <= 0) { io->x = 1; } else { io->x = subtract(io->b, io->a); } return 0;");
}

TEST(Export, WritesLoopsOverListsWithNoChecks) {
    EXPECT_PRED2(mentions,
                 bodyInC(".input v[..9]; .output x; .link p; .var i, t; next: lt t, i, v; jez t, done;"
                         "set p, &v[1]; add p, i; max x, x, *p; add i, 1; jmp next; done:"),
                 "while (i < io->v_length) { io->x = maximum(io->x, io->v[i]); i = i + 1; } return 0;");
}

TEST(Export, KeepsTheChecksThatCanFail) {
    EXPECT_EQ(bodyInC(".input a; .output x; set x, 7; mod x, a"),
              R"(if (io->a == 0) return fault("modulo by zero"); io->x = 7 % io->a; return 0;)");
}

TEST(Export, WritesSubroutinesWhereTheyAreCalled) {
    EXPECT_EQ(bodyInC(".input a; .var back; set back, one; jmp show; one: add a, 1; set back, two; jmp show;"
                      "two: exit 0; show: print a; jmp back"),
              "print_number(io->a); print_number(add(io->a, 1)); return 0;");
}

TEST(Export, TurnsLoopsBackIntoProductsAndQuotients) {
    using outline::Kind;
    using outline::Role;
    const outline::Node a{Kind::Variable, 0};
    const outline::Node b{Kind::Variable, 1};
    outline::Outline program;
    program.variables = {
        {"a", Role::Input}, {"b", Role::Input}, {"x", Role::Output}, {"y", Role::Output}, {"z", Role::Output}};
    program.main = {{Kind::Set, 2}, {Kind::Multiply}, a, b,
                    {Kind::Set, 3}, {Kind::Divide},   a, b,
                    {Kind::Set, 4}, {Kind::Divide},   a, {Kind::Constant, 0, 12}};
    const std::string source = writeAssembly(program);
    EXPECT_PRED2(mentions, exported(imageOf(source), Language::C),
                 "io->x = multiply(io->a, io->b);\n    io->y = divide(io->a, io->b);\n    io->z = io->a / 12;");

    constexpr std::array kEdges{INT32_MIN, INT32_MIN + 1, -12, -1, 0, 5, 1 << 30, INT32_MAX};
    std::vector<Inputs> runs;
    for (const std::int32_t left : kEdges) {
        for (const std::int32_t right : kEdges) runs.push_back({fmt::format("a={}", left), fmt::format("b={}", right)});
    }
    Agreement agreement;
    agreement.add(source, runs);
    // This one reads what the loops leave behind.
    agreement.add(source + "print $5\nprint $6\nprint $7\n", {{"a=100", "b=7"}});
    agreement.check();
    EXPECT_EQ(agreement.finished, runs.size() + 1);
}

TEST(Export, NeedsNoMachineryForTheExamples) {
    for (const char* name : {"adder", "bubble_sort", "hello"}) {
        const std::string text =
            exported(imageOf(contentsOf(fmt::format("../../examples/beast/{}.basm", name))), Language::C);
        EXPECT_FALSE(mentions(text, "state") || mentions(text, "switch") || mentions(text, "fault(")) << text;
    }
}

TEST(Export, AgreesOnTheExamplesAndOnEdges) {
    Agreement agreement;
    agreement.add(contentsOf("../../examples/beast/adder.basm"), {{}, {"a=2147483647", "b=4294967294"}});
    agreement.add(contentsOf("../../examples/beast/bubble_sort.basm"), {{}, {"unsorted=[3 -1 2]"}});
    agreement.add(contentsOf("../../examples/beast/hello.basm"));
    for (const char* source : {
             "",
             ".input a = -2147483648; .input b = -1; .output x; set x, a; mod x, b",
             ".input a; .output x; poll x, a; poll a, a; print a",
             ".output x[2]; .output w[..2]; push w, 4; undeclare x[1]; undeclare w[1]",
             ".input a; .output w[..0]; jez a, end; push w, 1; end:",
             ".input a; .link p, q; set p, &q; set q, &p; print p; jez a, end; print *p; end:",
             ".memory 2; .input a @ -5; .var b @ 0; print b; .var c @ 1",
             ".strings 2000000000; .input a; .var t[3]; string a, \"\\x80\\0z\"; unpack t, a; print t[0]; prints a",
             ".input a; .var t; strlen t, a; prints 0; exit a",
             ".input a; .var t; set t, inside + 6; add t, a; jmp t; inside: set t, 0x0703",
             ".input a; jgz a, two; one: print a; sub a, 1; two: sub a, 1; jgz a, one",
             ".input v[3] = 1, 2, 3; .output x @ 1; .input a @ 2; print v[0]; print v[1]; print v[2]",
         }) {
        const bool hasInput = mentions(source, ".input a");
        agreement.add(lines(source), hasInput ? std::vector<Inputs>{{}, {"a=0"}, {"a=7"}} : std::vector<Inputs>{{}});
    }
    agreement.add(".string_length 300\nstring 0, \"" + std::string(257, 'x') + "\"\nprints 0");
    agreement.check("cc -O2");
}

TEST(Export, KeepsNamesAndTextsAsText) {
    std::string source;
    for (const char* name : {"int",     "while", "EOF",  "NULL",   "errno",   "stdout", "io",   "add",   "wrap",
                             "print",   "top",   "end",  "args",   "R_slong", "min",    "t1",   "next",  "i",
                             "state",   "a.b",   "a_b",  "ok??",   "é",       "è",      "main", "_Bool", "INT32_MAX",
                             "FAULTED", "index", "size", "values", "text",    "texts",  "byte"}) {
        source += fmt::format(".input in.{0} = 1\n.output {0}\nadd {0}, in.{0}\nmin {0}, {0}, 9\nprint {0}\n", name);
    }
    std::string everyByte;
    for (int byte = 0; byte < 256; ++byte) everyByte += fmt::format("\\x{:02x}", byte);
    source += "string 0, \"" + everyByte +
              "\"\nstring 1, \"?\?/ */ *| %s %n é \\xe2\\x80\\xae \\r\\n\"\nprints 0\nprints 1\n";
    Agreement agreement;
    agreement.add(source, {{}, {"in.é=5", "in.while=-3"}});
    // The same with the general memory, and strings that are chosen at run time.
    agreement.add(source + ".link p\nset p, in.io\nstring *p, \"x\"\nprints 0\nprints 1\n");
    agreement.check();
    EXPECT_EQ(agreement.finished, 3);

    const auto named = exportSource(imageOf(""), Language::C, "*/ evil ?\?/\n#error");
    EXPECT_TRUE(std::get<std::string>(named).starts_with("/* The BEAST program __ evil _____error, as C99."));
}

TEST(Export, RefusesWrongInputs) {
    const std::vector<ExportTrial> trials{
        {imageOf(lines(".input a; .input v[..2]; .output x")),
         {{"a="}, {"a=x"}, {"a=1.5"}, {"a=1,2"}, {"a=4294967296"}, {"v=1,2,3"}, {"x=1"}, {"a"}}}};
    const std::vector<Behaviour> refused(trials[0].runs.size(), {64, ""});
    EXPECT_EQ(CBatch().run(trials)[0], refused);
    EXPECT_EQ(runAsYazoo(trials[0]), refused);
}

TEST(Export, AsksTheClockAndDrawsRandomNumbers) {
    const std::vector<ExportTrial> trials{
        {imageOf(lines(".var t; string 0, \" \";") + repeated("syscall t, 0, {}; print t; prints 0;", 10))},
        {imageOf(lines(".var t, ones, zeros;") + repeated("random t; or ones, t; not t; or zeros, t;", 50) +
                 lines("print ones; print zeros"))}};
    const std::time_t start = std::time(nullptr);
    const auto inC = CBatch().run(trials);
    const std::array behaviours{inC[0][0], runAsYazoo(trials[0])[0]};
    for (const Behaviour& behaviour : behaviours) {
        // Only C can see the time zone, on which the first two calls and the week depend.
        std::istringstream stream(behaviour.output);
        const std::vector<int> results(std::istream_iterator<int>(stream), {});
        bool isFound = false;
        for (std::time_t now = start; now <= std::time(nullptr) + 1; ++now) {
            isFound = isFound || std::ranges::all_of(std::array<std::int8_t, 7>{2, 3, 4, 5, 6, 7, 9}, [&](auto call) {
                          return results.at(call) == beast::clockCall(call, now);
                      });
        }
        EXPECT_TRUE(isFound) << behaviour;
    }
    EXPECT_EQ(inC[1][0].output, "-1-1");
    EXPECT_EQ(runAsYazoo(trials[1])[0].output, "-1-1");
}

TEST(Export, CopesWithLongAndDeepPrograms) {
    const std::string start = lines(".input a = 1; .output x;");
    const std::string sequence =
        start + repeated("jez a, skip{0}; again{0}: add x, 1; jez x, again{0}; skip{0}:;", 3000);
    EXPECT_FALSE(mentions(exported(imageOf(sequence), Language::C), "switch"));

    std::string nested = start + repeated("jez a, end{}; rol a, 1;", 500);
    for (int depth = 500; depth-- > 0;) nested += fmt::format("end{}: add x, a\n", depth);
    Agreement agreement;
    agreement.add(nested);
    agreement.check();
}

TEST(Export, RefusesWhatIsTooLarge) {
    EXPECT_PRED2(mentions, std::get<Refusal>(exportSource(imageOf(".input v[2000000000]"), Language::C, "")).message,
                 "2000000000 inputs and outputs");
    const beast::Image huge{.code = std::string(3 << 20, '\0')};
    EXPECT_PRED2(mentions, std::get<Refusal>(exportSource(huge, Language::Yazoo, "")).message, "bytes of code");
}

}  // namespace
}  // namespace menagerie::exporter
