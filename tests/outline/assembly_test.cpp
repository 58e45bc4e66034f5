#include "outline/assembly.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "beast/toolchain.hpp"
#include "common/random_outline.hpp"
#include "common/toolchain_run.hpp"
#include "outline/well_formed.hpp"

namespace menagerie::outline {
namespace {

using namespace menagerie::testing;
using Ending = OutlineEvaluator::Ending;

/// The ports of `outline` as `NAME` `sign` `VALUE`.
std::vector<std::string> portsOf(const Outline& outline, const OutlineState& state, Role role, std::string_view sign) {
    std::vector<std::string> ports;
    for (std::size_t slot = 0; const Variable& variable : outline.variables) {
        if (variable.role == role) ports.push_back(fmt::format("{}{}{}", variable.name, sign, state.variables[slot]));
        ++slot;
    }
    for (std::size_t slot = 0; const List& list : outline.lists) {
        if (list.role == role)
            ports.push_back(fmt::format("{}{}[{}]", list.name, sign, fmt::join(state.lists[slot], " ")));
        ++slot;
    }
    return ports;
}

/// Returns how the outline ended.
Ending expectAgreement(const Outline& outline, const OutlineState& start) {
    const OutlineEvaluator::Result expected = OutlineEvaluator::run(outline, start);
    if (expected.ending == Ending::TooLong) return expected.ending;
    std::string output = expected.printed;
    if (expected.ending == Ending::Finished) {
        if (!output.empty() && output.back() != '\n') output += '\n';
        for (const std::string& port : portsOf(outline, expected.state, Role::Output, " = ")) output += port + '\n';
    }
    beast::Options options;
    options.inputs = portsOf(outline, start, Role::Input, "=");
    const std::string source = writeAssembly(outline);
    const Outcome outcome = runFile(beast::Toolchain(options), sourceFile(source), on(Engine::Interp, 10'000'000));
    const ExitStatus status = expected.ending == Ending::Finished ? ExitStatus::Success : ExitStatus::RunTimeError;
    EXPECT_TRUE(outcome.status == status && outcome.output == output)
        << fmt::format("{}\ngiven {}\ngave\n{}{}\nnot\n{}", source, fmt::join(options.inputs, " "), outcome.output,
                       outcome.messages, output);
    return expected.ending;
}

Outline withCode(Code code) {
    Outline outline;
    outline.variables = {{"a", Role::Input}, {"b", Role::Input}, {"x", Role::Output}};
    outline.main = std::move(code);
    return outline;
}

constexpr Node kA{Kind::Variable, 0};
constexpr Node kB{Kind::Variable, 1};
constexpr Node kSetX{Kind::Set, 2};
constexpr Node number(std::int32_t value) { return {Kind::Constant, 0, value}; }

TEST(OutlineAssembly, DoesWhatRandomOutlinesDo) {
    std::array<std::uint32_t, 3> endings{};
    const std::uint32_t runs = propertyRuns(1500);
    for (std::uint32_t seed = 0; seed < runs && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        RandomOutlines random(seed, seed % 2 == 0);
        const Outline outline = random.next();
        ASSERT_EQ(findFlaw(outline), std::nullopt);
        ++endings[static_cast<int>(expectAgreement(outline, random.startOf(outline)))];
    }
    EXPECT_GT(endings[static_cast<int>(Ending::Finished)], runs / 2);
    EXPECT_GT(endings[static_cast<int>(Ending::Faulted)], 0);
}

TEST(OutlineAssembly, CalculatesRightAtTheEdges) {
    constexpr std::array kValues{INT32_MIN, INT32_MIN + 1, -(1 << 30), -12, -7, -2, -1, 0, 1, 2, 3, 8,
                                 10,        0x5a5a5a5a,    INT32_MAX};
    Outline outline = withCode({});
    outline.texts = {" "};
    for (const std::int32_t a : kValues) {
        for (const std::int32_t b : kValues) {
            outline.main.clear();
            for (Kind kind = Kind::Add; kind <= Kind::Xor; kind = static_cast<Kind>(static_cast<int>(kind) + 1)) {
                for (const auto& [left, right] : {std::pair{kA, kB}, {kA, number(b)}, {number(a), kB}}) {
                    outline.main.insert(outline.main.end(),
                                        {{Kind::PrintNumber}, {kind}, left, right, {Kind::PrintText}, number(0)});
                }
            }
            ASSERT_EQ(expectAgreement(outline, {{a, b, 0}, {}}), Ending::Finished);
        }
    }
}

TEST(OutlineAssembly, LetsCountersWrap) {
    const Outline outline = withCode({{Kind::CountThrough},
                                      kA,
                                      kB,
                                      number(1),
                                      kSetX,
                                      {Kind::Counter},
                                      {Kind::If},
                                      {Kind::Less},
                                      {Kind::Counter},
                                      number(0),
                                      {Kind::Break},
                                      {Kind::End},
                                      {Kind::End}});
    EXPECT_EQ(expectAgreement(outline, {{INT32_MAX - 1, INT32_MAX, 0}, {}}), Ending::Finished);
}

TEST(OutlineAssembly, IsShortAndReadable) {
    Outline outline;
    outline.variables = {{"unused"}, {"total sum", Role::Output}};
    outline.lists = {{"v", Role::Input, 5}, {"spare", Role::Local, 9}};
    outline.main = {{Kind::CountBelow}, number(0),    {Kind::Length},  number(1),           {Kind::Set, 1},
                    {Kind::Add},        {Kind::Item}, {Kind::Counter}, {Kind::Variable, 1}, {Kind::End}};
    EXPECT_EQ(writeAssembly(outline, std::array<std::string, 1>{"one\nexit 1\rexit 2"}), R"(# one\0Aexit 1\0Dexit 2

.output total_sum
.input v[..5]
.var i
.var t1
.link p1

    # for i from 0 below length(v)
    set i, 0
loop1:
    lt t1, i, v
    jez t1, loop1.end
        # total sum = v[i] + total sum
        set p1, i
        add p1, &v[1]
        add total_sum, *p1
        add i, 1
        jmp loop1
loop1.end:
    # end
)");
}

TEST(OutlineAssembly, MultipliesBySmallNegativeNumbersInFewSteps) {
    beast::Options options;
    options.inputs = {"a=1000", "b=-3"};
    const std::string source = writeAssembly(withCode({kSetX, {Kind::Multiply}, kA, kB}));
    EXPECT_EQ(runFile(beast::Toolchain(options), sourceFile(source), on(Engine::Interp, 30)).output, "x = -3000\n");
}

TEST(OutlineAssembly, HoldsManyTextsAndTheLongest) {
    Outline outline = withCode({{Kind::PrintText}, kA, {Kind::PrintText}, number(299)});
    outline.texts.assign(299, "short");
    outline.texts.emplace_back(kLongestText, '\xff');
    for (const std::int32_t text : {298, 299})
        EXPECT_EQ(expectAgreement(outline, {{text, 0, 0}, {}}), Ending::Finished);
    EXPECT_EQ(expectAgreement(outline, {{300, 0, 0}, {}}), Ending::Faulted);
}

TEST(OutlineAssembly, WritesTheDeepestOutline) {
    Outline outline = withCode({});
    Code& code = outline.main;
    for (std::size_t depth = 0; depth < kDeepestNesting; ++depth) code.insert(code.end(), {{Kind::If}, kA});
    code.push_back(kSetX);
    for (std::size_t depth = 1; depth < kDeepestNesting; ++depth) code.insert(code.end(), {{Kind::Subtract}, kA});
    code.push_back(kB);
    code.insert(code.end(), kDeepestNesting, {Kind::End});
    ASSERT_EQ(findFlaw(outline), std::nullopt);
    EXPECT_EQ(expectAgreement(outline, {{5, 3, 0}, {}}), Ending::Finished);
}

TEST(OutlineNames, AreLegalAndDistinct) {
    const std::vector<std::string> texts{"mass (kg)", "mass_kg", "",  "",    "größe", "2nd",
                                         ".var",      "a",       "a", "a_2", "\xff—"};
    EXPECT_EQ(identifiersFor(texts), (std::vector<std::string>{"mass_kg_2", "mass_kg", "unnamed", "unnamed_2", "größe",
                                                               "_2nd", "_.var", "a", "a_3", "a_2", "unnamed_3"}));
}

TEST(OutlineFlaws, AreNamed) {
    const auto flawOf = [](Code code) { return findFlaw(withCode(std::move(code))).value_or("none"); };
    EXPECT_EQ(flawOf({kA}), "node 0: 'variable' stands where a statement should");
    EXPECT_EQ(flawOf({kSetX, {Kind::Stop}}), "node 1: 'stop' stands where an operand should");
    EXPECT_EQ(flawOf({kSetX, {Kind::Add}, kA}), "the last statement lacks an operand");
    EXPECT_EQ(flawOf({{Kind::Set, 3}, kA}), "node 0: there is no variable 3");
    EXPECT_EQ(flawOf({kSetX, {Kind::Length}}), "node 1: there is no list 0");
    EXPECT_EQ(flawOf({kSetX, {Kind::Label}}), "node 1: there is no text 0");
    EXPECT_EQ(flawOf({{Kind::If}, kA}), "a block has no 'end'");
    EXPECT_EQ(flawOf({{Kind::End}}), "node 0: this 'end' closes no block");
    EXPECT_EQ(flawOf({{Kind::If}, kA, {Kind::Else}, {Kind::Else}}), "node 3: this 'else' has no 'if' of its own");
    EXPECT_EQ(flawOf({{static_cast<Kind>(200)}}), "node 0: unknown kind");

    Code deep(1'000'000, {Kind::Absolute});
    deep.front() = kSetX;
    EXPECT_EQ(flawOf(deep), "node 1101: an expression is nested too deeply");
    deep.clear();
    for (int depth = 0; depth < 2000; ++depth) deep.insert(deep.end(), {{Kind::While}, kA});
    EXPECT_EQ(flawOf(deep), "node 2200: blocks are nested too deeply");

    Outline outline;
    outline.routines = {{"self", {{Kind::Call, 0}}}};
    EXPECT_EQ(findFlaw(outline), "in routine 'self', node 0: there is no earlier routine 0");
    outline.lists = {{"v", Role::Local, 2, 3}};
    EXPECT_EQ(findFlaw(outline), "list 'v' has the length 3 and the capacity 2");
    outline.lists[0].capacity = INT32_MAX;
    EXPECT_EQ(findFlaw(outline), "the lists have room for more than 4194304 items");
}

}  // namespace
}  // namespace menagerie::outline
