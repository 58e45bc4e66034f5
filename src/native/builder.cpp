#include "native/builder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "native/function.hpp"
#include "native/simplify.hpp"

namespace menagerie::native {
namespace {

/// How deep a tree of `and` and `or` is turned into control flow; the rest is computed as a value.
constexpr int kConditionDepth = 4;
constexpr std::ptrdiff_t kMaxArguments = 6;

}  // namespace

struct Builder::Writer {
    struct Definition {
        BlockId block = kNoBlock;
        ValueId value = 0;
    };

    Function function;
    BlockId current = 0;
    std::vector<bool> bound;
    std::vector<Definition> definitions;  ///< The latest of each local.
    std::vector<std::vector<ValueId>> exitOperands;

    [[nodiscard]] Type type(Value value) const { return function[value.id].type; }

    /// Notes the first broken rule, which `compile` then reports.
    bool require(bool holds, std::string_view operation, std::string_view rule) {
        if (!holds && function.fault.empty())
            function.fault = fmt::format("{} at v{} needs {}", operation, function.instructions.size(), rule);
        return holds;
    }

    [[nodiscard]] bool is(Value value, Type expected) const { return value && type(value) == expected; }

    Value write(Instruction instruction) {
        if (!function.fault.empty()) return {function.constant(instruction.type, 0)};
        if (const ValueId known = simplify(function, instruction)) return {known};
        if (current == kNoBlock) return {function.constant(instruction.type, 0)};
        return {function.append(current, instruction)};
    }

    Value unary(Op op, Value value, Type from, Type to) {
        require(is(value, from), kOps[static_cast<std::size_t>(op)].mnemonic, "an operand of another type");
        return write({.op = op, .type = to, .operands = {value.id}});
    }

    /// The operands are integers, or both of the type `alternative`.
    Instruction binary(Op op, Value left, Value right, Type alternative) {
        require((is(left, Type::Integer) || is(left, alternative)) && is(right, type(left)),
                kOps[static_cast<std::size_t>(op)].mnemonic, "two operands of one suitable type");
        return {.op = op, .type = isComparison(op) ? Type::Condition : type(left), .operands = {left.id, right.id}};
    }

    Value compute(Op op, Value left, Value right, Type alternative = Type::Integer) {
        return write(binary(op, left, right, alternative));
    }

    Value invert(Value condition) { return unary(Op::Not, condition, Type::Condition, Type::Condition); }

    Instruction withExit(Instruction instruction, ExitId exit) {
        if (!require(exit.id != 0 && exit.id < exitOperands.size(), "a guard", "an exit")) return instruction;
        instruction.immediate = exit.id;
        function.setList(instruction, exitOperands[exit.id]);
        return instruction;
    }

    Instruction access(Op op, const Address& address) {
        require(is(address.base, Type::Integer) && (!address.index || is(address.index, Type::Integer)) &&
                    std::has_single_bit(address.scale) && address.scale <= 8 && address.alias.group < 64,
                "an address", "an integer base and index, a scale of 1, 2, 4 or 8, and a group below 64");
        return {.op = op,
                .type = typeIn(address.storage),
                .operands = {address.base.id, address.index.id},
                .immediate = address.offset,
                .part = address.alias.part,
                .storage = address.storage,
                .scale = address.index ? address.scale : std::uint8_t{1},
                .group = address.alias.group,
                .alwaysValid =
                    !address.index && (address.base.id == function.state || function.isConstant(address.base.id))};
    }

    BlockId newBlock(bool cold) {
        bound.push_back(false);
        return function.addBlock(cold);
    }

    bool isLabel(Label label) {
        return require(label.id != 0 && label.id < function.blocks.size(), "control flow", "a label from newLabel");
    }

    void terminate(Instruction terminator, BlockId first = kNoBlock, BlockId second = kNoBlock) {
        if (current == kNoBlock) return;
        terminator.block = current;
        function.blocks[current].terminator = function.add(terminator);
        function.blocks[current].targets = {first, second};
        for (const BlockId target : function.blocks[current].successors())
            function.blocks[target].predecessors.push_back(current);
        current = kNoBlock;
    }

    void branch(ValueId condition, BlockId whenTrue, BlockId whenFalse, int depth) {
        if (current == kNoBlock) return;
        const Instruction test = function[condition];
        if (test.op == Op::Constant || whenTrue == whenFalse) {
            terminate({.op = Op::Jump}, test.immediate != 0 ? whenTrue : whenFalse);
        } else if (test.op == Op::Not) {
            branch(test.operands[0], whenFalse, whenTrue, depth);
        } else if ((test.op == Op::And || test.op == Op::Or) && depth > 0) {
            const BlockId second = newBlock(false);
            const bool both = test.op == Op::And;
            branch(test.operands[0], both ? second : whenTrue, both ? whenFalse : second, depth - 1);
            current = second;
            branch(test.operands[1], whenTrue, whenFalse, depth - 1);
        } else {
            terminate({.op = Op::Branch, .operands = {condition}}, whenTrue, whenFalse);
        }
    }

