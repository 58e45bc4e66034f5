#pragma once

#include <cstddef>
#include <cstdint>
#include <ctime>
#include <string>

#include "beast/clock_calls.hpp"
#include "beast/effects.hpp"
#include "beast/machine.hpp"

namespace menagerie::beast {

/// Adds the operators that need the whole machine: declarations, the host, strings and printing.
class ServiceEffects : public Effects<Machine> {
    using In = const Instruction&;

public:
    explicit ServiceEffects(Machine& machine) : Effects(machine), machine_(machine) {}

    void loadMemorySizeIntoVariable(In in) { writeSize(in.a, machine_.limits.memory); }
    void terminate(In in) { stop(in.n); }
    void terminateWithVariableReturnCode(In in) { stop(static_cast<std::int8_t>(read(in.a))); }
    void performSystemCall(In in) {
        std::optional<std::int32_t> result;
        if (machine_.environment != nullptr) result = machine_.environment->systemCall(in.n, in.m);
        if (!result && in.n == 0) result = clockCall(in.m, std::time(nullptr));
        require(result.has_value(), Fault::UnknownSystemCall, in.n * 256 + static_cast<std::uint8_t>(in.m));
        write(in.a, result.value_or(0));
    }

    void declareVariable(In in) {
        Variables& variables = machine_.variables;
        requireInMemory(in.k);
        require(in.n == 0 || in.n == 1, Fault::UnknownVariableType, in.n);
        require(!variables.find(in.k), Fault::AlreadyDeclared, in.k);
        if (!require(variables.count() != machine_.limits.memory, Fault::TooManyVariables, in.k)) return;
        require(variables.create(in.k, in.n == 1 ? kLink : 0, machine_.budget), Fault::MemoryLimit);
    }
    void undeclareVariable(In in) {
        requireInMemory(in.k);
        if (const Cell cell = machine_.resolve({in.k, false})) machine_.variables.remove(cell, machine_.budget);
    }

    void checkIfVariableIsInput(In in) { write(in.b, has(in.a, kInput) ? 1 : 0); }
    void checkIfVariableIsOutput(In in) { write(in.b, has(in.a, kOutput) ? 1 : 0); }
    void loadInputCountIntoVariable(In in) { writeSize(in.a, machine_.variables.inputCount()); }
    void loadOutputCountIntoVariable(In in) { writeSize(in.a, machine_.variables.outputCount()); }
    void checkIfInputWasSet(In in) {
        const Cell input = machine_.resolve(in.a);
        if (!input || !require(input.has(kInput), Fault::NotAnInput, input.index)) return;
        write(in.b, input.has(kUnread) ? 1 : 0);
        if (!machine_.failure) *input.flags &= ~kUnread;
    }

    void printVariable(In in) {
        const std::int32_t value = read(in.a);
        if (has(in.a, kLink)) {
            machine_.print("L{" + std::to_string(value) + "}");
        } else {
            machine_.print(in.n != 0 ? std::string(1, static_cast<char>(value)) : std::to_string(value));
        }
    }
    void setStringTableEntry(In in) { storeString(in.k, in.text); }
    void setVariableStringTableEntry(In in) { storeString(read(in.a), in.text); }
    void printStringFromStringTable(In in) { printString(in.k); }
    void printVariableStringFromStringTable(In in) { printString(read(in.a)); }
    void loadStringTableLimitIntoVariable(In in) { writeSize(in.a, machine_.limits.strings); }
    void loadStringTableItemLengthLimitIntoVariable(In in) { writeSize(in.a, machine_.limits.stringLength); }
    void loadStringItemLengthIntoVariable(In in) { writeSize(in.a, lengthOfString(in.k)); }
    void loadVariableStringItemLengthIntoVariable(In in) { writeSize(in.b, lengthOfString(read(in.a))); }
    void loadStringItemIntoVariables(In in) { unpackString(in.k, in.a); }
    void loadVariableStringItemIntoVariables(In in) { unpackString(read(in.a), in.b); }

private:
    std::int32_t read(Reference variable) { return machine_.read(variable).value; }
    void write(Reference variable, std::int32_t value) { machine_.write(variable, {value}); }
    void writeSize(Reference variable, std::size_t size) { write(variable, static_cast<std::int32_t>(size)); }
    bool has(Reference variable, std::uint8_t flag) {
        const Cell cell = machine_.resolve(variable);
        return cell && cell.has(flag);
    }
    bool require(bool condition, Fault fault, std::int32_t detail = 0) {
        return machine_.require(condition, fault, detail);
    }
    void requireInMemory(std::int32_t index) {
        require(index >= 0 && static_cast<std::size_t>(index) < machine_.limits.memory, Fault::VariableOutOfRange,
                index);
    }

    void stop(std::int8_t returnCode) {
        if (machine_.failure) return;
        machine_.returnCode = returnCode;
        machine_.terminated = true;
    }

    void storeString(std::int32_t index, std::string_view text) {
        machine_.requireStringIndex(index);
        const auto length = static_cast<std::int32_t>(text.size());
        if (!require(text.size() <= machine_.limits.stringLength, Fault::StringTooLong, length)) return;
        require(machine_.strings.store(index, text, machine_.budget), Fault::MemoryLimit);
    }
    void printString(std::int32_t index) {
        if (const std::string* text = machine_.findString(index, Fault::PrintOfUnsetString)) machine_.print(*text);
    }
    std::size_t lengthOfString(std::int32_t index) {
        if (const std::string* text = machine_.strings.find(index)) return text->size();
        storeString(index, {});
        return 0;
    }
    void unpackString(std::int32_t index, Reference first) {
        const std::string* text = machine_.findString(index, Fault::UnpackOfUnsetString);
        for (std::size_t offset = 0; !machine_.failure && offset < text->size(); ++offset) {
            machine_.write(Machine::at(first, Word::fromBits(offset)), lowByte(Word{(*text)[offset]}));
        }
    }

    Machine& machine_;
};

}  // namespace menagerie::beast
