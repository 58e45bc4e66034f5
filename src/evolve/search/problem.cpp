#include "evolve/search/problem.hpp"

#include <algorithm>
#include <map>

#include "outline/assembly.hpp"

namespace menagerie::evolve {
namespace {

/// Lists hold at least this many items, so that a program serves for longer ones than it was shown.
constexpr std::int32_t kLeastCapacity = 1000;

/// Only one output can be printed. It is the text with the most different cells, since labels can also be numbered.
std::optional<std::size_t> choosePrinted(const std::vector<Column>& outputs) {
    std::optional<std::size_t> chosen;
    std::size_t most = 0;
    for (std::size_t index = 0; index < outputs.size(); ++index) {
        if (outputs[index].type != Type::Text) continue;
        std::vector<Value> cells = outputs[index].cells;
        std::ranges::sort(cells);
        const auto distinct = static_cast<std::size_t>(std::unique(cells.begin(), cells.end()) - cells.begin());
        if (distinct <= most) continue;
        most = distinct;
        chosen = index;
    }
    return chosen;
}

/// Of the inputs, the outputs, and the variables that programs have for their own use.
std::vector<std::string> namesFor(const Examples& examples) {
    std::vector<std::string> columns;
    for (const Column& column : examples.inputs) columns.push_back(column.name);
    for (const Column& column : examples.outputs) columns.push_back(column.name);
    std::map<std::string, int> uses;
    for (const std::string& column : columns) ++uses[portName(column)];
    std::vector<std::string> names;
    for (const std::string& column : columns) {
        const std::string name = portName(column);
        names.push_back(name == column || uses[name] == 1 ? name : distinctPortName(column));
    }
    names.insert(names.end(), {"t1", "t2", "t3"});
    return outline::identifiersFor(names);
}

}  // namespace

Problem::Problem(const Examples& given, Fitness judge)
    : examples(given), fitness(std::move(judge)), printedTarget(choosePrinted(given.outputs)) {
    requireUsable(examples, fitness != nullptr);
    const std::vector<std::string> names = namesFor(examples);
    auto name = names.begin();
    for (const Column& column : examples.inputs)
        inputs.push_back(addPlace(*name++, column.type == Type::Vector, outline::Role::Input));
    for (const Column& column : examples.outputs) addTarget(column, *name++, printedTarget == targets.size());
    while (name != names.end()) addPlace(*name++, false, outline::Role::Local);
    measure();
}

Place Problem::addPlace(std::string name, bool isList, outline::Role role) {
    if (isList) {
        frame.lists.push_back({std::move(name), role});
    } else {
        frame.variables.push_back({std::move(name), role});
    }
    return {isList, static_cast<std::uint16_t>((isList ? frame.lists.size() : frame.variables.size()) - 1)};
}

void Problem::addTarget(const Column& column, std::string name, bool isPrinted) {
    Target& target = targets.emplace_back();
    bool isList = column.type == Type::Vector;
    if (column.type == Type::Text) {
        EncodedText encoded = encodeText(column, !isPrinted);
        isList = encoded.form.shape == TextForm::Shape::Sequence;
        target.form = std::move(encoded.form);
        target.expected = std::move(encoded.cells);
        if (target.isLabel()) target.measure = Target::Measure::Match;
        addWords(target);
    } else {
        for (const Value& cell : column.cells) target.expected.push_back(itemsOf(cell));
        if (column.type == Type::Boolean) target.measure = Target::Measure::Truth;
    }
    target.place = addPlace(std::move(name), isList, outline::Role::Output);
}

void Problem::addWords(Target& target) {
    if (frame.texts.size() + target.form->words.size() > INT16_MAX) throw Error("there are too many different texts");
    target.firstText = static_cast<std::uint16_t>(frame.texts.size());
    frame.texts.insert(frame.texts.end(), target.form->words.begin(), target.form->words.end());
}

void Problem::measure() {
    constexpr std::size_t kMostSampledCases = 4096;
    std::int64_t longestInput = 0;
    std::int64_t longestOutput = 0;
    const auto sample = [this](std::int64_t& longest, auto itemsAt) {
        Items numbers;
        for (std::size_t number = 0; number < cases(); ++number) {
            const Items items = itemsAt(number);
            longest = std::max(longest, std::ssize(items));
            if (number % (cases() / kMostSampledCases + 1) != 0) continue;
            std::ranges::copy_if(items, std::back_inserter(numbers),
                                 [](std::int32_t item) { return item >= TextForm::kFirstNumber; });
        }
        constants.push_back(std::move(numbers));
    };
    for (const Column& column : examples.inputs)
        sample(longestInput, [&](std::size_t number) { return itemsOf(column.cells[number]); });
    for (const Target& target : targets) {
        const bool hasNumbers = !target.expected.empty() && !target.isLabel();
        sample(longestOutput, [&](std::size_t number) { return hasNumbers ? target.expected[number] : Items{}; });
    }

    const std::int64_t longest = std::max(longestInput, longestOutput);
    const auto narrow = [](std::int64_t count) {
        return static_cast<std::int32_t>(std::min<std::int64_t>(count, 1 << 28));
    };
    for (outline::List& list : frame.lists) list.capacity = std::max(kLeastCapacity, narrow(2 * longest));
    limits.longestOutput = fitness ? narrow(std::max<std::int64_t>(256, 2 * longest)) : narrow(2 * longestOutput + 8);
    // Enough for a few loops over the longest list, and for a loop within a loop unless that is very long.
    limits.fuel =
        narrow(std::max({std::int64_t{4096}, 8 * longest, std::min<std::int64_t>(2 * longest * longest, 32768)}));
}

void Problem::printFreely(std::vector<std::string> words) {
    Target& target = targets[*printedTarget];
    const TextForm& old = *target.form;
    TextForm form{.shape = TextForm::Shape::Sequence, .words = std::move(words)};
    std::vector<std::string> others = old.words;
    others.insert(others.end(), {old.prefix, old.separator, old.suffix});
    for (const std::string& word : others) {
        if (!word.empty() && std::ranges::find(form.words, word) == form.words.end()) form.words.push_back(word);
    }
    if (std::ssize(form.words) > TextForm::kFirstNumber - TextForm::kFirstWord) throw Error("it prints too many texts");
    target.form = std::move(form);
    addWords(target);
    target.measure = Target::Measure::Bytes;

    std::size_t longest = 0;
    for (const Value& cell : examples.outputs[*printedTarget].cells)
        longest = std::max(longest, std::get<std::string>(cell).size());
    limits.longestOutput = std::max(limits.longestOutput, static_cast<std::int32_t>(longest) + 8);
    const Place former = target.place;
    (former.isList ? frame.lists[former.slot].role : frame.variables[former.slot].role) = outline::Role::Local;
    if (former.isList) frame.lists[former.slot].capacity = 0;
    target.place = addPlace(freeTextName(nameOf(former)), true, outline::Role::Output);
    frame.lists[target.place.slot].capacity = std::max(kLeastCapacity, 2 * limits.longestOutput);
}

void Problem::fill(Batch& batch, std::span<const std::uint32_t> cases) const {
    batch.cases.assign(cases.begin(), cases.end());
    batch.start.variables.resize(frame.variables.size());
    batch.start.lists.resize(frame.lists.size());
    batch.expected.resize(targets.size());
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
        const std::size_t number = cases[lane < cases.size() ? lane : 0];
        for (std::size_t index = 0; index < inputs.size(); ++index) {
            const Value& cell = examples.inputs[index].cells[number];
            if (inputs[index].isList) {
                batch.start.lists[inputs[index].slot].set(lane, std::get<Items>(cell));
            } else {
                batch.start.variables[inputs[index].slot][lane] = wordOf(cell);
            }
        }
        for (std::size_t index = 0; index < targets.size() && !fitness; ++index)
            batch.expected[index].set(lane, targets[index].expected[number]);
    }
}

}  // namespace menagerie::evolve
