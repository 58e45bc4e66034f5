#include "beast/random_program_factory.hpp"

#include <algorithm>
#include <limits>
#include <random>

#include "beast/instruction.hpp"
#include "beast/machine.hpp"

namespace beast {
namespace {

namespace vm = menagerie::beast;
using vm::Operand;

class InstructionSource {
public:
    InstructionSource(uint32_t size, vm::Limits limits) : size_(size), limits_(limits) {}

    /// Its text is valid until the next call.
    vm::Instruction draw() {
        vm::Instruction instruction{.opcode = static_cast<OpCode>(between(0, vm::kOperators.size() - 1))};
        for (const Operand operand : vm::operatorOf(instruction.opcode).encoded) {
            if (isVariable(operand)) {
                instruction.variable(operand) = {variableIndex(), between(0, 1) == 1};
            } else if (operand == Operand::Text) {
                text_.resize(between(0, std::min<int64_t>(static_cast<int64_t>(limits_.stringLength), kLongestText)));
                for (char& byte : text_) byte = static_cast<char>(between('!', '~'));
                instruction.text = text_;
            } else {
                instruction.setNumber(operand, number(instruction.opcode, operand));
            }
        }
        return instruction;
    }

private:
    static constexpr int64_t kLongestText = std::numeric_limits<int16_t>::max();

    int32_t between(int64_t lowest, int64_t highest) {
        return static_cast<int32_t>(std::uniform_int_distribution<int64_t>(lowest, highest)(generator_));
    }

    int32_t variableIndex() {
        const int64_t highest = static_cast<int64_t>(limits_.memory) - 1;
        return between(0, std::clamp<int64_t>(highest, 0, std::numeric_limits<int32_t>::max()));
    }

    int32_t number(OpCode opcode, Operand operand) {
        if (opcode == OpCode::UnconditionalJumpToAbsoluteAddress) return between(0, size_);
        switch (operand) {
            case Operand::VariableIndex: return variableIndex();
            case Operand::StringIndex: return between(0, static_cast<int64_t>(limits_.strings));
            case Operand::Address:
            case Operand::Offset: return between(-size_ / 2, size_ / 2);
            case Operand::Type:
            case Operand::Flag: return between(0, 1);
            default: return between(std::numeric_limits<int32_t>::min(), std::numeric_limits<int32_t>::max());
        }
    }

    int64_t size_;
    vm::Limits limits_;
    std::mt19937_64 generator_{vm::RandomSource::unpredictable().counter};
    std::string text_;
};

}  // namespace

Program RandomProgramFactory::generate(uint32_t size, uint32_t memory, uint32_t strings, uint32_t stringLength) {
    InstructionSource source(size, {memory, strings, stringLength});
    std::string code;
    size_t fitting = 0;
    while (code.size() <= size) {
        fitting = code.size();
        encode(source.draw(), code);
    }
    std::vector<unsigned char> bytes(size);
    std::copy_n(code.begin(), fitting, bytes.begin());
    return Program(std::move(bytes));
}

}  // namespace beast
