#include "exporter/runtime.hpp"

#include <fmt/core.h>

#include <utility>

#include "exporter/knowledge.hpp"

namespace menagerie::exporter {
namespace {

using beast::Fault;

/// A table of more strings than this keeps only those that are set, and has room for as many.
constexpr std::int32_t kMostStrings = 1 << 20;

Expression compare(Op op, Expression left, std::int64_t right) {
    return make(op, {std::move(left), constant(static_cast<std::int32_t>(right))});
}
Expression itemOf(const Expression& array, Expression index) {
    return make(Op::Item, {std::move(index)}, array->number);
}
Statement faultIf(Expression condition, Fault fault, const Expression& detail) {
    return when(std::move(condition), {faultWith(fault, detail)});
}
Expression isOutside(const Expression& index, std::size_t limit) {
    return make(Op::Either, {compare(Op::Less, index, 0),
                             compare(Op::Greater, index, std::min<std::size_t>(limit, kGreatest + 1) - 1)});
}
Statement caseOf(std::int64_t first, Statements body) {
    return {Kind::Case, constant(static_cast<std::int32_t>(first)), {}, std::move(body)};
}

/// Writes one routine after another. Kinds are kept as the analysis has them, except that 0 means undeclared.
class RuntimeWriter {
public:
    RuntimeWriter(Program& program, const RuntimeNeeds& needs) : program_(program), needs_(needs) {
        for (const Home& home : needs.homes) slotCount_ += static_cast<std::int32_t>(home.cells.count());
        kinds_ = sharedArray("kinds", slotCount_ + 1);
        stringCount_ = static_cast<std::int32_t>(std::clamp<std::size_t>(needs.limits.strings, 1, kMostStrings));
        stringKeys_ = sharedArray("string_keys", stringCount_);
        stringStarts_ = sharedArray("string_starts", stringCount_);
        stringLengths_ = sharedArray("string_lengths", stringCount_);
        texts_ = sharedArray("texts", 1);
        program.variables.back().bytes = needs.texts.empty() ? " " : needs.texts;
    }

    Routine write(Service service) {
        routine_ = {};
        switch (service) {
            case Service::SlotOf: slotOf(); break;
            case Service::IsDeclared: isDeclared(); break;
            case Service::Peek: peek(); break;
            case Service::Poke: poke(); break;
            case Service::Mark: mark(); break;
            case Service::CountKind: countKind(); break;
            case Service::Resolve: resolve(); break;
            case Service::KindOf: kindOf(); break;
            case Service::Load: load(); break;
            case Service::Store: store(); break;
            case Service::Declare: declare(); break;
            case Service::Undeclare: undeclare(); break;
            case Service::Poll: poll(); break;
            case Service::StringSlot: stringSlot(); break;
            case Service::SetString: setString(); break;
            case Service::StringLength: stringLength(); break;
            case Service::PrintString: printString(); break;
            case Service::UnpackString: unpackString(); break;
        }
        return std::move(routine_);
    }

private:
    void slotOf() {
        const auto [index] = begin("slot_of", "Where a variable's kind is kept; 0 if it is never declared.", "index");
        Statements cases;
        std::int64_t slot = 1;
        std::int64_t next = kLeast;
        for (const Home& home : needs_.homes) {
            if (home.cells.low != next) cases.push_back(caseOf(next, {returning(constant(0))}));
            if (home.cells.low != next || cases.empty()) {
                cases.push_back(caseOf(home.cells.low, {returning(offsetBy(index, slot - home.cells.low))}));
            }
            slot += home.cells.count();
            next = home.cells.high + 1;
        }
        if (next <= kGreatest) cases.push_back(caseOf(next, {returning(constant(0))}));
        routine_.body = searchCases(index, cases);
        routine_.hasResult = true;
    }

    void isDeclared() {
        const auto [index] = begin("is_declared", "Whether a variable exists.", "index");
        result(compare(Op::NotEqual, kindAt(index), 0));
    }

    void peek() {
        const auto [index] = begin("peek", "The value of a variable that is declared.", "index");
        Statements cases;
        for (const Home& home : needs_.homes) {
            cases.push_back(caseOf(home.cells.low, {returning(placeIn(program_, home, index))}));
        }
        routine_.body = cases.empty() ? Statements{returning(constant(0))} : searchCases(index, cases);
        routine_.hasResult = true;
    }

    void poke() {
        const auto [index, value] = begin("poke", "Sets a variable that is declared.", "index", "value");
        Statements cases;
        for (const Home& home : needs_.homes) {
            cases.push_back(caseOf(home.cells.low, {assign(placeIn(program_, home, index), value)}));
        }
        routine_.body = cases.empty() ? Statements{returning({})} : searchCases(index, cases);
    }

    void mark() {
        const std::string comment = fmt::format(
            "Gives variables a kind: 0 undeclared, {} integer, {} link, {} input, {} output, {} unread input.", kPlain,
            kLink, kInput, kOutput, kUnreadInput);
        const auto [first, count, kind] = begin("mark", comment, "first", "count", "kind");
        repeat(count, [&, first = first, kind = kind](const Expression& offset) -> Statements {
            return {assign(kindAt(make(Op::Add, {first, offset})), kind)};
        });
    }

