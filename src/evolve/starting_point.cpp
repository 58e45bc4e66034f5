#include "evolve/starting_point.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "evolve/search/surveyor.hpp"
#include "outline/well_formed.hpp"
#include "support/diagnostic.hpp"

namespace menagerie::evolve {
namespace {

/// Every child is copied and run whole, so a search from anything larger would crawl.
constexpr std::size_t kMostStartingNodes = 5000;
constexpr std::size_t kMostStartingSlots = 1000;
constexpr std::int64_t kMostLocalItems = 1 << 16;
constexpr std::int32_t kMostFuel = 1 << 18;

class Adopter {
    using Code = outline::Code;
    using Kind = outline::Kind;
    using Node = outline::Node;
    using Role = outline::Role;

public:
    Adopter(Problem& problem, const outline::Outline& program) : problem_(problem), program_(program) {}

    Code code() && {
        if (program_.variables.size() + program_.lists.size() > kMostStartingSlots) refuse("has too many variables");
        if (problem_.printedTarget && printsFreely()) problem_.printFreely(program_.texts);
        for (const outline::Variable& variable : program_.variables)
            variables_.push_back(slotFor(variable, problem_.frame.variables));
        std::int64_t localItems = 0;
        for (const outline::List& list : program_.lists) {
            const std::uint16_t slot = lists_.emplace_back(slotFor(list, problem_.frame.lists));
            const Role role = problem_.frame.lists[slot].role;
            if (role == Role::Local && (localItems += list.capacity) > kMostLocalItems)
                refuse("has arrays that are too large");
            if (role != Role::Output || list.length == 0) continue;
            code_.insert(code_.end(), {{Kind::Resize, slot}, {Kind::Constant, 0, list.length}});
            problem_.limits.longestOutput = std::max(problem_.limits.longestOutput, list.length);
        }
        copy(program_.main, std::nullopt, 0);

        outline::Outline whole = problem_.frame;
        whole.main = code_;
        if (const auto flaw = findFlaw(whole)) refuse("cannot be used: " + *flaw);
        if (blockDepth(code_) > kDeepestBlocks) refuse("is nested too deeply");
        return std::move(code_);
    }

private:
    [[noreturn]] static void refuse(std::string_view complaint) {
        throw Error(fmt::format("the program to start from {}", complaint));
    }

    /// Whether it prints, or is a genome that did.
    [[nodiscard]] bool printsFreely() const {
        const auto prints = [](const Code& code) {
            return std::ranges::any_of(
                code, [](Node node) { return node.kind == Kind::PrintNumber || node.kind == Kind::PrintText; });
        };
        const std::string& name = problem_.nameOf(problem_.targets[*problem_.printedTarget].place);
        return prints(program_.main) || std::ranges::any_of(program_.routines, prints, &outline::Routine::code) ||
               std::ranges::count(program_.lists, freeTextName(name), &outline::List::name) > 0;
    }

    template <typename Storage>
    std::uint16_t slotFor(const Storage& wanted, std::vector<Storage>& known) {
        const bool isPort = wanted.role != Role::Local;
        const auto found = std::ranges::find_if(
            known, [&](const Storage& one) { return one.name == wanted.name && one.role == wanted.role; });
        if (isPort && found == known.end()) {
            refuse(
                fmt::format("has the {} \"{}\", but the examples have no such {}",
                            wanted.role == Role::Input ? "input" : "output", printable(wanted.name),
                            std::is_same_v<Storage, outline::List> ? "column of vectors" : "column of single values"));
        }
        if (isPort) return static_cast<std::uint16_t>(found - known.begin());
        // A genome brings the variables that the problem has already.
        const auto slot = static_cast<std::uint16_t>(found - known.begin());
        if (found != known.end() && std::is_same_v<Storage, outline::Variable> && slot < ownVariables_ &&
            std::ranges::count(variables_, slot) == 0)
            return slot;
        Storage own = wanted;
        while (std::ranges::count(known, own.name, &Storage::name) > 0) own.name += '_';
        known.push_back(std::move(own));
        return static_cast<std::uint16_t>(known.size() - 1);
    }

    /// A routine's code takes the place of each call. It lies in a loop of one pass, so that a Return can be a Break,
    /// and `returned` carries that through the routine's own loops.
    void copy(const Code& source, std::optional<std::uint16_t> returned, std::size_t calls) {
        std::vector<Kind> open;
        for (std::size_t at = 0; at < source.size(); at = endOfOperands(source, at)) {
            if (code_.size() > kMostStartingNodes || ++visited_ > 100 * kMostStartingNodes || calls > kDeepestBlocks)
                refuse("is too large once its calls are written out");
            const Node node = source[at];
            const auto counters = static_cast<std::size_t>(std::ranges::count_if(open, outline::isCounted));
            if (node.kind == Kind::Call) {
                copyCall(program_.routines[node.slot].code, calls + 1);
            } else if (node.kind == Kind::Return) {
                if (returned) code_.insert(code_.end(), {{Kind::Set, *returned}, {Kind::Constant, 0, 1}});
                code_.push_back({returned ? Kind::Break : Kind::Stop});
            } else if (node.kind == Kind::PrintNumber || node.kind == Kind::PrintText) {
                if (problem_.printedTarget) copyPrint(source, at, counters);
            } else if (node.kind != Kind::Require &&
                       (node.kind != Kind::Break || std::ranges::any_of(open, outline::isLoop))) {
                copyNodes(source, at, counters);
            }
            if (opensBlock(node.kind)) open.push_back(node.kind);
            if (node.kind != Kind::End) continue;
            if (returned && isLoop(open.back()))
                code_.insert(code_.end(), {{Kind::If}, {Kind::Variable, *returned}, {Kind::Break}, {Kind::End}});
            open.pop_back();
        }
    }

