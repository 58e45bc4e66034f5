#pragma once

#include <cstdint>

namespace beast {

/// The first byte of each instruction; operators.def lists them. `Size` is one more than the last.
enum class OpCode : int8_t {
#define BEAST_OPERATOR(opcode, name, ...) name = (opcode),
#include "beast/operators.def"
#undef BEAST_OPERATOR
    Size
};

}  // namespace beast
