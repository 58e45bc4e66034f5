#include "exporter/layout.hpp"

#include <fmt/core.h>

#include <utility>

#include "exporter/explore.hpp"

namespace menagerie::exporter {
namespace {

Expression numberOf(std::int64_t number) { return constant(static_cast<std::int32_t>(number)); }

class Layout {
public:
    Layout(const Setting& setting, Flow& flow, Program& program) : setting_(setting), flow_(flow), program_(program) {}

    RuntimeNeeds run() {
        needs_ = {{}, setting_.limits, setting_.polls, setting_.mayFillMemory, {}};
        dropBookkeeping();
        for (std::int32_t count = 1; count <= kTemporaries; ++count) program_.add({fmt::format("t{}", count)});
        program_.add({"next"});
        setting_.existing.forEach({}, [&](Range run, std::int32_t exists) {
            if (exists != 0) addHomes(run);
        });
        gatherTexts();
        const auto settle = [&](const Expression& node) {
            return node->op == Op::Cell ? placeIn(program_, homeOf(node->number), node->operands[0]) : node;
        };
        for (Block& block : flow_.blocks) {
            for (Statement& statement : block.statements) {
                rewriteReads(statement, settle);
                if (statement.target) statement.target = settle(statement.target);
            }
        }
        for (const beast::Port& port : setting_.image.ports) addPort(port);
        return std::move(needs_);
    }

private:
    /// Kinds and strings need to be kept at run time only if something looks at them.
    void dropBookkeeping() {
        bool readsStrings = false;
        const auto noteCall = [&](const Node& node) {
            if (node.op != Op::Call) return;
            const auto service = static_cast<Service>(node.number);
            readsStrings = readsStrings || service > Service::SetString;
            keepsKinds_ = keepsKinds_ || (service > Service::Mark && service < Service::StringSlot) ||
                          service == Service::UnpackString;
        };
        for (const Block& block : flow_.blocks) {
            for (const Statement& statement : block.statements) forEachRead(statement, noteCall);
        }
        for (Block& block : flow_.blocks) {
            std::erase_if(block.statements, [&](const Statement& statement) {
                return (!keepsKinds_ && isCallOf(statement, Service::Mark)) ||
                       (!readsStrings && isCallOf(statement, Service::SetString));
            });
        }
    }

    void addHomes(Range run) {
        const std::vector<Region>& regions = setting_.survey.regions;
        auto next = std::ranges::lower_bound(regions, run.low, {}, [](const Region& it) { return it.cells.high; });
        while (!run.isEmpty()) {
            if (next != regions.end() && next->cells.has(run.low)) {
                addHome(run & next->cells, *next);
                run.low = (next++)->cells.high + 1;
            } else {
                const Range unnamed = run & Range{kLeast, next == regions.end() ? kGreatest : next->cells.low - 1};
                addUnnamedHomes(unnamed);
                run.low = unnamed.high + 1;
            }
        }
    }

    void addUnnamedHomes(Range run) {
        if (keepsKinds_) return addHome(run, {.cells = run, .name = {}, .isArray = !run.isSingle()});
        setting_.indexed.forEach(run, [&](Range part, std::int32_t isIndexed) {
            if (isIndexed != 0) return addHome(part, {.cells = part, .name = {}, .isArray = true});
            for (std::int64_t index = part.low; index <= part.high; ++index) addHome(only(index), {});
        });
    }

    void addHome(Range cells, const Region& region) {
        Variable home{region.name, keepsKinds_ ? Variable::Scope::Shared : Variable::Scope::Local,
                      static_cast<std::int32_t>(cells.count()), region.isArray};
        if (home.name.empty()) home.name = fmt::format("{}{}", region.isArray ? "from" : "v", cells.low);
        home.isInput = region.inputs > 0;
        home.isOutput = region.outputs > 0;
        if (home.isInput || home.isOutput) home.scope = Variable::Scope::Port;
        const bool needsZero = home.isOutput && !home.isInput && !home.isArray;
        const Expression added = program_.add(std::move(home));
        if (needsZero) program_.main.body.push_back(assign(added, constant(0)));
        needs_.homes.push_back({cells, added->number});
    }

    [[nodiscard]] const Home& homeOf(std::int64_t index) const {
        return *std::ranges::lower_bound(needs_.homes, index, {}, [](const Home& home) { return home.cells.high; });
    }
    [[nodiscard]] Expression placeOf(std::int64_t index) const {
        return placeIn(program_, homeOf(index), numberOf(index));
    }

    /// Copies the texts out of the code. Those that overlap there still do, so that they stay as small as the code.
    void gatherTexts() {
        const auto forEachText = [&](auto visit) {
            for (Block& block : flow_.blocks) {
                for (Statement& statement : block.statements) {
                    if (!isCallOf(statement, Service::SetString)) continue;
                    const std::vector<Expression> operands = statement.value->operands;
                    if (operands[2]->number > 0) visit(statement, operands);
                }
            }
        };
        RunMap isText(0);
        forEachText([&](Statement& /*statement*/, const auto& operands) {
            isText.set({operands[1]->number, operands[1]->number + operands[2]->number - 1}, 1);
        });
        RunMap distances(0);
        isText.forEach({}, [&](Range run, std::int32_t used) {
            if (used == 0) return;
            distances.set(run, static_cast<std::int32_t>(run.low - std::ssize(needs_.texts)));
            needs_.texts += setting_.image.code.substr(run.low, run.count());
        });
        forEachText([&](Statement& statement, const auto& operands) {
            const std::int32_t start = operands[1]->number - distances.at(operands[1]->number);
            statement = perform(Service::SetString, {operands[0], constant(start), operands[2]});
        });
    }

