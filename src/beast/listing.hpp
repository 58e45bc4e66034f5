#pragma once

#include <span>
#include <string>
#include <string_view>

#include "beast/image.hpp"
#include "beast/instruction.hpp"
#include "support/allowance.hpp"

namespace menagerie::beast {

/// The words for an operand's values 0, 1 and so on. An operand that has any may be left out, for 0.
[[nodiscard]] std::span<const std::string_view> keywordsOf(Operand operand);

/// One instruction as assembly, with the names and labels of `image`.
[[nodiscard]] std::string format(const Instruction& instruction, const Image& image);

/// Assembly for any bytes, which assembles back to those bytes and to the same limits and ports.
[[nodiscard]] std::string disassemble(Image image, Allowance allowance = {});

}  // namespace menagerie::beast
