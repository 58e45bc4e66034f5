#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "evolve/examples/text_form.hpp"
#include "evolve/search/lexicase.hpp"
#include "menagerie/evolve.hpp"

namespace menagerie::evolve {
namespace {

Examples doubling() {
    Examples examples{{{"n"}}, {{"twice"}}};
    for (int number = -10; number < 30; ++number) {
        examples.inputs[0].cells.emplace_back(number);
        examples.outputs[0].cells.emplace_back(2 * number);
    }
    return examples;
}

std::string errorOf(const Examples& examples, const Options& options = {}) {
    try {
        std::ignore = search(examples, options);
    } catch (const Error& error) {
        return error.what();
    }
    return "no error";
}

TextForm formOf(const std::vector<std::string>& texts) {
    Column column{"text", Type::Text, {}};
    for (int repeat = 0; repeat < 3; ++repeat) column.cells.insert(column.cells.end(), texts.begin(), texts.end());
    const EncodedText encoded = encodeText(column, false);
    for (std::size_t index = 0; index < texts.size(); ++index)
        EXPECT_EQ(encoded.form.render(encoded.cells[index]), texts[index]);
    return encoded.form;
}

TEST(TextForm, IsTheSimplestThatFits) {
    using Shape = TextForm::Shape;
    EXPECT_EQ(formOf({"low", "", "very high"}).shape, Shape::Label);
    EXPECT_EQ(formOf({"1", "Fizz", "-7", "007"}).shape, Shape::Single);

    const TextForm framed = formOf({"sum: -1.", "sum: 20.", "sum: 3."});
    EXPECT_EQ(std::tuple(framed.shape, framed.prefix, framed.suffix), std::tuple(Shape::Single, "sum: ", "."));
    const TextForm lines = formOf({"", "4", "4\n16", "4\nFizz\n36"});
    EXPECT_EQ(std::tuple(lines.shape, lines.separator, lines.words.size()), std::tuple(Shape::Sequence, "\n", 1));
    EXPECT_EQ(formOf({"5", "1:2", "3:-4", "2147483648:0", "-2147483648:5"}).shape, Shape::Sequence);
}

TEST(Lexicase, ChoosesSpecialistsAndNeverWhatIsWorseEverywhere) {
    const std::vector<float> errors{0, 9, 9, /**/ 9, 0, 9, /**/ 1, 1, 1, /**/ 2, 2, 2, /**/ 0, 9, 9};
    std::vector<std::uint64_t> hashes;
    for (std::size_t first = 0; first < errors.size(); first += 3)
        hashes.push_back(Lexicase::hashOf({&errors[first], 3}));
    Lexicase lexicase;
    lexicase.prepare(errors, hashes);
    Random random({1});
    Lexicase::Scratch scratch;
    std::map<std::uint32_t, int> counts;
    for (int draw = 0; draw < 3000; ++draw) {
        for (const std::uint32_t program : lexicase.select(random, scratch)) ++counts[program];
    }
    for (const std::uint32_t program : {0, 1, 2, 4}) EXPECT_NEAR(counts[program], 1000, 100) << program;
    EXPECT_EQ(counts[3], 0);
}

TEST(Search, FindsAndSimplifies) {
    const Result result = search(doubling());
    EXPECT_EQ(result.errors, 0);
    EXPECT_EQ(result.pseudoCode, "twice = n + n\n");
}

TEST(Search, AsksTheFitnessFunctionAboutEveryKindOfOutput) {
    Examples examples = doubling();
    examples.outputs = {{"pair", Type::Vector}, {"negative", Type::Boolean}};
    Options options;
    options.fitness = [](std::size_t number, std::span<const Value> outputs) {
        const int input = static_cast<int>(number) - 10;
        const auto& pair = std::get<std::vector<std::int32_t>>(outputs[0]);
        return std::abs(2 - std::ssize(pair)) + std::abs(2 - std::ranges::count(pair, input)) +
               (std::get<bool>(outputs[1]) != (input < 0) ? 1.0 : 0.0);
    };
    const Result result = search(examples, options);
    EXPECT_EQ(result.errors, 0);
    EXPECT_NE(result.pseudoCode.find("append n to pair"), std::string::npos) << result.pseudoCode;
}

TEST(Search, PassesOnWhatTheFitnessFunctionThrows) {
    Options options;
    options.fitness = [](std::size_t, std::span<const Value>) -> double { throw std::domain_error("mine"); };
    EXPECT_THROW(std::ignore = search(doubling(), options), std::domain_error);
    options.fitness = [](std::size_t, std::span<const Value>) { return -1.0; };
    EXPECT_EQ(errorOf(doubling(), options), "the fitness function gave -1, but 0 is the best that there is");
}

TEST(Search, CountsEveryExecutionAndKeepsToItsBudget) {
    for (const std::uint64_t budget : {0, 5'000, 100'000}) {
        std::uint64_t calls = 0;
        Options options{.maxExecutions = budget};
        options.fitness = [&calls](std::size_t, std::span<const Value>) { return ++calls, 1.0; };
        const Result result = search(doubling(), options);
        EXPECT_LE(result.executions, budget);
        EXPECT_GE(result.executions, budget / 2 - std::min<std::uint64_t>(budget / 2, 2500));
        // The ordinary machine asks once more about each case.
        EXPECT_LE(calls, result.executions + 40);
        EXPECT_EQ(result.errors, 40);
    }
}

TEST(Search, EndsWhenToldTo) {
    int calls = 0;
    Options options;
    options.onProgress = [&calls](const Progress&) { return ++calls < 2; };
    EXPECT_LT(search(doubling(), options).executions, 50'000);
    EXPECT_EQ(calls, 2);
}

TEST(Search, RefusesExamplesThatDoNotFitTogether) {
    Examples examples = doubling();
    examples.outputs[0].cells.pop_back();
    EXPECT_EQ(errorOf(examples), "the column \"twice\" has 39 cells, but there are 40 cases");
    examples.outputs[0].cells.emplace_back(true);
    EXPECT_EQ(errorOf(examples), "cell 39 of the column \"twice\" is not of the column's type");
    examples.outputs.clear();
    EXPECT_EQ(errorOf(examples), "there is no output");
}

}  // namespace
}  // namespace menagerie::evolve
