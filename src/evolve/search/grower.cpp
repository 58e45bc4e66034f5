#include "evolve/search/grower.hpp"

#include <algorithm>

namespace menagerie::evolve {

using outline::Kind;
using outline::Node;
using outline::Role;

namespace {

constexpr Node constantNode(std::int32_t value) { return {Kind::Constant, 0, value}; }

double when(bool condition, double weight) { return condition ? weight : 0; }

}  // namespace

Grower::Grower(const Problem& problem) : problem_(problem) {
    for (std::uint16_t slot = 0; const outline::Variable& variable : problem.frame.variables) {
        if (variable.role != Role::Output)
            (variable.role == Role::Input ? inputVariables_ : localVariables_).push_back(slot);
        ++slot;
    }
    // What has been printed cannot be read back.
    const Place printed = problem.printedTarget ? problem.targets[*problem.printedTarget].place : Place{};
    for (std::uint16_t slot = 0; const outline::List& list : problem.frame.lists) {
        if (list.capacity > 0 && (!printed.isList || slot != printed.slot))
            (list.role == Role::Input ? inputLists_ : otherLists_).push_back(slot);
        ++slot;
    }
    hasLists_ = !problem.frame.lists.empty();
}

void Grower::prepare(Random& random, const Code& program) {
    random_ = &random;
    readable_.clear();
    for (const Node& node : program) {
        if (node.kind != Kind::Set || problem_.frame.variables[node.slot].role == Role::Input) continue;
        if (!holdsLabels(node.slot) && std::ranges::find(readable_, node.slot) == readable_.end())
            readable_.push_back(node.slot);
    }
}

bool Grower::holdsLabels(std::uint16_t variable) const {
    return std::ranges::any_of(problem_.targets, [variable](const Target& target) {
        return target.isLabel() && target.place.slot == variable;
    });
}

void Grower::statement(Code& out, Scope scope) {
    enum Form { Output, Assignment, Branch, Loop, While, Leave, Simultaneous };
    const std::size_t start = out.size();
    const bool mayLoop = scope.loops < 2;
    const double loopWeight = (hasLists_ ? 3 : 1.0) * (scope.loops > 0 ? 0.4 : 1);
    switch (random_->weighted<Form>({{Output, 5},
                                     {Assignment, 1.5},
                                     {Branch, 3},
                                     {Loop, when(mayLoop, loopWeight)},
                                     {While, when(mayLoop, scope.loops > 0 ? 0.1 : 0.5)},
                                     {Leave, when(scope.loops > 0, 0.2)},
                                     {Simultaneous, when(scope.loops > 0, 0.5)}})) {
        case Output: output(out, scope, problem_.targets[random_->below(problem_.targets.size())]); return;
        case Assignment: assignment(out, scope, writableVariable()); return;
        case While: whileLoop(out, scope); return;
        case Leave: out.push_back({Kind::Break}); return;
        case Simultaneous: simultaneousAssignment(out, scope); return;
        case Branch:
            branchHead(out, scope);
            if (random_->chance(0.3)) {
                keepTested(out, start + 1);
            } else {
                statement(out, scope);
            }
            if (random_->chance(scope.loops > 0 ? 0.15 : 0.05))
                out.push_back({scope.loops > 0 ? Kind::Break : Kind::Stop});
            if (random_->chance(0.15)) {
                out.push_back({Kind::Else});
                statement(out, scope);
            }
            break;
        case Loop:
            loopHead(out, scope);
            statement(out, scope.within(Kind::CountBelow));
            break;
    }
    out.push_back({Kind::End});
}

/// Gives outputs parts of the condition that begins at `condition`, as a loop does that has found what it looks for.
void Grower::keepTested(Code& out, std::size_t condition) {
    const std::size_t end = out.size();
    const std::size_t first = random_->below(problem_.targets.size());
    for (std::size_t index = 0; index < problem_.targets.size(); ++index) {
        const Target& target = problem_.targets[index];
        if (target.isLabel() || (index != first && random_->chance(0.5))) continue;
        const std::size_t part = condition + 1 + random_->below(end - condition - 1);
        const Code kept(&out[part], out.data() + endOfOperands(out, part));
        out.push_back({target.place.isList ? Kind::Append : Kind::Set, target.place.slot});
        out.insert(out.end(), kept.begin(), kept.end());
    }
}

/// `a, b = b, something`. It takes three statements, of which none is of use alone.
void Grower::simultaneousAssignment(Code& out, Scope scope) {
    const Node first{Kind::Variable, writableVariable()};
    const Node second{Kind::Variable, writableVariable()};
    const Node held{Kind::Variable, localVariables_.back()};
    out.push_back({Kind::Set, held.slot});
    combination(out, scope, {&first, 1});
    out.insert(out.end(), {{Kind::Set, first.slot}, second, {Kind::Set, second.slot}, held});
}

void Grower::output(Code& out, Scope scope, const Target& target) {
    const bool hasWords = target.form && !target.form->words.empty();
    if (target.isLabel() || (hasWords && random_->chance(0.5))) {
        out.push_back({target.place.isList ? Kind::Append : Kind::Set, target.place.slot});
        out.push_back(target.labelNode(random_->below(target.form->words.size())));
    } else if (target.place.isList) {
        out.push_back({Kind::Append, target.place.slot});
        number(out, scope, 2);
    } else if (target.measure == Target::Measure::Truth && random_->chance(0.8)) {
        out.push_back({Kind::Set, target.place.slot});
        if (random_->chance(0.5)) return out.push_back(constantNode(random_->between(0, 1)));
        condition(out, scope);
    } else {
        assignment(out, scope, target.place.slot);
    }
}

void Grower::assignment(Code& out, Scope scope, std::uint16_t variable) {
    out.push_back({Kind::Set, variable});
    const bool hasValue =
        problem_.frame.variables[variable].role == Role::Input || std::ranges::count(readable_, variable) > 0;
    if (!random_->chance(scope.loops > 0 ? 0.6 : hasValue ? 0.4 : 0)) return number(out, scope, 2);
    const Node old{Kind::Variable, variable};
    if (scope.loops > 0 && random_->chance(0.4)) {
        out.insert(out.end(), {{Kind::Add}, old});
        if (random_->chance(0.3)) return out.push_back(constantNode(1));
        return number(out, scope, 2);
    }
    combination(out, scope, {&old, 1});
}

void Grower::fold(Code& out, Scope scope, std::uint16_t variable) {
    const bool isSearch = random_->chance(0.5);
    const std::int32_t first = random_->chance(isSearch ? 0.5 : 0.2) ? 1 : 0;
    if (scope.loops > 0 || first != 0) out.insert(out.end(), {{Kind::Set, variable}, constantNode(first)});
    loopHead(out, scope);
    const Scope inside = scope.within(Kind::CountBelow);
    if (isSearch) {
        branchHead(out, inside);
        out.insert(out.end(), {{Kind::Set, variable}, constantNode(1 - first), {Kind::End}});
    } else {
        assignment(out, inside, variable);
    }
    out.push_back({Kind::End});
}

void Grower::branchHead(Code& out, Scope scope) {
    out.push_back({Kind::If});
    condition(out, scope);
}

void Grower::loopHead(Code& out, Scope scope) {
    const bool isOverList = !inputLists_.empty() && random_->chance(0.85);
    const bool isThrough = !isOverList && random_->chance(0.5);
    out.push_back({isThrough ? Kind::CountThrough : Kind::CountBelow});
    if (scope.counters > 0 && random_->chance(0.3)) {
        out.push_back({Kind::Counter});
    } else if (random_->chance(isOverList && scope.counters == 0 ? 0.03 : 0.3)) {
        leaf(out, scope);
    } else {
        out.push_back(constantNode(isThrough || random_->chance(0.1) ? 1 : 0));
    }
    if (isOverList) {
        out.push_back({Kind::Length, random_->among(inputLists_)});
    } else if (random_->chance(0.15)) {
        out.push_back(constantNode(random_->chance(0.5) ? 100 : constant()));
    } else {
        nonConstantLeaf(out, scope);
    }
    if (!isOverList && random_->chance(0.15)) return leaf(out, scope);
    out.push_back(constantNode(1));
}

/// It tests a variable that its body changes, as any that ends must.
void Grower::whileLoop(Code& out, Scope scope) {
    const bool onInput = !inputVariables_.empty() && random_->chance(0.7);
    const Node tested{Kind::Variable, onInput ? random_->among(inputVariables_) : writableVariable()};
    out.push_back({Kind::While});
    if (random_->chance(0.6)) {
        out.insert(out.end(), {{Kind::Less}, constantNode(random_->between(0, 1)), tested});
    } else {
        out.insert(out.end(), {{comparison()}, tested});
        number(out, scope, 1);
    }
    const Scope inside = scope.within(Kind::While);
    const std::size_t body = out.size();
    statement(out, inside);
    const std::size_t update = out.size();
    out.push_back({Kind::Set, tested.slot});
    if (random_->chance(0.3)) {
        // It takes the number apart into digits, so the body is to see the last of them.
        const Node base = constantNode(random_->chance(0.6) ? 10 : 2);
        out.insert(out.end(), {{Kind::Divide}, tested, base});
        const auto read = std::find(out.begin() + static_cast<std::ptrdiff_t>(body),
                                    out.begin() + static_cast<std::ptrdiff_t>(update), tested);
        if (*read == tested) out.insert(out.insert(read, {Kind::Remainder}) + 2, base);
    } else {
        combination(out, inside, {&tested, 1});
    }
    out.push_back({Kind::End});
}

void Grower::number(Code& out, Scope scope, int depth) {
    if (depth == 0 || random_->chance(0.65)) return leaf(out, scope);
    enum Form { Arithmetic, Comparison, Absolute, Choice };
    switch (random_->weighted<Form>({{Arithmetic, 20}, {Comparison, 2}, {Absolute, 1}, {Choice, 0.5}})) {
        case Comparison: return condition(out, scope);
        case Absolute: out.push_back({Kind::Absolute}); return number(out, scope, depth - 1);
        case Choice:
            out.push_back({Kind::Choose});
            condition(out, scope);
            leaf(out, scope);
            return leaf(out, scope);
        case Arithmetic: break;
    }
    const Kind operation = arithmetic();
    out.push_back({operation});
    const std::size_t left = out.size();
    if (depth > 1 && random_->chance(0.3)) {
        number(out, scope, depth - 1);
    } else {
        nonConstantLeaf(out, scope);
    }
    rightOperand(out, scope, operation, out[left], depth - 1);
}

void Grower::rightOperand(Code& out, Scope scope, Kind operation, Node left, int depth) {
    const bool divides = operation == Kind::Divide || operation == Kind::Remainder;
    if (divides && random_->chance(0.6)) {
        const std::int32_t small = random_->between(2, 12);
        out.push_back(constantNode(random_->weighted<std::int32_t>({{2, 3}, {10, 1.5}, {small, 4}})));
    } else if (operation == Kind::And && random_->chance(0.5)) {
        out.push_back(constantNode(1));
    } else if (random_->chance(0.3)) {
        out.push_back(constantNode(constant(&left)));
    } else if (depth > 0 && random_->chance(0.4)) {
        number(out, scope, depth);
    } else {
        nonConstantLeaf(out, scope);
    }
}

void Grower::combination(Code& out, Scope scope, std::span<const Node> operand) {
    const Kind operation = arithmetic();
    const bool isOrdered = operation == Kind::Subtract || operation == Kind::Divide || operation == Kind::Remainder;
    const bool comesSecond = isOrdered && random_->chance(0.25);
    out.push_back({operation});
    if (comesSecond) number(out, scope, 1);
    out.insert(out.end(), operand.begin(), operand.end());
    if (!comesSecond) rightOperand(out, scope, operation, operand.front(), 1);
}

void Grower::condition(Code& out, Scope scope) {
    if (random_->chance(0.15)) {
        // Whether one thing divides another, or the opposite.
        const bool isNegated = random_->chance(0.5);
        if (isNegated) out.push_back({Kind::Equal});
        out.push_back({Kind::Remainder});
        nonConstantLeaf(out, scope);
        rightOperand(out, scope, Kind::Remainder, out.back(), 0);
        if (isNegated) out.push_back(constantNode(0));
        return;
    }
    out.push_back({comparison()});
    const std::size_t left = out.size();
    if (random_->chance(0.15)) {
        number(out, scope, 1);
    } else {
        nonConstantLeaf(out, scope);
    }
    const std::size_t right = out.size();
    if (random_->chance(0.15)) {
        out.push_back(constantNode(0));
    } else {
        rightOperand(out, scope, Kind::Less, out[left], random_->chance(0.3) ? 1 : 0);
    }
    // There is no "greater", so either side may be the simpler.
    if (random_->chance(0.5)) std::rotate(&out[left], &out[right], out.data() + out.size());
}

void Grower::conditionOn(Code& out, Scope scope, std::span<const Node> operand) {
    const bool comesSecond = random_->chance(0.5);
    out.push_back({comparison()});
    if (comesSecond) rightOperand(out, scope, Kind::Less, operand.front(), 0);
    out.insert(out.end(), operand.begin(), operand.end());
    if (!comesSecond) rightOperand(out, scope, Kind::Less, operand.front(), 0);
}

void Grower::answer(Code& out, Scope scope, Node label) {
    for (const Target& target : problem_.targets) {
        if (!target.form || label.slot < target.firstText || label.slot >= target.firstText + target.form->words.size())
            continue;
        if (!target.isLabel() && random_->chance(0.3)) return number(out, scope, 1);
        label = target.labelNode(random_->below(target.form->words.size()));
    }
    out.push_back(label);
}

void Grower::leaf(Code& out, Scope scope) {
    if (!random_->chance(0.25)) return nonConstantLeaf(out, scope);
    out.push_back(constantNode(constant()));
}

void Grower::nonConstantLeaf(Code& out, Scope scope) {
    enum Form { Input, Variable, Counter, Item, Length };
    const bool hasLists = canReadLists();
    const bool counts = scope.counters > 0;
    const double inputWeight = std::min<double>(4, 1.0 + static_cast<double>(inputVariables_.size()));
    switch (random_->weighted<Form>(
        {{Input, when(!inputVariables_.empty(), inputWeight)},
         {Variable, when(!readable_.empty(), 0.5 + 0.75 * static_cast<double>(readable_.size()))},
         {Counter, when(counts, inputLists_.empty() ? 3 : 1.5)},
         {Item, inputLists_.empty() ? when(hasLists, 0.2)
                : counts            ? 5
                                    : 1},
         {Length, inputLists_.empty() ? when(hasLists, 0.1)
                  : counts            ? 0.3
                                      : 1}})) {
        case Input: return out.push_back({Kind::Variable, random_->among(inputVariables_)});
        case Variable: return out.push_back({Kind::Variable, random_->among(readable_)});
        case Counter: return out.push_back({Kind::Counter, static_cast<std::uint16_t>(random_->below(scope.counters))});
        case Item: return item(out, scope);
        case Length: return out.push_back({Kind::Length, anyList()});
    }
}

void Grower::item(Code& out, Scope scope) {
    const std::uint16_t list = anyList();
    const bool isBeingBuilt = problem_.frame.lists[list].role == Role::Output;
    const bool isCounted = scope.counters > 0 && !random_->chance(isBeingBuilt ? 0.8 : 0.05);
    out.push_back({random_->chance(isCounted ? 0.2 : 0.5) ? Kind::ItemFromEnd : Kind::Item, list});
    if (!isCounted) {
        if (random_->chance(0.3)) return leaf(out, scope);
        return out.push_back(constantNode(random_->chance(0.8) ? 0 : 1));
    }
    const bool isNeighbour = random_->chance(0.1);
    if (isNeighbour) out.push_back({random_->chance(0.5) ? Kind::Add : Kind::Subtract});
    out.push_back({Kind::Counter, static_cast<std::uint16_t>(random_->below(scope.counters))});
    if (isNeighbour) out.push_back(constantNode(1));
}

Kind Grower::arithmetic() {
    return random_->weighted<Kind>({{Kind::Add, 4},
                                    {Kind::Subtract, 3},
                                    {Kind::Multiply, 3},
                                    {Kind::Divide, 2},
                                    {Kind::Remainder, 2},
                                    {Kind::Minimum, 2},
                                    {Kind::Maximum, 2},
                                    {Kind::And, 0.4},
                                    {Kind::Or, 0.2},
                                    {Kind::Xor, 0.2}});
}

Kind Grower::comparison() {
    return random_->weighted<Kind>({{Kind::Less, 4}, {Kind::LessOrEqual, 3}, {Kind::Equal, 2}, {Kind::NotEqual, 1}});
}

std::int32_t Grower::constant(const Node* other) {
    if (random_->chance(0.35)) {
        // From the column that `other` reads, if it reads one.
        const Items* numbers = &problem_.constants[random_->below(problem_.constants.size())];
        const bool readsList = other && (other->kind == Kind::Item || other->kind == Kind::ItemFromEnd);
        for (std::size_t index = 0; other && index < problem_.inputs.size(); ++index) {
            const Place place = problem_.inputs[index];
            if (place.slot == other->slot && (place.isList ? readsList : other->kind == Kind::Variable) &&
                random_->chance(0.8))
                numbers = &problem_.constants[index];
        }
        if (!numbers->empty()) return random_->among(*numbers);
    }
    const std::int32_t small = random_->between(3, 10);
    return random_->weighted<std::int32_t>({{0, 3}, {1, 5}, {2, 2}, {-1, 1}, {small, 2}, {100, 0.1}});
}

std::uint16_t Grower::writableVariable() {
    if (!inputVariables_.empty() && random_->chance(0.35)) return random_->among(inputVariables_);
    if (!readable_.empty() && random_->chance(0.9)) return random_->among(readable_);
    return random_->among(localVariables_);
}

std::uint16_t Grower::anyList() {
    const bool isInput = otherLists_.empty() || (!inputLists_.empty() && random_->chance(0.9));
    return random_->among(isInput ? inputLists_ : otherLists_);
}

std::optional<std::uint16_t> Grower::freshVariable() {
    for (const std::uint16_t slot : localVariables_) {
        if (std::ranges::find(readable_, slot) == readable_.end()) return slot;
    }
    return std::nullopt;
}

}  // namespace menagerie::evolve