    void addPort(const beast::Port& original) {
        const Range items = itemsOf(original);
        const Home& home = homeOf(std::min(items.low, items.high));
        Port port{original.name.empty() ? std::to_string(original.span.first) : original.name,
                  original.behavior == beast::Behavior::Input, home.variable,
                  static_cast<std::int32_t>(items.low - home.cells.low), static_cast<std::int32_t>(items.count())};
        if (original.isList) port.length = placeOf(original.span.first);
        setDefaults(original);

        Statements& start = program_.main.body;
        if (hasOwnLength(original, setting_.survey)) {
            const Expression isWrong = make(Op::Either, {make(Op::Less, {port.length, constant(0)}),
                                                         make(Op::Greater, {port.length, constant(port.count)})});
            start.push_back(when(isWrong, {{.kind = Kind::Fault, .text = "the length of an input list is wrong"}}));
        }
        const auto mark = [&](std::int64_t first, Expression count, std::int32_t kind) {
            if (keepsKinds_)
                start.push_back(perform(Service::Mark, {numberOf(first), std::move(count), constant(kind)}));
        };
        mark(original.span.first, numberOf(cellsOf(original).count()), kindOfPort(original));
        if (port.isInput && setting_.polls) {
            port.given = program_.add({.name = program_.variables[home.variable].name + "_given",
                                       .scope = Variable::Scope::Port,
                                       .defaults = {static_cast<std::int32_t>(original.values.size())},
                                       .isInput = true});
            if (original.isList) mark(original.span.first, constant(1), kUnreadInput);
            mark(items.low, make(Op::Minimum, {port.given, constant(port.count)}), kUnreadInput);
        }
        if (!port.isInput && !original.name.empty()) show(port, items);
        program_.ports.push_back(std::move(port));
    }

    /// A later port replaces an earlier one where they overlap.
    void setDefaults(const beast::Port& port) {
        for (std::int32_t offset = 0; offset < cellsOf(port).count(); ++offset) {
            const std::int64_t index = std::int64_t{port.span.first} + offset;
            const Home& home = homeOf(index);
            std::vector<std::int32_t>& defaults = program_.variables[home.variable].defaults;
            const auto position = static_cast<std::size_t>(index - home.cells.low);
            const std::int32_t value = port.valueAt(offset).value_or(0);
            if (value != 0 && position >= defaults.size()) defaults.resize(position + 1);
            if (position < defaults.size()) defaults[position] = value;
        }
    }

    void show(const Port& port, Range items) {
        Statements& shown = program_.showOutputs.body;
        if (shown.empty()) shown.push_back({Kind::EndLine});
        append(shown, printing(port.name + (port.length ? " = [" : " = ")));
        const auto showItem = [&](const Expression& index) -> Statement {
            Statement print{Kind::PrintNumber, placeIn(program_, homeOf(items.low), index)};
            if (!setting_.undeclares || port.length) return print;
            return when(make(Op::NotEqual, {call(Service::IsDeclared, {index}), constant(0)}), {print},
                        printing("undeclared"));
        };
        if (port.count == 1 && !port.length) {
            shown.push_back(showItem(numberOf(items.low)));
        } else if (port.count > 0) {
            if (!counter_) counter_ = program_.add({"i"});
            const Expression count =
                port.length ? make(Op::Minimum, {port.length, constant(port.count)}) : constant(port.count);
            shown.push_back(assign(counter_, constant(0)));
            shown.push_back(
                loopWhile(make(Op::Less, {counter_, count}),
                          {when(make(Op::Greater, {counter_, constant(0)}), printing(port.length ? " " : ", ")),
                           showItem(offsetBy(counter_, items.low)), assign(counter_, offsetBy(counter_, 1))}));
        }
        append(shown, printing(port.length ? "]\n" : "\n"));
    }

    const Setting& setting_;
    Flow& flow_;
    Program& program_;
    RuntimeNeeds needs_;
    bool keepsKinds_ = false;
    Expression counter_;
};

}  // namespace

RuntimeNeeds layOut(const Setting& setting, Flow& flow, Program& program) {
    RuntimeNeeds needs = Layout(setting, flow, program).run();
    if (flow.isOpen) return needs;
    // What prepares the ports becomes the first block, which is tidied like any other.
    for (Block& block : flow.blocks) {
        for (std::size_t& successor : block.successors) ++successor;
    }
    flow.blocks.insert(flow.blocks.begin(), {0, std::exchange(program.main.body, {}), {}, {1}});
    return needs;
}

}  // namespace menagerie::exporter
