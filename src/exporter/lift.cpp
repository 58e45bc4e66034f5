#include "exporter/lift.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "exporter/names.hpp"
#include "exporter/recover.hpp"
#include "exporter/runtime.hpp"
#include "outline/well_formed.hpp"

namespace menagerie::exporter {
namespace {

using Shape = outline::Kind;
using outline::Code;
using outline::Role;

[[noreturn]] void refuse(std::string_view construct) { throw Refusal{fmt::format("{} has no counterpart", construct)}; }

Code tree(Shape shape, std::initializer_list<Code> operands = {}, std::size_t slot = 0) {
    Code code{{shape, static_cast<std::uint16_t>(slot)}};
    for (const Code& operand : operands) code.insert(code.end(), operand.begin(), operand.end());
    return code;
}

Code leaf(std::int64_t number) { return {{Shape::Constant, 0, static_cast<std::int32_t>(number)}}; }

Code shiftedLeft(const Code& word, int places) {
    return tree(Shape::Multiply, {word, leaf(std::int64_t{1} << places)});
}

/// Once the low bits are cleared, the division is exact, and only the sign's copies are left to remove.
Code shiftedRight(const Code& word, int places) {
    if (places == 31) return tree(Shape::Less, {word, leaf(0)});
    const std::int64_t divisor = std::int64_t{1} << places;
    const Code quotient = tree(Shape::Divide, {tree(Shape::And, {word, leaf(-divisor)}), leaf(divisor)});
    return tree(Shape::And, {quotient, leaf(UINT32_MAX >> places)});
}

std::string_view constructOf(Service service) {
    switch (service) {
        case Service::Poll: return "asking whether an input was set";
        case Service::Undeclare:
        case Service::IsDeclared: return "undeclaring a variable";
        case Service::Declare: return "a declaration that may run twice";
        case Service::KindOf:
        case Service::CountKind: return "asking for the kinds of variables that change";
        default:
            return service >= Service::StringSlot
                       ? "a string whose text depends on the run"
                       : "a variable that may be undeclared, or a link or stack that is not tied to one array,";
    }
}

class Lifter {
public:
    explicit Lifter(Program program) : program_(std::move(program)) {}

    outline::Outline run() {
        refuseRuntime();
        dropFirstZeros();
        for (const Port& port : program_.ports) addPort(port);
        for (const std::int32_t number : variablesOf(program_.main)) {
            if (!slots_.contains(number) && !lengths_.contains(number)) addLocal(number);
        }
        addAll(program_.main.body);
        Code& main = outline_.main;
        if (!main.empty() && main.back().kind == Shape::Stop) main.pop_back();
        if (const auto flaw = findFlaw(outline_)) throw Refusal{*flaw};
        return std::move(outline_);
    }

private:
    /// A list port that the program treats as more than a list. It works on a full array and a plain length instead.
    struct StandIn {
        std::size_t port;
        std::size_t items;
        std::size_t length;
    };

    /// Names the rarest cause, since one of those makes the program need the others too.
    void refuseRuntime() const {
        if (program_.hasComputedJumps) refuse("a jump to a computed address");
        for (const Service service : {Service::Poll, Service::Undeclare, Service::StringSlot, Service::Declare,
                                      Service::KindOf, Service::CountKind, Service::Resolve}) {
            const auto number = static_cast<std::size_t>(service);
            if (number < program_.routines.size() && !program_.routines[number].body.empty()) {
                refuse(constructOf(service));
            }
        }
    }

    /// All but the inputs of an outline start at 0 anyway.
    void dropFirstZeros() {
        Statements& body = program_.main.body;
        body.erase(body.begin(), std::ranges::find_if_not(body, [&](const Statement& it) {
                       return it.target && constantOf(it.value) == 0 && !program_.variables[it.target->number].isInput;
                   }));
    }

    void addPort(const Port& port) {
        const Variable& home = program_.variables[port.variable];
        const bool hasItems = port.count > 0;
        if ((hasItems && (port.count != home.count || slots_.contains(port.variable))) ||
            (port.length && port.length->op != Op::Variable)) {
            refuse(fmt::format("the port '{}', which overlaps other variables,", port.name));
        }
        const Role role = port.isInput ? Role::Input : Role::Output;
        if (!home.isArray && !port.length) {
            slots_[port.variable] = addVariable(port.name, role);
            return;
        }
        const std::size_t list = addList(port.name, role, port.count, port.isInput || port.length ? 0 : port.count);
        if (port.length && !isOnlyPushed(port, program_.main.body)) return addStandIn(port, list);
        if (hasItems) slots_[port.variable] = list;
        if (port.length) lengths_[port.length->number] = list;
    }

