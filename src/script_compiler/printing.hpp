#pragma once

#include "script_compiler/operand.hpp"

namespace menagerie::script_compiler {

/// As Yazoo's `print`.
void print(Builder& builder, const Operand& operand);
/// As Yazoo's `sprint`, without the line break.
void printStructure(Builder& builder, const Set& values);

}  // namespace menagerie::script_compiler
