#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

#include "beast/opcodes.hpp"
#include "beast/operand_shapes.hpp"

namespace beast {

/// The bytes of a BEAST program, and a position at which the builders write.
class Program {
public:
    enum class VariableType { Int32 = 0, Link = 1 };

    /// An empty program that grows as it is written.
    Program() = default;
    /// A program of exactly `size` bytes, all zero, which run as NoOps.
    explicit Program(uint32_t size);
    /// A program of exactly these bytes. Builders overwrite them from the start.
    explicit Program(std::vector<unsigned char> bytes);

    size_t getSize() const noexcept { return bytes_.size(); }
    const std::vector<unsigned char>& getData() const noexcept { return bytes_; }
    /// Where the next builder writes.
    uint32_t getPointer() const noexcept { return pointer_; }

    /// The little-endian number at `offset`. Throws `std::underflow_error` unless it lies within the program.
    int32_t getData4(int32_t offset) const;
    int16_t getData2(int32_t offset) const;
    int8_t getData1(int32_t offset) const;

    /// Writes all of `other`, with its addresses unchanged. Throws `std::overflow_error` if it does not fit.
    void insertProgram(const Program& other);

    // One builder for each row of operators.def, such as
    //     void copyVariable(int32_t a, bool followA, int32_t b, bool followB);
    // It writes field by field, and throws `std::overflow_error` at the first field that does not fit.
#define BEAST_OPERATOR(opcode, name, builder, shape, ...) void builder(BEAST_PARAMETERS_##shape(const std::string&));
#include "beast/operators.def"
#undef BEAST_OPERATOR

private:
    struct Writer;

    std::vector<unsigned char> bytes_;
    uint32_t pointer_ = 0;
    bool grows_ = true;
};

}  // namespace beast
