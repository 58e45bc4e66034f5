#include "beast/program.hpp"

#include <algorithm>
#include <utility>

#include "beast/api/bytes.hpp"
#include "beast/instruction.hpp"

namespace beast {

namespace vm = menagerie::beast;

struct Program::Writer {
    Program& program;

    void makeRoom(size_t size) const {
        const size_t end = program.pointer_ + size;
        if (end <= program.bytes_.size()) return;
        if (!program.grows_)
            throw std::overflow_error("the program has no room for " + std::to_string(size) + " more bytes");
        program.bytes_.resize(end);
    }

    void write(const vm::Instruction& instruction) const {
        // The API promises this early check, although the whole instruction needs 4 bytes more.
        if (instruction.opcode == OpCode::SetStringTableEntry && !program.grows_) makeRoom(3 + instruction.text.size());
        forEachField(instruction, [this](int32_t value, size_t size) {
            makeRoom(size);
            for (size_t index = 0; index < size; ++index) {
                program.bytes_[program.pointer_++] = static_cast<unsigned char>(value >> (8 * index));
            }
        });
    }
};

namespace {

template <typename Number>
Number numberIn(const std::vector<unsigned char>& bytes, int32_t offset) {
    const auto number = vm::numberAt(asCode(bytes), offset, sizeof(Number));
    if (!number) throw std::underflow_error("the program has no such number at offset " + std::to_string(offset));
    return static_cast<Number>(*number);
}

}  // namespace

Program::Program(uint32_t size) : bytes_(size), grows_(false) {}

Program::Program(std::vector<unsigned char> bytes) : bytes_(std::move(bytes)), grows_(false) {}

int32_t Program::getData4(int32_t offset) const { return numberIn<int32_t>(bytes_, offset); }

int16_t Program::getData2(int32_t offset) const { return numberIn<int16_t>(bytes_, offset); }

int8_t Program::getData1(int32_t offset) const { return numberIn<int8_t>(bytes_, offset); }

void Program::insertProgram(const Program& other) {
    const std::vector<unsigned char> inserted = other.bytes_;  // `other` may be this program.
    Writer{*this}.makeRoom(inserted.size());
    std::ranges::copy(inserted, bytes_.begin() + pointer_);
    pointer_ += static_cast<uint32_t>(inserted.size());
}

#define BEAST_OPERATOR(code, name, builder, shape, ...)                      \
    void Program::builder(BEAST_PARAMETERS_##shape(const std::string&)) {    \
        Writer{*this}.write({.opcode = OpCode::name, BEAST_FIELDS_##shape}); \
    }
#include "beast/operators.def"
#undef BEAST_OPERATOR

}  // namespace beast