    void addStandIn(const Port& port, std::size_t list) {
        const StandIn standIn{list, addList(port.name + "_items", Role::Local, port.count, port.count),
                              addVariable(port.name + "_length", Role::Local)};
        if (port.count > 0) slots_[port.variable] = standIn.items;
        slots_[port.length->number] = standIn.length;
        if (!port.isInput) return standIns_.push_back(standIn);
        add(tree(Shape::Set, {tree(Shape::Length, {}, list)}, standIn.length));
        addCopy(list, standIn.items, list);
    }

    void addLocal(std::int32_t number) {
        const Variable& local = program_.variables[number];
        slots_[number] = local.isArray ? addList(local.name, Role::Local, local.count, local.count)
                                       : addVariable(local.name, Role::Local);
    }
    std::size_t addVariable(std::string name, Role role) {
        outline_.variables.push_back({std::move(name), role});
        return outline_.variables.size() - 1;
    }
    std::size_t addList(std::string name, Role role, std::int32_t capacity, std::int32_t length) {
        outline_.lists.push_back({std::move(name), role, capacity, length});
        return outline_.lists.size() - 1;
    }

    /// Whether the two statements from `position` on are a push on the list.
    static bool isPush(const Port& list, const Statements& statements, std::size_t position) {
        if (position + 1 >= statements.size()) return false;
        const Statement& store = statements[position];
        const Statement& count = statements[position + 1];
        return store.target && count.target && store.target->op == Op::Item && store.target->number == list.variable &&
               same(store.target->operands[0], list.length) && same(count.target, list.length) &&
               same(count.value, offsetBy(list.length, 1));
    }

    static bool isOnlyPushed(const Port& list, const Statements& statements) {
        for (std::size_t position = 0; position < statements.size(); ++position) {
            const Statement& statement = statements[position];
            if (isPush(list, statements, position)) {
                ++position;
                continue;
            }
            const bool changesList =
                statement.target && (statement.target->number == list.variable || same(statement.target, list.length));
            if (changesList || !isOnlyPushed(list, statement.body) || !isOnlyPushed(list, statement.otherwise)) {
                return false;
            }
        }
        return true;
    }

    void add(const Code& code) { outline_.main.insert(outline_.main.end(), code.begin(), code.end()); }

    /// As many items as the list `measure` has.
    void addCopy(std::size_t from, std::size_t to, std::size_t measure) {
        const Code counter = tree(Shape::Counter);
        add(tree(Shape::CountBelow, {leaf(0), tree(Shape::Length, {}, measure), leaf(1)}));
        add(tree(Shape::Store, {counter, tree(Shape::Item, {counter}, from)}, to));
        add(tree(Shape::End));
    }

    void addAll(const Statements& statements) {
        for (std::size_t position = 0; position < statements.size(); ++position) {
            const Statement& statement = statements[position];
            const Statement& next = statements[std::min(position + 1, statements.size() - 1)];
            // A length that has no stand-in changes only by a push.
            if (statement.target && statement.target->op == Op::Item && next.target &&
                lengths_.contains(next.target->number)) {
                add(tree(Shape::Append, {valueOf(statement.value)}, lengths_.at(next.target->number)));
                ++position;
            } else {
                addStatement(statement);
            }
        }
    }

    void addStatement(const Statement& statement) {
        switch (statement.kind) {
            case Kind::Assign: return addAssignment(statement.target, statement.value);
            case Kind::PrintNumber: return add(tree(Shape::PrintNumber, {valueOf(statement.value)}));
            case Kind::PrintText: return add(tree(Shape::PrintText, {leaf(textNumber(statement.text))}));
            case Kind::PrintByte: return add(tree(Shape::PrintText, {textOfByte(statement.value)}));
            case Kind::If:
                if (statement.otherwise.empty() && isOnlyFault(statement.body)) return;
                add(tree(Shape::If, {testOf(statement.value)}));
                addAll(statement.body);
                if (!statement.otherwise.empty()) add(tree(Shape::Else));
                addAll(statement.otherwise);
                return add(tree(Shape::End));
            case Kind::While:
                add(tree(Shape::While, {testOf(statement.value)}));
                addAll(statement.body);
                return add(tree(Shape::End));
            case Kind::DoWhile:
                add(tree(Shape::While, {leaf(1)}));
                addAll(statement.body);
                addStatement(when(opposite(statement.value), {{Kind::Break}}));
                return add(tree(Shape::End));
            case Kind::Switch: return addAll(searchCases(statement.value, statement.body));
            case Kind::Break: return add(tree(Shape::Break));
            case Kind::Return:
                if (constantOf(statement.value) != 0) refuse("'exit' with a return code other than 0");
                return addStop();
            case Kind::Fault: return addStop();
            default: refuse("this statement");
        }
    }

    static bool isOnlyFault(const Statements& statements) {
        return statements.size() == 1 && statements[0].kind == Kind::Fault;
    }

    void addAssignment(const Expression& target, const Expression& value) {
        const std::size_t slot = slots_.at(target->number);
        if (target->op == Op::Variable) return add(tree(Shape::Set, {valueOf(value)}, slot));
        add(tree(Shape::Store, {valueOf(target->operands[0]), valueOf(value)}, slot));
    }

