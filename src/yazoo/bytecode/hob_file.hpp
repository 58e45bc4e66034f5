#pragma once

#include <string>
#include <string_view>
#include <variant>

#include "support/diagnostic.hpp"
#include "yazoo/bytecode/loaded_script.hpp"
#include "yazoo/bytecode/words.hpp"

// A `.hob` file is a script's bytecode, then an optional trailer with its names and lines. docs/yazoo-bytecode.md
// gives the layout.

namespace menagerie::yazoo {

/// The contents of a file. Fails only if a number does not fit a narrow word.
[[nodiscard]] std::variant<std::string, Diagnostic> writeHob(const LoadedScript& script, WordSize size, bool strip);

/// Loads a file of either word size. `code.hadTrailingWords` tells if anything but a trailer followed the script.
[[nodiscard]] std::variant<LoadedScript, Diagnostic> loadHob(const std::string& fileName, std::string_view bytes,
                                                             const Allowance& allowance = {});

}  // namespace menagerie::yazoo
