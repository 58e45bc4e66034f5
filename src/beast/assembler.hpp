#pragma once

#include <variant>
#include <vector>

#include "beast/image.hpp"
#include "support/allowance.hpp"
#include "support/diagnostic.hpp"
#include "support/source_text.hpp"

namespace menagerie::beast {

/// The program that a `.basm` source describes, or its errors.
[[nodiscard]] std::variant<Image, std::vector<Diagnostic>> assemble(const SourceText& source, Allowance allowance = {});

}  // namespace menagerie::beast
