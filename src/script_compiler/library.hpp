#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "script_compiler/operand.hpp"

/// The part of Yazoo's built-in functions and library that BEAST can do.
namespace menagerie::script_compiler {

struct LibraryFunction {
    std::string_view name;
    int arguments;   ///< -1 for any number.
    bool isBuiltIn;  ///< Then a variable of the same name does not hide it.
    Operand (*call)(Builder&, const Set&);
};

/// Null if there is none.
[[nodiscard]] const LibraryFunction* findLibraryFunction(std::string_view name);
[[nodiscard]] std::string listLibraryFunctions();
/// Refuses those that are doubles.
[[nodiscard]] std::optional<Number> findLibraryConstant(std::string_view name);

}  // namespace menagerie::script_compiler
