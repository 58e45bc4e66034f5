#include <bit>
#include <cstddef>
#include <map>

#include "native/random_program.hpp"

namespace menagerie::native::testing {
namespace {

/// The first four are the regions.
enum Group : std::uint8_t { kCellGroup = 1, kFarGroup = 2, kVariableGroup = 4, kPointerGroup = 5 };

/// The constants that are no node of the program.
enum Extra : std::int8_t { kWorld = -1, kCells = -2, kFar = -3, kZero = -4 };

class ProgramWriter {
public:
    ProgramWriter(const Program& program, const Memory& memory, Builder& builder)
        : program_(program), memory_(memory), builder_(builder), labels_(program.labelCount) {}

    void run() {
        chooseConstants();
        for (std::int64_t index = 0; const Variable& variable : program_.variables) {
            locals_.push_back(builder_.newLocal(variable.type));
            Value initial = builder_.load(addressOfVariable(index++));
            if (variable.type == Type::Condition)
                initial = builder_.compare(Comparison::NotEqual, initial, builder_.integer(0));
            builder_.set(locals_.back(), initial);
        }
        for (const int id : program_.statements)
            if (const Node& node = program_.nodes[id]; node.kind == Kind::Label)
                labels_[node.number] = builder_.newLabel(node.other != 0);
        for (const int id : program_.statements) perform(program_.nodes[id]);
    }

private:
    /// In half of the programs, the optimiser learns late which values are constants. If its last walk finds them, the
    /// back end meets operations that nothing has simplified.
    void chooseConstants() {
        constants_ = {{kWorld, builder_.pointer(memory_.world)},
                      {kCells, builder_.pointer(&memory_.world->cells)},
                      {kFar, builder_.pointer(memory_.far)},
                      {kZero, builder_.integer(0)}};
        for (int id = 0; id < std::ssize(program_.nodes); id += 2)
            if (program_.nodes[id].kind == Kind::Constant) constants_[id] = constant(program_.nodes[id]);
        const std::size_t choice = program_.nodes.size() % 6;
        const std::map<int, Value> plain = constants_;
        for (std::size_t walk = 0; choice < 3 && walk <= choice; ++walk) hideForOneWalk(plain);
    }

    /// Writes a loop that never runs, and would set each constant to itself if `kZero` is zero.
    void hideForOneWalk(const std::map<int, Value>& plain) {
        Builder& b = builder_;
        const Local zero = b.newLocal(Type::Integer);
        b.set(zero, constants_[kZero]);
        std::map<int, Local> locals;
        for (const auto& [id, value] : plain) b.set(locals[id] = b.newLocal(typeOf(id)), value);
        const Label head = b.newLabel();
        const Label body = b.newLabel();
        const Label done = b.newLabel();
        b.bind(head);
        const Value pointer = b.loadVolatile({b.state(), offsetof(World, object), Storage::I64, {kPointerGroup}});
        b.branch(b.compare(Comparison::Equal, pointer, b.integer(-1)), body, done);
        b.bind(body);
        const Value isZero = b.compare(Comparison::Equal, b.get(zero), b.integer(0));
        for (const auto& [id, value] : plain)
            b.set(locals[id], b.select(isZero, value, constant({.type = typeOf(id), .number = 1})));
        b.jump(head);
        b.bind(done);
        for (const auto& [id, local] : locals) constants_[id] = b.get(local);
    }

    [[nodiscard]] Type typeOf(int id) const { return id < 0 ? Type::Integer : program_.nodes[id].type; }

    Value constant(const Node& node) {
        if (node.type == Type::Condition) return builder_.truth(node.number != 0);
        return node.type == Type::Double ? builder_.real(std::bit_cast<double>(node.number))
                                         : builder_.integer(node.number);
    }

    template <typename Callee>
    Value call(Callee* callee, const std::vector<Value>& arguments, std::optional<Type> result, Effects effects) {
        return builder_.call(builder_.integer(reinterpret_cast<std::intptr_t>(callee)), arguments, result, effects);
    }

    Address addressOfVariable(std::int64_t index) {
        const Variable& variable = program_.variables[index];
        return {variable.home == Home::Absolute ? constants_[kWorld] : builder_.state(),
                static_cast<std::int32_t>(offsetof(World, variables) + 8 * index),
                variable.type == Type::Double ? Storage::F64 : Storage::I64,
                {kVariableGroup, index % 3 == 0 ? AliasClass::kAnyPart : index}};
    }

    Value object() { return builder_.load({builder_.state(), offsetof(World, object), Storage::I64, {kPointerGroup}}); }

    Address addressOf(const Node& node, Value index) {
        Address address{{},           static_cast<std::int32_t>(node.number),
                        node.storage, {static_cast<std::uint8_t>(node.region)},
                        index,        8};
        if (node.region == Region::Bytes) {
            address.base = builder_.add(builder_.state(), builder_.integer(offsetof(World, bytes)));
            address.scale = 2;
        } else if (node.region == Region::Object) {
            address.base = object();
        } else {
            address.base = constants_[node.region == Region::Far ? kFar : kCells];
        }
        if (!index && node.region != Region::Bytes) address.alias.part = node.number;
        if (index && node.number == 8) {
            address.base = builder_.add(address.base, builder_.multiply(index, builder_.integer(address.scale)));
            address.index = {};
        }
        return address;
    }

