#pragma once

#include <span>
#include <string>
#include <variant>
#include <vector>

#include "outline/outline.hpp"
#include "support/diagnostic.hpp"
#include "support/source_text.hpp"

/// Compiles the integer part of Yazoo for BEAST. A script is translated into a draft, which is simplified and then
/// written out as an outline.
namespace menagerie::script_compiler {

/// A well-formed outline that does what the script does, or why there is none.
///
/// If any `variables` or `lists` are given, they are the ports: the outline's own begin with them, unchanged, and the
/// script may use them without defining them. Otherwise the ports are the script's variables named `input`, `output`,
/// `input1` and so on.
[[nodiscard]] std::variant<outline::Outline, std::vector<Diagnostic>> compileScript(
    const SourceText& source, std::span<const outline::Variable> variables = {},
    std::span<const outline::List> lists = {});

/// The script as a `.basm` source, in which the values that it first gives its inputs are their defaults.
[[nodiscard]] std::variant<std::string, std::vector<Diagnostic>> compileToAssembly(const SourceText& source);

}  // namespace menagerie::script_compiler