    void guard(ValueId condition, bool expected, ExitId exit, int depth) {
        if (current == kNoBlock) return;
        const Instruction test = function[condition];
        if (test.op == Op::Constant) {
            if ((test.immediate != 0) != expected) terminate(withExit({.op = Op::Leave}, exit));
        } else if (test.op == Op::Not) {
            guard(test.operands[0], !expected, exit, depth);
        } else if (test.op == (expected ? Op::And : Op::Or) && depth > 0) {
            guard(test.operands[0], expected, exit, depth - 1);
            guard(test.operands[1], expected, exit, depth - 1);
        } else {
            write(withExit({.op = Op::Guard, .operands = {condition}, .inverted = !expected}, exit));
        }
    }
};

Builder::Builder(const void* context) : writer_(std::make_unique<Writer>()) {
    Function& function = writer_->function;
    function.context = context;
    // Label and exit zero mean "none".
    function.state = function.append(writer_->newBlock(false), {.op = Op::State});
    function.exits.emplace_back();
    writer_->exitOperands.emplace_back();
}

Builder::Builder(Builder&& other) noexcept = default;
Builder& Builder::operator=(Builder&& other) noexcept = default;
Builder::~Builder() = default;

Value Builder::state() { return {writer_->function.state}; }
Value Builder::context() { return pointer(writer_->function.context); }
Value Builder::integer(std::int64_t value) { return {writer_->function.integer(value)}; }
Value Builder::pointer(const void* value) { return integer(reinterpret_cast<std::intptr_t>(value)); }
Value Builder::real(double value) { return {writer_->function.real(value)}; }
Value Builder::truth(bool value) { return {writer_->function.truth(value)}; }

std::optional<std::int64_t> Builder::constant(Value value) const {
    const Instruction& instruction = writer_->function[value.id];
    if (instruction.op != Op::Constant || instruction.type == Type::Double) return std::nullopt;
    return instruction.immediate;
}

Type Builder::typeOf(Value value) const { return writer_->type(value); }

Value Builder::add(Value left, Value right) { return writer_->compute(Op::Add, left, right, Type::Double); }
Value Builder::subtract(Value left, Value right) { return writer_->compute(Op::Subtract, left, right, Type::Double); }
Value Builder::multiply(Value left, Value right) { return writer_->compute(Op::Multiply, left, right, Type::Double); }
Value Builder::divide(Value left, Value right) { return writer_->compute(Op::Divide, left, right, Type::Double); }
Value Builder::remainder(Value left, Value right) {
    if (typeOf(left) != Type::Double) return writer_->compute(Op::Remainder, left, right);
    double (*const modulo)(double, double) = [](double dividend, double divisor) {
        return __builtin_fmod(dividend, divisor);
    };
    return call(integer(reinterpret_cast<std::intptr_t>(modulo)), std::array{left, right}, Type::Double, kPure);
}

Value Builder::negate(Value value) {
    if (typeOf(value) != Type::Double) return subtract(integer(0), value);
    return writer_->unary(Op::Negate, value, Type::Double, Type::Double);
}

Value Builder::checkedAdd(Value left, Value right, ExitId exit) {
    return writer_->write(writer_->withExit(writer_->binary(Op::CheckedAdd, left, right, Type::Integer), exit));
}
Value Builder::checkedSubtract(Value left, Value right, ExitId exit) {
    return writer_->write(writer_->withExit(writer_->binary(Op::CheckedSubtract, left, right, Type::Integer), exit));
}
Value Builder::checkedMultiply(Value left, Value right, ExitId exit) {
    return writer_->write(writer_->withExit(writer_->binary(Op::CheckedMultiply, left, right, Type::Integer), exit));
}

Value Builder::bitAnd(Value left, Value right) { return writer_->compute(Op::And, left, right, Type::Condition); }
Value Builder::bitOr(Value left, Value right) { return writer_->compute(Op::Or, left, right, Type::Condition); }
Value Builder::bitXor(Value left, Value right) { return writer_->compute(Op::Xor, left, right, Type::Condition); }
Value Builder::bitNot(Value value) {
    return typeOf(value) == Type::Condition ? writer_->invert(value) : bitXor(value, integer(-1));
}

Value Builder::shiftLeft(Value value, Value count) { return writer_->compute(Op::ShiftLeft, value, count); }
Value Builder::shiftRight(Value value, Value count) { return writer_->compute(Op::ShiftRight, value, count); }
Value Builder::shiftRightSigned(Value value, Value count) {
    return writer_->compute(Op::ShiftRightSigned, value, count);
}

Value Builder::rotateLeft32(Value value, int count) {
    if ((count & 31) == 0) return narrow(value, Storage::U32);
    return writer_->compute(Op::Rotate32, value, integer(count & 31));
}

Value Builder::narrow(Value value, Storage storage) {
    writer_->require(writer_->is(value, typeIn(storage)), "narrow", "a value of its storage's type");
    return writer_->write({.op = Op::Narrow, .type = typeIn(storage), .operands = {value.id}, .storage = storage});
}

Value Builder::squareRoot(Value value) { return writer_->unary(Op::SquareRoot, value, Type::Double, Type::Double); }
Value Builder::absolute(Value value) {
    if (typeOf(value) == Type::Double) return writer_->unary(Op::Absolute, value, Type::Double, Type::Double);
    const Value negated = negate(value);
    return select(compare(Comparison::Less, value, integer(0)), negated, value);
}
Value Builder::floor(Value value) { return writer_->unary(Op::Floor, value, Type::Double, Type::Double); }
Value Builder::ceiling(Value value) { return writer_->unary(Op::Ceiling, value, Type::Double, Type::Double); }
Value Builder::toDouble(Value integer) { return writer_->unary(Op::ToDouble, integer, Type::Integer, Type::Double); }
Value Builder::truncate(Value real) { return writer_->unary(Op::Truncate, real, Type::Double, Type::Integer); }
Value Builder::reinterpret(Value value) {
    if (typeOf(value) == Type::Double) return writer_->unary(Op::Reinterpret, value, Type::Double, Type::Integer);
    return writer_->unary(Op::Reinterpret, value, Type::Integer, Type::Double);
}

Value Builder::compare(Comparison comparison, Value left, Value right) {
    Writer& writer = *writer_;
    const auto lessOrEqual = [&](Value lower, Value upper) {
        if (typeOf(lower) == Type::Double) return writer.compute(Op::LessOrEqual, lower, upper, Type::Double);
        return writer.invert(writer.compute(Op::Less, upper, lower));
    };
    switch (comparison) {
        case Comparison::Equal: return writer.compute(Op::Equal, left, right, Type::Double);
        case Comparison::NotEqual: return writer.invert(writer.compute(Op::Equal, left, right, Type::Double));
        case Comparison::Less: return writer.compute(Op::Less, left, right, Type::Double);
        case Comparison::LessOrEqual: return lessOrEqual(left, right);
        case Comparison::Greater: return writer.compute(Op::Less, right, left, Type::Double);
        case Comparison::GreaterOrEqual: return lessOrEqual(right, left);
        case Comparison::Below: return writer.compute(Op::Below, left, right);
        default: return writer.invert(writer.compute(Op::Below, right, left));
    }
}

Value Builder::select(Value condition, Value whenTrue, Value whenFalse) {
    writer_->require(writer_->is(condition, Type::Condition) && whenTrue && writer_->is(whenFalse, typeOf(whenTrue)),
                     "select", "a condition and two values of one type");
    return writer_->write(
        {.op = Op::Select, .type = typeOf(whenTrue), .operands = {condition.id, whenTrue.id, whenFalse.id}});
}

Value Builder::load(const Address& address) { return writer_->write(writer_->access(Op::Load, address)); }
Value Builder::loadVolatile(const Address& address) {
    return writer_->write(writer_->access(Op::LoadVolatile, address));
}

void Builder::store(const Address& address, Value value) {
    writer_->require(writer_->is(value, typeIn(address.storage)), "store", "a value of its storage's type");
    Instruction instruction = writer_->access(Op::Store, address);
    instruction.operands[2] = value.id;
    writer_->write(instruction);
}

Value Builder::call(Value function, std::span<const Value> arguments, std::optional<Type> result, Effects effects) {
    const auto count = [&](Type type) {
        return std::ranges::count_if(arguments, [&](Value argument) { return writer_->is(argument, type); });
    };
    const auto integers = count(Type::Integer);
    const auto doubles = count(Type::Double);
    writer_->require(writer_->is(function, Type::Integer) && integers <= kMaxArguments && doubles <= kMaxArguments &&
                         integers + doubles == std::ssize(arguments),
                     "call", "an address, and at most six integers and six doubles");
    Function& target = writer_->function;
    // C leaves the upper bits of a `bool` result undefined.
    const bool returnsBool = result == Type::Condition;
    const Instruction instruction{.op = Op::Call,
                                  .type = result == Type::Double ? Type::Double : Type::Integer,
                                  .operands = {function.id},
                                  .immediate = std::ssize(target.effects),
                                  .listStart = static_cast<std::uint32_t>(target.lists.size()),
                                  .listSize = static_cast<std::uint32_t>(arguments.size())};
    target.effects.push_back(effects);
    for (const Value argument : arguments) target.lists.push_back(argument.id);
    const Value value = writer_->write(instruction);
    if (returnsBool) return compare(Comparison::NotEqual, bitAnd(value, integer(UINT8_MAX)), integer(0));
    return result ? value : Value{};
}

Value Builder::self() { return writer_->write({.op = Op::Self}); }
Value Builder::stackPointer() { return writer_->write({.op = Op::StackPointer}); }

Local Builder::newLocal(Type type) {
    writer_->function.locals.push_back(type);
    writer_->definitions.emplace_back();
    return {static_cast<std::uint32_t>(writer_->definitions.size() - 1)};
}

Value Builder::get(Local local) {
    Writer& writer = *writer_;
    if (!writer.require(local.id < writer.definitions.size(), "get", "a local from newLocal")) return integer(0);
    Writer::Definition& latest = writer.definitions[local.id];
    if (latest.block != writer.current || latest.value == 0) {
        const Type type = writer.function.locals[local.id];
        latest = {writer.current, writer.write({.op = Op::GetLocal, .type = type, .immediate = local.id}).id};
    }
    return {latest.value};
}

void Builder::set(Local local, Value value) {
    Writer& writer = *writer_;
    if (!writer.require(local.id < writer.definitions.size() && writer.is(value, writer.function.locals[local.id]),
                        "set", "a local and a value of its type"))
        return;
    writer.write({.op = Op::SetLocal, .operands = {value.id}, .immediate = local.id});
    writer.definitions[local.id] = {writer.current, value.id};
}

Label Builder::newLabel(bool cold) { return {writer_->newBlock(cold)}; }

void Builder::bind(Label label) {
    if (!writer_->isLabel(label) || !writer_->require(!writer_->bound[label.id], "bind", "an unbound label")) return;
    jump(label);
    writer_->bound[label.id] = true;
    writer_->current = label.id;
}

void Builder::jump(Label target) {
    if (writer_->isLabel(target)) writer_->terminate({.op = Op::Jump}, target.id);
}

void Builder::branch(Value condition, Label whenTrue, Label whenFalse) {
    if (writer_->require(writer_->is(condition, Type::Condition), "branch", "a condition") &&
        writer_->isLabel(whenTrue) && writer_->isLabel(whenFalse))
        writer_->branch(condition.id, whenTrue.id, whenFalse.id, kConditionDepth);
}

ExitId Builder::addExit(Exit exit) {
    Function& function = writer_->function;
    ExitPlan& plan = function.exits.emplace_back();
    std::vector<ValueId>& operands = writer_->exitOperands.emplace_back();
    plan.code = exit.code;
    plan.stores.reserve(exit.stores.size());
    if (!exit.stores.empty()) operands.push_back(function.state);
    for (const auto& [offset, storage, value] : exit.stores) {
        writer_->require(writer_->is(value, typeIn(storage)), "an exit's store", "a value of its storage's type");
        const Instruction& source = function[value.id];
        ExitStore& store = plan.stores.emplace_back(ExitStore{offset, storage, 0, 0});
        if (source.op == Op::Constant) {
            store.operand = ExitStore::kNoOperand;
            store.addend = source.immediate;
        } else if (source.op == Op::Add && source.operands[0] == function.state &&
                   function.isConstant(source.operands[1])) {
            store.addend = function[source.operands[1]].immediate;
        } else {
            store.operand = static_cast<std::uint32_t>(operands.size());
            operands.push_back(value.id);
        }
    }
    return {static_cast<std::uint32_t>(function.exits.size() - 1)};
}

void Builder::guard(Value condition, ExitId exit) {
    if (writer_->require(writer_->is(condition, Type::Condition), "guard", "a condition"))
        writer_->guard(condition.id, true, exit, kConditionDepth);
}

void Builder::assume(Value condition) {
    writer_->require(writer_->is(condition, Type::Condition), "assume", "a condition");
    writer_->write({.op = Op::Assume, .operands = {condition.id}});
}

void Builder::leave(ExitId exit) { writer_->terminate(writer_->withExit({.op = Op::Leave}, exit)); }

void Builder::ret(Value code) {
    writer_->require(writer_->is(code, Type::Integer), "ret", "an integer");
    writer_->terminate({.op = Op::Return, .operands = {code.id}});
}

bool Builder::reachable() const { return writer_->current != kNoBlock; }
std::size_t Builder::size() const { return writer_->function.instructions.size(); }
Function Builder::finish() && { return std::move(writer_->function); }

}  // namespace menagerie::native
