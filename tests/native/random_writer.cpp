#include <bit>
#include <cstddef>

#include "native/random_program.hpp"

namespace menagerie::native::testing {
namespace {

/// The first four are the regions.
enum Group : std::uint8_t { kCellGroup = 1, kFarGroup = 2, kVariableGroup = 4, kPointerGroup = 5 };

class ProgramWriter {
public:
    ProgramWriter(const Program& program, const Memory& memory, Builder& builder)
        : program_(program), memory_(memory), builder_(builder), labels_(program.labelCount) {}

    void run() {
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
    template <typename Callee>
    Value call(Callee* callee, const std::vector<Value>& arguments, std::optional<Type> result, Effects effects) {
        return builder_.call(builder_.integer(reinterpret_cast<std::intptr_t>(callee)), arguments, result, effects);
    }

    Address addressOfVariable(std::int64_t index) {
        const Variable& variable = program_.variables[index];
        return {variable.home == Home::Absolute ? builder_.pointer(memory_.world) : builder_.state(),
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
            address.base = builder_.pointer(node.region == Region::Far ? memory_.far : &memory_.world->cells);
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
            case Kind::Constant:
                if (node.type == Type::Condition) return b.truth(node.number != 0);
                return node.type == Type::Double ? b.real(std::bit_cast<double>(node.number)) : b.integer(node.number);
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
};

}  // namespace

void write(const Program& program, const Memory& memory, Builder& builder) {
    ProgramWriter(program, memory, builder).run();
}

}  // namespace menagerie::native::testing
