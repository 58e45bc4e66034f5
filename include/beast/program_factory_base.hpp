#pragma once

#include <cstdint>

#include "beast/program.hpp"

namespace beast {

/// Makes programs of a given size for sessions with given limits.
class ProgramFactoryBase {
public:
    virtual ~ProgramFactoryBase() = default;

    virtual Program generate(uint32_t size, uint32_t memory, uint32_t strings, uint32_t stringLength) = 0;
};

}  // namespace beast
