#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "myst/opcodes.hpp"
#include "support/allowance.hpp"

namespace menagerie::myst {

/// An instruction as it is stored. A name is a string, and an index or a count is an integer.
struct Statement {
    const OpcodeInfo* info = nullptr;
    Literal operand{};
    std::size_t offset = 0;  ///< Of its opcode in the bytecode.
    std::size_t target = 0;  ///< For a jump of either kind, the index of the instruction that it leads to.
};

/// Statements that have passed every check of `load`.
using Program = std::vector<Statement>;

/// Why bytecode cannot be run.
struct Refusal {
    std::size_t offset = 0;  ///< Of the instruction at fault.
    std::string message;
    std::string hint{};
};

/// `allowance` also pays for the form in which a machine will hold the program.
[[nodiscard]] std::variant<Program, Refusal> load(std::string_view bytecode, Allowance allowance = {});

/// Appends one instruction, whose operand is of the right type and holds no zero byte.
void encode(const OpcodeInfo& info, const Literal& operand, std::string& bytecode);

/// What is wrong with the count of an instruction that has one, or nothing.
[[nodiscard]] std::string findFaultInCount(const OpcodeInfo& info, std::int64_t count);

}  // namespace menagerie::myst
