#include "beast/lint.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "beast/footprint.hpp"

namespace menagerie::beast {
namespace {

struct Reached {
    Instruction instruction;
    Failure failure;
};

/// A jump to a variable address is taken to be a call, which returns to the instruction after it.
std::map<std::int32_t, Reached> walk(std::string_view code) {
    std::map<std::int32_t, Reached> reached;
    std::vector<std::int32_t> pending{0};
    bool hasVariableJump = false;
    std::vector<std::int32_t> afterJumps;
    while (!pending.empty()) {
        const std::int32_t address = pending.back();
        pending.pop_back();
        if (contains(code, address) && !reached.contains(address)) {
            auto& [instruction, failure] = reached[address];
            failure = decode(code, address, instruction);
            const Footprint footprint = failure ? Footprint{} : footprintOf(instruction);
            if (footprint.target) pending.push_back(*footprint.target);
            if (!failure) (footprint.fallsThrough ? pending : afterJumps).push_back(instruction.next);
            hasVariableJump = hasVariableJump || (footprint.jumps && !footprint.target);
        }
        if (pending.empty() && hasVariableJump) pending.swap(afterJumps);
    }
    return reached;
}

/// A fault that no value of any variable can avert.
Failure certainFault(const Instruction& instruction, const Limits& limits) {
    const auto isBelow = [](std::int32_t index, std::size_t limit) {
        return index >= 0 && static_cast<std::size_t>(index) < limit;
    };
    if (instruction.opcode == OpCode::ModuloVariableByConstant && instruction.k == 0) return {Fault::ModuloByZero};
    for (const Operand operand : operatorOf(instruction.opcode).encoded) {
        const std::int32_t number = instruction.number(operand);
        if (operand == Operand::VariableIndex && !isBelow(number, limits.memory))
            return {Fault::VariableOutOfRange, number};
        if (operand == Operand::StringIndex && !isBelow(number, limits.strings))
            return {Fault::StringOutOfRange, number};
        if (operand == Operand::Type && !isBelow(number, 2)) return {Fault::UnknownVariableType, number};
    }
    if (instruction.text.size() <= limits.stringLength) return {};
    return {Fault::StringTooLong, static_cast<std::int32_t>(instruction.text.size())};
}

bool isPort(const Image& image, std::int32_t index) {
    return std::ranges::any_of(image.ports, [index](const Port& port) {
        return index >= port.span.first && std::int64_t{index} - port.span.first < port.span.count;
    });
}

}  // namespace

std::vector<Finding> lint(const Image& image) {
    const std::map<std::int32_t, Reached> reached = walk(image.code);
    const Limits limits = image.limits();
    std::set<std::int32_t> accountedFor;
    for (const auto& [address, it] : reached) {
        if (!it.failure && it.instruction.opcode == OpCode::DeclareVariable) accountedFor.insert(it.instruction.k);
    }

    std::vector<Finding> findings;
    std::int32_t previousEnd = 0;
    for (const auto& [address, it] : reached) {
        const Instruction& instruction = it.instruction;
        if (address < std::exchange(previousEnd, instruction.next)) {
            findings.push_back(
                {address, fmt::format("a jump to address {} lands inside another instruction", address)});
        }
        if (const Failure failure = it.failure ? it.failure : certainFault(instruction, limits)) {
            findings.push_back({address, "this will fault: " + describe(failure, image)});
            continue;
        }
        for (const Operand operand : operatorOf(instruction.opcode).encoded) {
            const std::int32_t index = instruction.variable(operand).index;
            if (!isVariable(operand) || !accountedFor.insert(index).second || isPort(image, index)) continue;
            findings.push_back(
                {address, fmt::format("{} is never declared, and is no input or output", image.nameOf(index))});
        }
        if (const auto target = footprintOf(instruction).target;
            target && (*target < 0 || *target > std::ssize(image.code))) {
            findings.push_back(
                {address, fmt::format("address {} is outside the program, so this jump ends it", *target)});
        }
    }
    return findings;
}

std::string describe(Failure failure, const Image& image) {
    std::string message = describe(failure);
    const std::string byIndex = fmt::format("variable {}", failure.detail);
    const std::string name = image.nameOf(failure.detail);
    if (const std::size_t at = message.find(byIndex); at != std::string::npos && !name.starts_with('$')) {
        message.replace(at, byIndex.size(), fmt::format("variable '{}'", name));
    }
    return message;
}

}  // namespace menagerie::beast
