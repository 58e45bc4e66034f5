#include "myst/machine.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <memory>
#include <new>
#include <utility>

#include "myst/arithmetic.hpp"
#include "myst/compare.hpp"
#include "myst/stopped.hpp"
#include "myst/text.hpp"

namespace menagerie::myst {
namespace {

constexpr std::size_t kLargestStackStep = 4096;

[[noreturn, gnu::noinline]] void fail(std::string message) { throw Trouble{Status::Failed, std::move(message)}; }

[[noreturn, gnu::noinline]] void failOnOperands(Opcode opcode, const Value& left, const Value* right = nullptr) {
    const std::string second = right == nullptr ? "" : fmt::format(" and {}", nameOf(right->kind()));
    fail(fmt::format("'{}' cannot take {}{}", findOpcode(opcode)->name, nameOf(left.kind()), second));
}

/// Integers are given to `onIntegers` without their sign, so that they wrap.
Value calculate(Opcode opcode, const Value& left, const Value& right, auto onIntegers, auto onReals) {
    if (left.kind() == Kind::Integer && right.kind() == Kind::Integer) {
        return Value::integer(
            static_cast<std::int64_t>(onIntegers(unsignedOf(left.asInteger()), unsignedOf(right.asInteger()))));
    }
    if (!isNumber(left.kind()) || !isNumber(right.kind())) failOnOperands(opcode, left, &right);
    return Value::real(onReals(left.asReal(), right.asReal()));
}

std::int64_t divideOrFail(std::int64_t dividend, std::int64_t divisor) {
    if (divisor == 0) fail("Integer division by zero");
    return divideDown(dividend, divisor);
}

Value power(const Value& base, const Value& exponent) {
    if (isNumber(base.kind()) && exponent.kind() == Kind::Integer && exponent.asInteger() < 0) {
        return Value::real(realPower(base.asReal(), exponent.asReal()));
    }
    return calculate(Opcode::Power, base, exponent, integerPower, realPower);
}

Value negate(const Value& operand) {
    if (!isNumber(operand.kind())) failOnOperands(Opcode::Negate, operand);
    return calculate(Opcode::Negate, operand, Value::integer(-1), std::multiplies{}, std::multiplies{});
}

std::partial_ordering order(Opcode opcode, const Value& left, const Value& right, const StopSignal& stop) {
    if (left.kind() == Kind::Integer && right.kind() == Kind::Integer) return left.asInteger() <=> right.asInteger();
    if (isNumber(left.kind()) && isNumber(right.kind())) return compareNumbers(left, right);
    if (left.kind() != Kind::String || right.kind() != Kind::String) failOnOperands(opcode, left, &right);
    throwIfStopped(stop);
    return left.bytes() <=> right.bytes();
}

}  // namespace

void Machine::guarded(auto work) {
    try {
        work();
    } catch (Trouble& thrown) {
        trouble = std::move(thrown);
    } catch (const Stopped&) {
        trouble = Trouble{Status::Interrupted};
    } catch (const OutOfMemory&) {
        trouble = Trouble{Status::MemoryLimit};
    } catch (const std::bad_alloc&) {
        trouble = Trouble{Status::Failed, "out of memory"};
    }
}

Machine::Machine(const Program& program, std::size_t maxMemory, Output output, const StopSignal& stop)
    : budget_(maxMemory), program_(program), output_(std::move(output)), stop_(stop) {
    guarded([&] {
        std::map<std::string_view, std::size_t> localNumbers;
        code.reserve(program.size());
        for (const Statement& statement : program) {
            const Operand operand = statement.info->operand;
            Instruction& instruction = code.emplace_back(Instruction{statement.info->opcode});
            instruction.pops = static_cast<std::uint8_t>(statement.info->pops);
            if (isJump(operand)) instruction.operand = statement.target;
            if (operand == Operand::Count) instruction.operand = std::get<std::int64_t>(statement.operand);
            if (operand == Operand::Value) instruction.constant = valueOf(statement.operand);
            if (operand == Operand::Local) {
                const auto& name = std::get<std::string>(statement.operand);
                instruction.operand = localNumbers.try_emplace(name, localNumbers.size()).first->second;
            }
        }
        locals.resize(localNumbers.size());
        makeRoom(0);
    });
}

Value Machine::valueOf(const Literal& literal) {
    if (const auto* truth = std::get_if<bool>(&literal)) return Value::boolean(*truth);
    if (const auto* integer = std::get_if<std::int64_t>(&literal)) return Value::integer(*integer);
    if (const auto* real = std::get_if<double>(&literal)) return Value::real(*real);
    if (const auto* symbol = std::get_if<Symbol>(&literal)) return Value::symbol(*symbols_.insert(symbol->name).first);
    if (std::holds_alternative<Nil>(literal)) return Value::nil();
    Value string = Value::empty(Kind::String, budget_);
    string.text().append(std::get<std::string>(literal));
    return string;
}

void Machine::push(Value value) {
    makeRoom(1);
    stack[depth++] = std::move(value);
}

std::span<Value> Machine::topValues(std::size_t count) {
    if (depth < count) {
        fail(fmt::format("stack underflow: '{}' needs {} value{}, and the stack has {}", program_[position].info->name,
                         count, count == 1 ? "" : "s", depth));
    }
    return {stack.data() + depth - count, count};
}

void Machine::makeRoom(std::size_t count) {
    const std::size_t needed = depth + count + kSpareStack;
    if (needed <= stack.size()) return;
    const std::size_t roomy = needed + std::min(needed, kLargestStackStep);
    if (!budget_.grow(stack, roomy) && !budget_.grow(stack, needed)) throw OutOfMemory{};
}

void Machine::replaceTop(std::size_t count, Value value) {
    std::ranges::fill(topValues(count), Value{});
    depth -= count;
    push(std::move(value));
}

[[gnu::noinline]] void Machine::join(const Instruction& instruction, Value& left, const Value& right) {
    throwIfStopped(stop_);
    const Kind kind = left.kind();
    if (kind != Kind::String && (kind != Kind::Array || right.kind() != Kind::Array))
        failOnOperands(Opcode::Add, left, &right);

    // Appending in place keeps `text = text + more` in a loop linear. Nobody sees it if the only other owner is a local
    // that the next instruction overwrites.
    const Instruction* const next = &instruction == &code.back() ? nullptr : &instruction + 1;
    const bool ownerIsDoomed = next != nullptr && next->opcode == Opcode::SetLocal &&
                               locals[next->operand].kind() == kind && locals[next->operand].bits() == left.bits();
    const bool inPlace = left.object().references == (ownerIsDoomed ? 2 : 1);
    Value joined = inPlace ? left : Value::empty(kind, budget_);
    const auto append = [&](const Value& part) {
        if (kind == Kind::Array) return joined.collection().append(part.collection().items);
        writeText(part, stop_, [&](std::string_view piece) { joined.text().append(piece); });
    };
    if (!inPlace) append(left);
    append(right);
    left = std::move(joined);
}

void Machine::write(const Value& value) {
    const auto take = [this](std::string_view piece) {
        if (!output_(piece)) fail("the output cannot be written");
    };
    writeText(value, stop_, take);
    take("\n");
}

[[gnu::noinline]] void Machine::executeLong(const Instruction& instruction) {
    throwIfStopped(stop_);
    const std::size_t count = instruction.operand;
    switch (instruction.opcode) {
        case Opcode::DupN:
            makeRoom(topValues(count).size());
            for (std::size_t done = 0; done < count; ++done) push(stack[depth - count]);
            break;
        case Opcode::BuildArray: {
            Value array = Value::empty(Kind::Array, budget_);
            array.collection().append(topValues(count));
            replaceTop(count, std::move(array));
            break;
        }
        case Opcode::BuildMap: replaceTop(count, makeMap(topValues(count), budget_, stop_)); break;
        case Opcode::Splat: {
            const Value array = std::move(stack[--depth]);
            if (array.kind() != Kind::Array) failOnOperands(Opcode::Splat, array);
            makeRoom(array.collection().items.size());
            for (const Value& item : array.collection().items) push(item);
            break;
        }
        default: write(Value(std::move(stack[--depth])));
    }
}

[[gnu::noinline]] void Machine::prepare(const Instruction& instruction) {
    topValues(instruction.pops);
    makeRoom(1);
}

inline bool Machine::execute(const Instruction& instruction, Value*& top) {
    const Opcode opcode = instruction.opcode;
    // Slots above the stack are unset, so there is nothing in them to release.
    const auto pushCopy = [&top](const Value& value) { std::construct_at(top++, value); };
    const auto pop = [&top] { return std::move(*--top); };
    switch (opcode) {
        case Opcode::Nop:
        case Opcode::Label: return false;
        case Opcode::GetLocal:
            if (locals[instruction.operand].kind() == Kind::Unset) failOnUnsetLocal(instruction);
            pushCopy(locals[instruction.operand]);
            return false;
        case Opcode::SetLocal: locals[instruction.operand] = pop(); return false;
        case Opcode::Push: pushCopy(instruction.constant); return false;
        case Opcode::Dup: pushCopy(top[-1]); return false;
        case Opcode::Negate: top[-1] = negate(top[-1]); return false;
        case Opcode::Not: top[-1] = Value::boolean(!top[-1].isTrue()); return false;
        case Opcode::Jump:
        case Opcode::JumpTo: return true;
        case Opcode::JumpIf: return pop().isTrue();
        case Opcode::JumpUnless: return !pop().isTrue();
        case Opcode::DupN:
        case Opcode::BuildArray:
        case Opcode::BuildMap:
        case Opcode::Splat:
        case Opcode::Write:
            depth = top - stack.data();
            position = &instruction - code.data();
            executeLong(instruction);
            top = stack.data() + depth;
            return false;

        // The rest leave their result below the top, which is then dropped.
        case Opcode::Pop: break;
        case Opcode::Add:
            if (isNumber(top[-2].kind())) {
                top[-2] = calculate(opcode, top[-2], top[-1], std::plus{}, std::plus{});
            } else {
                join(instruction, top[-2], top[-1]);
            }
            break;
        case Opcode::Subtract: top[-2] = calculate(opcode, top[-2], top[-1], std::minus{}, std::minus{}); break;
        case Opcode::Multiply:
            top[-2] = calculate(opcode, top[-2], top[-1], std::multiplies{}, std::multiplies{});
            break;
        case Opcode::Divide: top[-2] = calculate(opcode, top[-2], top[-1], divideOrFail, std::divides{}); break;
        case Opcode::Power: top[-2] = power(top[-2], top[-1]); break;
        case Opcode::Equal: top[-2] = Value::boolean(areEqual(top[-2], top[-1], stop_)); break;
        case Opcode::NotEqual: top[-2] = Value::boolean(!areEqual(top[-2], top[-1], stop_)); break;
        case Opcode::LessThan: top[-2] = Value::boolean(std::is_lt(order(opcode, top[-2], top[-1], stop_))); break;
        case Opcode::LessEqual: top[-2] = Value::boolean(std::is_lteq(order(opcode, top[-2], top[-1], stop_))); break;
        case Opcode::GreaterEqual:
            top[-2] = Value::boolean(std::is_gteq(order(opcode, top[-2], top[-1], stop_)));
            break;
        case Opcode::GreaterThan: top[-2] = Value::boolean(std::is_gt(order(opcode, top[-2], top[-1], stop_))); break;
        case Opcode::And:
        case Opcode::Or:
            if (top[-2].isTrue() == (opcode == Opcode::And)) top[-2] = std::move(top[-1]);
            break;
    }
    pop();
    return false;
}

[[gnu::flatten]] std::uint64_t Machine::interpret(std::uint64_t budget) {
    std::uint64_t left = budget;
    const Instruction* const first = code.data();
    const Instruction* const end = first + code.size();
    const Instruction* at = first + position;
    guarded([&] {
        Value* top = stack.data() + depth;
        while (at != end && left != 0) {
            if (top - stack.data() < at->pops || std::to_address(stack.end()) - top <= std::ptrdiff_t{kSpareStack})
                [[unlikely]] {
                depth = top - stack.data();
                position = at - first;
                prepare(*at);
                top = stack.data() + depth;
            }
            const bool jumps = execute(*at, top);
            --left;
            at = jumps ? first + at->operand : at + 1;
            if (jumps && at != end && at->marked) break;
        }
        depth = top - stack.data();
    });
    position = at - first;
    return budget - left;
}

void Machine::writeTop() {
    if (depth > 0) guarded([this] { write(stack[depth - 1]); });
}

std::optional<Value> Machine::textOfTop() {
    std::optional<Value> result;
    if (depth == 0) return result;
    guarded([&] {
        Value string = Value::empty(Kind::String, budget_);
        writeText(stack[depth - 1], stop_, [&](std::string_view piece) { string.text().append(piece); });
        result = std::move(string);
    });
    return result;
}

[[gnu::noinline]] void Machine::failOnUnsetLocal(const Instruction& instruction) const {
    const Statement& statement = program_[&instruction - code.data()];
    fail(fmt::format("the local '{}' is not set", std::get<std::string>(statement.operand)));
}

}  // namespace menagerie::myst