    void addStop() {
        for (const StandIn& standIn : standIns_) {
            const Code length = tree(Shape::Maximum, {tree(Shape::Variable, {}, standIn.length), leaf(0)});
            const Code capacity = leaf(outline_.lists[standIn.port].capacity);
            add(tree(Shape::Resize, {tree(Shape::Minimum, {length, capacity})}, standIn.port));
            addCopy(standIn.items, standIn.port, standIn.port);
        }
        add(tree(Shape::Stop));
    }

    std::int64_t textNumber(const std::string& text) {
        const auto [found, isNew] = textNumbers_.try_emplace(text, outline_.texts.size());
        if (isNew) outline_.texts.push_back(text);
        return static_cast<std::int64_t>(found->second);
    }

    /// Any byte may be printed, so each gets a text.
    Code textOfByte(const Expression& byte) {
        if (constantOf(byte)) return leaf(textNumber(std::string(1, static_cast<char>(byte->number))));
        if (!firstByteText_) {
            firstByteText_ = std::ssize(outline_.texts);
            for (int value = 0; value < 256; ++value) outline_.texts.emplace_back(1, static_cast<char>(value));
        }
        return tree(Shape::Add, {tree(Shape::And, {valueOf(byte), leaf(255)}), leaf(*firstByteText_)});
    }

    Code testOf(const Expression& condition) {
        const bool isNonZero = condition->op == Op::NotEqual && constantOf(condition->operands[1]) == 0;
        return valueOf(isNonZero ? condition->operands[0] : condition);
    }

    Code valueOf(const Expression& expression) {
        const Node& node = *expression;
        std::vector<Code> parts;
        for (const Expression& operand : node.operands) parts.push_back(valueOf(operand));
        const auto both = [&](Shape shape) { return tree(shape, {parts[0], parts[1]}); };
        const auto places = [&] {
            if (!constantOf(node.operands[1])) refuse("a shift or rotation by a variable");
            return node.operands[1]->number;
        };
        switch (node.op) {
            case Op::Constant: return leaf(node.number);
            case Op::Variable:
                if (lengths_.contains(node.number)) return tree(Shape::Length, {}, lengths_.at(node.number));
                return tree(Shape::Variable, {}, slots_.at(node.number));
            case Op::Item: return tree(Shape::Item, {parts[0]}, slots_.at(node.number));
            case Op::Add: return both(Shape::Add);
            case Op::Subtract: return both(Shape::Subtract);
            case Op::Multiply: return both(Shape::Multiply);
            case Op::Divide: return both(Shape::Divide);
            case Op::And:
            case Op::Both: return both(Shape::And);
            case Op::Or:
            case Op::Either: return both(Shape::Or);
            case Op::Xor: return both(Shape::Xor);
            case Op::ShiftLeft: return shiftedLeft(parts[0], places());
            case Op::ShiftRight: return shiftedRight(parts[0], places());
            case Op::Rotate:
                return tree(Shape::Or, {shiftedLeft(parts[0], places()), shiftedRight(parts[0], 32 - places())});
            case Op::Remainder: return both(Shape::Remainder);
            case Op::LowByte:
                return tree(Shape::Subtract,
                            {tree(Shape::And, {parts[0], leaf(127)}), tree(Shape::And, {parts[0], leaf(128)})});
            case Op::Minimum: return both(Shape::Minimum);
            case Op::Maximum: return both(Shape::Maximum);
            case Op::Choose: return tree(Shape::Choose, {parts[0], parts[1], parts[2]});
            case Op::Less: return both(Shape::Less);
            case Op::LessOrEqual: return both(Shape::LessOrEqual);
            case Op::Greater: return tree(Shape::Less, {parts[1], parts[0]});
            case Op::GreaterOrEqual: return tree(Shape::LessOrEqual, {parts[1], parts[0]});
            case Op::Equal: return both(Shape::Equal);
            case Op::NotEqual: return both(Shape::NotEqual);
            case Op::Random: refuse("'random'");
            default: refuse("a system call");
        }
    }

    Program program_;
    outline::Outline outline_;
    std::map<std::int32_t, std::size_t> slots_;    ///< Of a variable or a list, by the program's number.
    std::map<std::int32_t, std::size_t> lengths_;  ///< The list whose length a variable is.
    std::vector<StandIn> standIns_;                ///< Of outputs.
    std::map<std::string, std::size_t> textNumbers_;
    std::optional<std::int64_t> firstByteText_;
};

}  // namespace

std::variant<outline::Outline, Refusal> liftOutline(const beast::Image& image) {
    auto recovered = recoverProgram(image, Purpose::Lift);
    if (const auto* refusal = std::get_if<Refusal>(&recovered)) return *refusal;
    try {
        return Lifter(std::get<Program>(std::move(recovered))).run();
    } catch (const Refusal& refusal) {
        return refusal;
    }
}

}  // namespace menagerie::exporter
