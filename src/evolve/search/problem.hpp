#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "evolve/examples/examples.hpp"
#include "evolve/examples/text_form.hpp"
#include "evolve/lanes/lane_machine.hpp"
#include "outline/outline.hpp"

namespace menagerie::evolve {

/// Where a column is in the programs.
struct Place {
    bool isList = false;
    std::uint16_t slot = 0;
};

/// An output column, as the search sees it.
struct Target {
    enum class Measure : std::uint8_t {
        Distance,  ///< Between numbers, or between lists item by item.
        Match,     ///< Right or wrong.
        Truth,     ///< Zero or not.
        Bytes,     ///< Of the printed text, for when a text can be made of different items.
    };

    Place place;
    Measure measure = Measure::Distance;
    std::optional<TextForm> form{};
    std::uint16_t firstText = 0;    ///< Where the form's words begin among the frame's texts.
    std::vector<Items> expected{};  ///< By case; a number is one item.

    [[nodiscard]] bool isLabel() const { return form && form->shape == TextForm::Shape::Label; }
    [[nodiscard]] outline::Node labelNode(std::size_t word) const {
        return {outline::Kind::Label, static_cast<std::uint16_t>(firstText + word), form->codeOfWord(word)};
    }
};

/// Up to `kLanes` cases, laid out for the lanes. Spare lanes repeat the first case.
struct Batch {
    std::vector<std::uint32_t> cases;
    LaneState start;
    std::vector<ListRows> expected;  ///< By target.
};

/// What the list is called that takes the place of an output once that is printed freely.
[[nodiscard]] inline std::string freeTextName(const std::string& output) { return output + " as text"; }

/// Examples, and the variables that programs have for them.
class Problem {
public:
    /// The examples must outlive it. Throws `Error` if they cannot be used.
    explicit Problem(const Examples& examples, Fitness fitness = {});

    /// Makes the printed output a sequence of `words` and numbers with nothing between them, judged by its bytes.
    /// The words keep their numbers, and those of the examples follow.
    void printFreely(std::vector<std::string> words);

    void fill(Batch& batch, std::span<const std::uint32_t> cases) const;
    [[nodiscard]] const std::string& nameOf(Place place) const {
        return place.isList ? frame.lists[place.slot].name : frame.variables[place.slot].name;
    }
    [[nodiscard]] std::size_t cases() const { return countCases(examples); }

    const Examples& examples;
    Fitness fitness;
    outline::Outline frame;  ///< It has no code.
    std::vector<Place> inputs;
    std::vector<Target> targets;
    std::optional<std::size_t> printedTarget;
    LaneMachine::Limits limits;
    /// Samples of the numbers in each column, the inputs first.
    std::vector<Items> constants;

private:
    Place addPlace(std::string name, bool isList, outline::Role role);
    void addTarget(const Column& column, std::string name, bool isPrinted);
    void addWords(Target& target);
    void measure();
};

}  // namespace menagerie::evolve