    void countKind() {
        const auto [wanted] = begin("count_kinds", "The number of variables that have one of these kinds.", "wanted");
        const Expression found = local("found");
        add(assign(found, constant(0)));
        repeat(constant(slotCount_ + 1), [&, wanted = wanted](const Expression& slot) -> Statements {
            const Expression matches = compare(Op::NotEqual, make(Op::And, {itemOf(kinds_, slot), wanted}), 0);
            return {when(matches, {assign(found, offsetBy(found, 1))})};
        });
        result(found);
    }

    void resolve() {
        const auto [first, follow] =
            begin("resolve", "The variable that an operand means, at the end of any links.", "first", "follow");
        const Expression index = local("index");
        const Expression hops = local("hops");
        const Expression followsLink =
            make(Op::Both, {compare(Op::NotEqual, follow, 0), compare(Op::Equal, kindAt(index), kLink)});
        add(assign(index, first));
        add(assign(hops, constant(0)));
        add(loopWhile(followsLink, {faultIf(compare(Op::Greater, hops, slotCount_), Fault::LinkCycle, first),
                                    assign(index, call(Service::Peek, {index})), assign(hops, offsetBy(hops, 1))}));
        add(faultIf(compare(Op::Equal, kindAt(index), 0), Fault::UndeclaredVariable, index));
        result(index);
    }

    void kindOf() {
        const auto [index, follow] = begin("kind_of", "The kind of an operand.", "index", "follow");
        result(kindAt(call(Service::Resolve, {index, follow})));
    }

    void load() {
        const auto [index, follow] = begin("load_operand", "Reads an operand.", "index", "follow");
        add(assign(index, call(Service::Resolve, {index, follow})));
        if (needs_.polls) {
            add(when(compare(Op::Equal, kindAt(index), kUnreadInput), {assign(kindAt(index), constant(kInput))}));
        }
        result(call(Service::Peek, {index}));
    }

    void store() {
        const auto [index, follow, value] = begin("store_operand", "Writes an operand.", "index", "follow", "value");
        add(perform(Service::Poke, {call(Service::Resolve, {index, follow}), value}));
    }

    void declare() {
        const auto [first, count, kind] = begin("declare", "Creates variables.", "first", "count", "kind");
        repeat(count, [&, first = first, kind = kind](const Expression& offset) {
            const Expression index = make(Op::Add, {first, offset});
            Statements body{faultIf(compare(Op::NotEqual, kindAt(index), 0), Fault::AlreadyDeclared, index)};
            if (needs_.mayFillMemory) {
                const auto memory = static_cast<std::int64_t>(needs_.limits.memory);
                const Expression isFull = compare(Op::Equal, call(Service::CountKind, {constant(-1)}), memory);
                body.push_back(faultIf(isFull, Fault::TooManyVariables, index));
            }
            append(body, {assign(kindAt(index), kind), perform(Service::Poke, {index, constant(0)})});
            return body;
        });
    }

    void undeclare() {
        const auto [index] = begin("undeclare", "Removes a variable.", "index");
        add(perform(Service::Store, {index, constant(0), constant(0)}));
        add(assign(kindAt(index), constant(0)));
    }

    void poll() {
        const auto [index, follow] =
            begin("poll_input", "Whether an input was set since it was last read.", "index", "follow");
        add(assign(index, call(Service::Resolve, {index, follow})));
        add(when(compare(Op::Equal, kindAt(index), kInput), {returning(constant(0))}));
        add(faultIf(compare(Op::NotEqual, kindAt(index), kUnreadInput), Fault::NotAnInput, index));
        add(assign(kindAt(index), constant(kInput)));
        result(constant(1));
    }

    void stringSlot() {
        const auto [index] = begin("string_slot", "Where a string is kept. Its start is 0 while it is unset.", "index");
        add(faultIf(isOutside(index, needs_.limits.strings), Fault::StringOutOfRange, index));
        if (needs_.limits.strings <= kMostStrings) return result(index);
        const Expression slot = local("slot");
        repeat(constant(stringCount_), [&, index = index](const Expression& tries) -> Statements {
            const Expression isFree = compare(Op::Equal, itemOf(stringStarts_, slot), 0);
            return {assign(slot, compare(Op::And, make(Op::Add, {index, tries}, 0, true), stringCount_ - 1)),
                    when(isFree, {assign(itemOf(stringKeys_, slot), index)}),
                    when(make(Op::Equal, {itemOf(stringKeys_, slot), index}), {returning(slot)})};
        });
        add(faultWith(Fault::MemoryLimit));
        result(constant(0));
    }

    void setString() {
        const auto [index, start, length] =
            begin("set_string", "Sets a string to a part of the texts.", "index", "start", "length");
        const Expression slot = findString(index);
        add(assign(itemOf(stringStarts_, slot), offsetBy(start, 1)));
        add(assign(itemOf(stringLengths_, slot), length));
    }

