#include "evolve/presentation.hpp"

#include <algorithm>

#include "evolve/search/tidy.hpp"

namespace menagerie::evolve {
namespace {

using outline::Code;
using outline::Kind;
using outline::Node;
using Nodes = std::span<const Node>;

/// Whether the expression at `at` is sure to be 0 or 1, if the variable `slot` is.
bool isZeroOrOne(const Code& code, std::size_t at, std::uint16_t slot) {
    const Node node = code[at];
    if (node.kind == Kind::Constant) return node.value == 0 || node.value == 1;
    const bool isLogical = node.kind >= Kind::And || node.kind == Kind::Minimum || node.kind == Kind::Maximum;
    if (!isLogical) return isComparison(node.kind) || node == Node{Kind::Variable, slot};
    const std::size_t first = node.kind == Kind::Choose ? endOfOperands(code, at + 1) : at + 1;
    return isZeroOrOne(code, first, slot) && isZeroOrOne(code, endOfOperands(code, first), slot);
}

class Presenter {
public:
    Presenter(const Problem& problem, const Code& code)
        : problem_(problem),
          code_(code),
          program_(problem.frame),
          printed_(problem.printedTarget ? &problem.targets[*problem.printedTarget] : nullptr) {}

    outline::Outline program() && {
        if (printed_) {
            const Place place = printed_->place;
            (place.isList ? program_.lists[place.slot].role : program_.variables[place.slot].role) =
                outline::Role::Local;
            print(printed_->form->prefix);
        }
        for (std::size_t at = 0; at < code_.size(); at = endOfOperands(code_, at)) {
            const Nodes statement(&code_[at], endOfOperands(code_, at) - at);
            if (statement[0].kind == Kind::Stop) finish();
            if (isPrint(statement[0])) {
                separate();
                printItem(statement.subspan(1));
            } else {
                add(statement);
            }
        }
        finish();
        return std::move(program_);
    }

private:
    [[nodiscard]] bool isPrint(Node node) const {
        return printed_ && printed_->place.isList && node == Node{Kind::Append, printed_->place.slot};
    }

    /// What has to happen wherever the program ends.
    void finish() {
        for (const Target& target : problem_.targets) {
            const Node variable{Kind::Variable, target.place.slot};
            if (&target == printed_) {
                if (!target.place.isList) printItem({&variable, 1});
                print(target.form->suffix);
            } else if (target.isLabel() && target.firstText != 0) {
                add({{Kind::Set, variable.slot}, {Kind::Add}, variable, {Kind::Constant, 0, target.firstText}});
            } else if (target.measure == Target::Measure::Truth && !isAlwaysZeroOrOne(variable.slot)) {
                add({{Kind::Set, variable.slot}, {Kind::NotEqual}, variable, {Kind::Constant}});
            }
        }
    }

    [[nodiscard]] bool isAlwaysZeroOrOne(std::uint16_t slot) const {
        for (std::size_t at = 0; at < code_.size(); ++at) {
            if (code_[at] == Node{Kind::Set, slot} && !isZeroOrOne(code_, at + 1, slot)) return false;
        }
        return true;
    }

    void separate() {
        if (printed_->form->separator.empty()) return;
        const std::uint16_t started = variableNamed("has_printed", started_);
        add({{Kind::If}, {Kind::Variable, started}});
        print(printed_->form->separator);
        add({{Kind::End}, {Kind::Set, started}, {Kind::Constant, 0, 1}});
    }

    void printItem(Nodes item) {
        if (item[0].kind == Kind::Label &&
            item[0].value == printed_->form->codeOfWord(item[0].slot - printed_->firstText))
            return print(std::string(program_.texts[item[0].slot]));
        if (printed_->isLabel()) return printWord(item);
        if (!computesWithLabels()) {
            add({{Kind::PrintNumber}});
            return add(item);
        }
        Node held = item[0];
        if (item.size() > 1) {
            held = {Kind::Variable, variableNamed("item", item_)};
            add({{Kind::Set, held.slot}});
            add(item);
        }
        add({{Kind::If}, {Kind::Less}, held, {Kind::Constant, 0, TextForm::kFirstNumber}});
        printWord({&held, 1});
        add({{Kind::Else}, {Kind::PrintNumber}, held, {Kind::End}});
    }

    void printWord(Nodes item) {
        // The sum wraps, as it must for codes that begin at the smallest integer.
        const std::int32_t offset = printed_->form->codeOfWord(printed_->firstText);
        add({{Kind::PrintText}});
        if (offset != 0) add({{Kind::Add}});
        add(item);
        if (offset != 0) add({{Kind::Constant, 0, offset}});
    }

    /// Whether a word can get anywhere but straight into a print.
    [[nodiscard]] bool computesWithLabels() const {
        for (std::size_t at = 0; at < code_.size(); ++at) {
            if (code_[at].kind == Kind::Label && !isPrint(code_[at - 1])) return true;
        }
        return false;
    }

    void print(const std::string& text) {
        if (text.empty()) return;
        std::vector<std::string>& texts = program_.texts;
        const auto slot = static_cast<std::uint16_t>(std::ranges::find(texts, text) - texts.begin());
        if (slot == texts.size()) texts.push_back(text);
        add({{Kind::PrintText}, {Kind::Label, slot, slot}});
    }

    std::uint16_t variableNamed(std::string name, std::optional<std::uint16_t>& slot) {
        if (!slot) {
            slot = static_cast<std::uint16_t>(program_.variables.size());
            while (std::ranges::count(program_.variables, name, &outline::Variable::name) > 0) name += '_';
            program_.variables.push_back({std::move(name)});
        }
        return *slot;
    }

    void add(Nodes nodes) { program_.main.insert(program_.main.end(), nodes.begin(), nodes.end()); }
    void add(std::initializer_list<Node> nodes) { add(Nodes(nodes)); }

    const Problem& problem_;
    const Code& code_;
    outline::Outline program_;
    const Target* printed_;
    std::optional<std::uint16_t> started_;
    std::optional<std::uint16_t> item_;
};

}  // namespace

outline::Outline present(const Problem& problem, const Code& code) { return Presenter(problem, code).program(); }

}  // namespace menagerie::evolve