    ExitId exit(std::int64_t number) {
        Exit made{number, {}};
        for (const ExitValue& kept : program_.exits[number]) {
            const auto offset = static_cast<std::int32_t>(offsetof(World, exitArea) + 8 * made.stores.size());
            made.stores.push_back({offset, kept.storage, value(kept.node)});
        }
        return builder_.addExit(made);
    }

    std::vector<Value> children(const Node& node) {
        std::vector<Value> values;
        values.reserve(node.children.size());
        for (const int child : node.children) values.push_back(child < 0 ? Value{} : value(child));
        return values;
    }

    void perform(const Node& node) {
        const std::vector<Value> in = children(node);
        switch (node.kind) {
            case Kind::Assign:
                if (program_.variables[node.number].home == Home::Local)
                    return builder_.set(locals_[node.number], in[0]);
                return builder_.store(addressOfVariable(node.number), in[0]);
            case Kind::Store: return builder_.store(addressOf(node, in[0]), in[1]);
            case Kind::WritingCall:
                call(&disturb, {builder_.state(), in[0]}, std::nullopt, {.writes = ~(std::uint64_t{1} << kFarGroup)});
                return;
            case Kind::Guard:
                return builder_.guard(node.other == 1 ? builder_.bitNot(in[0]) : in[0], exit(node.number));
            case Kind::Label: return builder_.bind(labels_[node.number]);
            case Kind::Jump: return builder_.jump(labels_[node.number]);
            case Kind::Branch: return builder_.branch(in[0], labels_[node.number], labels_[node.other]);
            case Kind::Leave: return builder_.leave(exit(node.number));
            default: return builder_.ret(in[0]);
        }
    }

    Value value(int id) {
        const Node& node = program_.nodes[id];
        const std::vector<Value> in = children(node);
        Builder& b = builder_;
        switch (node.kind) {
            case Kind::Constant: return constants_.contains(id) ? constants_[id] : constant(node);
            case Kind::Variable:
                if (node.number < 0) return object();
                if (program_.variables[node.number].home == Home::Local) return b.get(locals_[node.number]);
                return b.load(addressOfVariable(node.number));
            case Kind::Load:
                return id % 11 == 0 ? b.loadVolatile(addressOf(node, in[0])) : b.load(addressOf(node, in[0]));
            case Kind::Add: return b.add(in[0], in[1]);
            case Kind::Subtract: return b.subtract(in[0], in[1]);
            case Kind::Multiply: return b.multiply(in[0], in[1]);
            case Kind::Divide: return b.divide(in[0], in[1]);
            case Kind::Remainder: return b.remainder(in[0], in[1]);
            case Kind::CheckedAdd: return b.checkedAdd(in[0], in[1], exit(node.number));
            case Kind::CheckedSubtract: return b.checkedSubtract(in[0], in[1], exit(node.number));
            case Kind::CheckedMultiply: return b.checkedMultiply(in[0], in[1], exit(node.number));
            case Kind::And: return b.bitAnd(in[0], in[1]);
            case Kind::Or: return b.bitOr(in[0], in[1]);
            case Kind::Xor: return b.bitXor(in[0], in[1]);
            case Kind::Not: return b.bitNot(in[0]);
            case Kind::Negate: return b.negate(in[0]);
            case Kind::ShiftLeft: return b.shiftLeft(in[0], in[1]);
            case Kind::ShiftRight: return b.shiftRight(in[0], in[1]);
            case Kind::ShiftRightSigned: return b.shiftRightSigned(in[0], in[1]);
            case Kind::Narrow: return b.narrow(in[0], node.storage);
            case Kind::SquareRoot: return b.squareRoot(in[0]);
            case Kind::Absolute: return b.absolute(in[0]);
            case Kind::Floor: return b.floor(in[0]);
            case Kind::Ceiling: return b.ceiling(in[0]);
            case Kind::ToDouble: return b.toDouble(in[0]);
            case Kind::Truncate: return b.truncate(in[0]);
            case Kind::Reinterpret: return b.reinterpret(in[0]);
            case Kind::Compare: return b.compare(static_cast<Comparison>(node.number), in[0], in[1]);
            case Kind::Select: return b.select(in[0], in[1], in[2]);
            case Kind::PureCall: return call(&mixArguments, in, Type::Double, kPure);
            default: return call(&readCell, {b.state(), in[0]}, Type::Integer, {1U << kCellGroup, 0});
        }
    }

    const Program& program_;
    const Memory& memory_;
    Builder& builder_;
    std::vector<Label> labels_;
    std::vector<Local> locals_;
    std::map<int, Value> constants_;  ///< By node, or by `Extra`.
};

}  // namespace

void write(const Program& program, const Memory& memory, Builder& builder) {
    ProgramWriter(program, memory, builder).run();
}

}  // namespace menagerie::native::testing
