#include "beast/fault.hpp"

#include <fmt/core.h>

#include <stdexcept>

namespace menagerie::beast {

std::string describe(Failure failure) {
    const std::int32_t detail = failure.detail;
    switch (failure.fault) {
        case Fault::None: break;
        case Fault::UnknownOperator: return fmt::format("0x{:02x} is not an operator", detail);
        case Fault::CutOffInstruction: return "the program ends in the middle of an instruction";
        case Fault::NegativeTextLength: return fmt::format("a text has the length {}", detail);
        case Fault::UndeclaredVariable: return fmt::format("variable {} is not declared", detail);
        case Fault::LinkCycle: return fmt::format("the links from variable {} form a cycle", detail);
        case Fault::VariableOutOfRange: return fmt::format("variable {} is outside the memory", detail);
        case Fault::UnknownVariableType: return fmt::format("{} is not a variable type", detail);
        case Fault::AlreadyDeclared: return fmt::format("variable {} is already declared", detail);
        case Fault::TooManyVariables: return fmt::format("the memory has no room for variable {}", detail);
        case Fault::NotAnInput: return fmt::format("variable {} is not an input", detail);
        case Fault::ModuloByZero: return "modulo by zero";
        case Fault::EmptyStack: return "the stack is empty";
        case Fault::StringOutOfRange: return fmt::format("string {} is outside the string table", detail);
        case Fault::StringTooLong: return fmt::format("a text of {} bytes is too long for the string table", detail);
        case Fault::PrintOfUnsetString:
        case Fault::UnpackOfUnsetString: return fmt::format("string {} is not set", detail);
        case Fault::PrintBufferFull: return fmt::format("the print buffer has no room for {} more bytes", detail);
        case Fault::UnknownSystemCall:
            return fmt::format("there is no system call {}, {}", detail >> 8, static_cast<std::int8_t>(detail));
        case Fault::MemoryLimit: return "the memory limit was reached";
    }
    return {};
}

void raise(Failure failure) {
    const std::string message = describe(failure);
    switch (failure.fault) {
        case Fault::CutOffInstruction:
        case Fault::EmptyStack: throw std::underflow_error(message);
        case Fault::NegativeTextLength:
        case Fault::StringTooLong: throw std::length_error(message);
        case Fault::VariableOutOfRange:
        case Fault::StringOutOfRange:
        case Fault::PrintOfUnsetString: throw std::out_of_range(message);
        case Fault::TooManyVariables:
        case Fault::PrintBufferFull:
        case Fault::MemoryLimit: throw std::overflow_error(message);
        default: throw std::invalid_argument(message);
    }
}

}  // namespace menagerie::beast
