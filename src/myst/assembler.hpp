#pragma once

#include <cstddef>
#include <string>
#include <variant>
#include <vector>

#include "support/allowance.hpp"
#include "support/diagnostic.hpp"
#include "support/source_text.hpp"

namespace menagerie::myst {

struct Assembly {
    std::string bytecode;              ///< It loads.
    std::vector<std::size_t> offsets;  ///< Where in the source each instruction begins.
};

/// The program that a `.masm` source describes, or its errors.
[[nodiscard]] std::variant<Assembly, std::vector<Diagnostic>> assemble(const SourceText& source,
                                                                       Allowance allowance = {});

}  // namespace menagerie::myst
