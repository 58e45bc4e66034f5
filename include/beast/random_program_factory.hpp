#pragma once

#include <cstdint>

#include "beast/program_factory_base.hpp"

namespace beast {

/// Fills a program with random instructions until one does not fit; zeros make up the rest. Each call is seeded anew.
class RandomProgramFactory : public ProgramFactoryBase {
public:
    Program generate(uint32_t size, uint32_t memory, uint32_t strings, uint32_t stringLength) override;
};

}  // namespace beast