    void stringLength() {
        const auto [index] = begin("string_length", "The length of a string, which sets it if it is unset.", "index");
        const Expression slot = findString(index);
        const Expression start = itemOf(stringStarts_, slot);
        add(when(compare(Op::Equal, start, 0), {assign(start, constant(1))}));
        result(itemOf(stringLengths_, slot));
    }

    void printString() {
        const auto [index] = begin("print_entry", "Prints a string.", "index");
        const Expression slot = findSetString(index);
        const Expression length = itemOf(stringLengths_, slot);
        add(faultIf(compare(Op::Greater, length, beast::Machine::kDefaultPrintLimit), Fault::PrintBufferFull, length));
        repeat(length, [&](const Expression& offset) -> Statements {
            return {{Kind::PrintByte, byteOf(slot, offset)}};
        });
    }

    void unpackString() {
        const auto [index, first, follow] =
            begin("unpack_entry", "Copies the bytes of a string into variables.", "index", "first", "follow");
        const Expression slot = findSetString(index);
        repeat(
            itemOf(stringLengths_, slot), [&, first = first, follow = follow](const Expression& offset) -> Statements {
                return {
                    perform(Service::Store, {make(Op::Add, {first, offset}, 0, true), follow, byteOf(slot, offset)})};
            });
    }

    /// Returns the parameters.
    template <typename... Names>
    std::array<Expression, sizeof...(Names)> begin(std::string name, std::string comment, Names... parameters) {
        routine_ = {std::move(name), std::move(comment)};
        std::array made{local(parameters)...};
        for (const Expression& parameter : made) routine_.parameters.push_back(parameter->number);
        return made;
    }
    void add(Statement statement) { routine_.body.push_back(std::move(statement)); }
    void result(Expression value) {
        routine_.hasResult = true;
        add(returning(std::move(value)));
    }
    void repeat(const Expression& count, const std::function<Statements(const Expression&)>& bodyFor) {
        const Expression counter = local("i");
        Statements body = bodyFor(counter);
        body.push_back(assign(counter, offsetBy(counter, 1)));
        add(assign(counter, constant(0)));
        add(loopWhile(make(Op::Less, {counter, count}), std::move(body)));
    }
    Expression local(std::string name) { return program_.add({std::move(name)}); }
    Expression sharedArray(std::string name, std::int32_t count) {
        return program_.add({std::move(name), Variable::Scope::Shared, count, true});
    }

    Expression kindAt(Expression index) { return itemOf(kinds_, call(Service::SlotOf, {std::move(index)})); }
    Expression findString(const Expression& index) {
        Expression slot = local("slot");
        add(assign(slot, call(Service::StringSlot, {index})));
        return slot;
    }
    Expression findSetString(const Expression& index) {
        Expression slot = findString(index);
        add(faultIf(compare(Op::Equal, itemOf(stringStarts_, slot), 0), Fault::PrintOfUnsetString, index));
        return slot;
    }
    Expression byteOf(const Expression& slot, const Expression& offset) {
        return itemOf(texts_, offsetBy(make(Op::Add, {itemOf(stringStarts_, slot), offset}), -1));
    }

    Program& program_;
    const RuntimeNeeds& needs_;
    Routine routine_;
    std::int32_t slotCount_ = 0;
    std::int32_t stringCount_ = 0;
    Expression kinds_;
    Expression stringKeys_;
    Expression stringStarts_;
    Expression stringLengths_;
    Expression texts_;
};

}  // namespace

Expression call(Service service, std::vector<Expression> arguments) {
    return make(Op::Call, std::move(arguments), static_cast<std::int32_t>(service));
}

Statement perform(Service service, std::vector<Expression> arguments) {
    return {Kind::Evaluate, call(service, std::move(arguments))};
}

bool isCallOf(const Statement& statement, Service service) {
    return statement.kind == Kind::Evaluate && statement.value->number == static_cast<std::int32_t>(service);
}

Expression placeIn(const Program& program, const Home& home, const Expression& index) {
    if (!program.variables[home.variable].isArray) return variable(home.variable);
    return make(Op::Item, {offsetBy(index, -home.cells.low)}, home.variable);
}

void addRuntime(Program& program, const RuntimeNeeds& needs) {
    std::array<bool, kServiceCount> isCalled{};
    const auto noteCalls = [&](const Routine& routine) {
        for (const Statement& statement : routine.body) {
            forEachRead(statement, [&](const Node& node) {
                if (node.op == Op::Call) isCalled.at(node.number) = true;
            });
        }
    };
    noteCalls(program.main);
    noteCalls(program.showOutputs);
    if (std::ranges::count(isCalled, true) == 0) return;
    RuntimeWriter writer(program, needs);
    program.routines.resize(kServiceCount);
    for (std::size_t number = kServiceCount; number-- > 0;) {
        if (!isCalled.at(number)) continue;
        program.routines[number] = writer.write(static_cast<Service>(number));
        noteCalls(program.routines[number]);
    }
}

}  // namespace menagerie::exporter