    void copyCall(Code routine, std::size_t calls) {
        if (!routine.empty() && routine.back().kind == Kind::Return) routine.pop_back();
        if (std::ranges::count(routine, Kind::Return, &Node::kind) == 0) return copy(routine, std::nullopt, calls);
        const std::uint16_t returned = slotFor(outline::Variable{"returned"}, problem_.frame.variables);
        code_.insert(code_.end(), {{Kind::Set, returned}, {Kind::Constant}, {Kind::While}, {Kind::Constant, 0, 1}});
        copy(routine, returned, calls);
        code_.insert(code_.end(), {{Kind::Break}, {Kind::End}});
    }

    void copyPrint(const Code& source, std::size_t at, std::size_t counters) {
        const Target& printed = problem_.targets[*problem_.printedTarget];
        const Node operand = source[at + 1];
        code_.push_back({Kind::Append, printed.place.slot});
        if (source[at].kind == Kind::PrintText && !program_.texts.empty()) {
            const bool isFixed = operand.kind <= Kind::Label &&
                                 std::cmp_less(static_cast<std::uint32_t>(operand.value), program_.texts.size());
            if (isFixed) return code_.push_back(printed.labelNode(static_cast<std::size_t>(operand.value)));
            code_.insert(code_.end(), {{Kind::Add}, printed.labelNode(0)});
        }
        copyNodes(source, at + 1, counters);
    }

    void copyNodes(const Code& source, std::size_t at, std::size_t counters) {
        for (const std::size_t end = endOfOperands(source, at); at < end; ++at) {
            Node node = source[at];
            switch (node.kind) {
                case Kind::Variable:
                case Kind::Set: node.slot = variables_[node.slot]; break;
                case Kind::Length:
                case Kind::Item:
                case Kind::ItemFromEnd:
                case Kind::Store:
                case Kind::Append:
                case Kind::Resize: node.slot = lists_[node.slot]; break;
                case Kind::Counter: node = node.slot < counters ? node : Node{Kind::Constant}; break;
                case Kind::Label: node = labelFor(node); break;
                default: break;
            }
            code_.push_back(node);
        }
    }

    /// A genome's words may have other codes among other examples. A label that they lack becomes the empty one.
    [[nodiscard]] Node labelFor(Node label) const {
        for (const Target& target : problem_.targets) {
            if (!target.form || (label.value < 0) == target.isLabel()) continue;
            const auto word = std::ranges::find(target.form->words, program_.texts[label.slot]);
            if (target.isLabel() && lastSet() != target.place.slot) continue;
            const bool isKnown = word != target.form->words.end();
            if (isKnown || target.isLabel())
                return target.labelNode(isKnown ? static_cast<std::size_t>(word - target.form->words.begin()) : 0);
        }
        return {Kind::Constant, 0, label.value};
    }

    [[nodiscard]] std::optional<std::uint16_t> lastSet() const {
        const auto statement =
            std::find_if_not(code_.rbegin(), code_.rend(), [](Node node) { return isExpression(node.kind); });
        return statement != code_.rend() && statement->kind == Kind::Set ? std::optional(statement->slot)
                                                                         : std::nullopt;
    }

    Problem& problem_;
    const outline::Outline& program_;
    std::vector<std::uint16_t> variables_;
    std::vector<std::uint16_t> lists_;
    std::size_t ownVariables_ = problem_.frame.variables.size();
    Code code_;
    std::size_t visited_ = 0;
};

/// Leaves the fuel as it is for a program that seems never to end.
void provideFuel(Problem& problem, const outline::Code& code) {
    std::vector<std::uint32_t> cases(problem.cases());
    std::iota(cases.begin(), cases.end(), 0);
    std::vector<Batch> batches;
    fillBatches(problem, cases, batches);
    LaneMachine machine(problem.frame, problem.limits);
    machine.load(code);
    for (std::int32_t fuel = problem.limits.fuel; fuel <= kMostFuel; fuel *= 4) {
        machine.setFuel(fuel / 2);
        if (!std::ranges::all_of(batches, [&machine](const Batch& batch) { return machine.run(batch.start); }))
            continue;
        problem.limits.fuel = fuel;
        return;
    }
}

}  // namespace

outline::Code adopt(Problem& problem, const outline::Outline& program) {
    outline::Code code = Adopter(problem, program).code();
    tidy(code, problem.frame);
    provideFuel(problem, code);
    return code;
}

}  // namespace menagerie::evolve
