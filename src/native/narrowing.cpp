// A machine with 32-bit arithmetic narrows every result. Most of those results only feed more arithmetic, stores and
// comparisons, none of which needs the upper half, so the sign extension would only lengthen each dependency chain.

#include <algorithm>

#include "native/passes.hpp"

namespace menagerie::native {
namespace {

bool isHalfNarrowing(const Instruction& instruction) {
    return instruction.op == Op::Narrow && (instruction.storage == Storage::I32 || instruction.storage == Storage::U32);
}

/// Whether the lower half of the result depends only on the lower halves of the inputs.
bool keepsHalvesApart(Op op) {
    return op == Op::Add || op == Op::Subtract || op == Op::Multiply || op == Op::And || op == Op::Or ||
           op == Op::Xor || op == Op::ShiftLeft || op == Op::Phi || op == Op::Select;
}

class UpperHalves {
public:
    explicit UpperHalves(const Function& function) : function_(function), read_(function.instructions.size()) {
        for (const Block& block : function.blocks) forEachInstruction(block, [&](ValueId value) { visitUser(value); });
        while (!work_.empty()) {
            const ValueId value = work_.back();
            work_.pop_back();
            if (keepsHalvesApart(function[value].op) && !masksUpperHalf(function[value])) markInputs(value);
        }
    }

    [[nodiscard]] bool isRead(ValueId value) const { return read_[value]; }

private:
    void mark(ValueId value) {
        if (!read_[value]) work_.push_back(value);
        read_[value] = true;
    }

    void markInputs(ValueId user) {
        forEachInput(function_, user, [&](ValueId input) { mark(input); });
    }

    [[nodiscard]] bool masksUpperHalf(const Instruction& instruction) const {
        const Instruction& mask = function_[instruction.operands[1]];
        return instruction.op == Op::And && mask.op == Op::Constant && mask.immediate >> 32 == 0;
    }

    void visitUser(ValueId value) {
        const Instruction& user = function_[value];
        if (keepsHalvesApart(user.op) || user.op == Op::Narrow || user.op == Op::Assume) return;
        if (user.op == Op::Rotate32 || (isComparison(user.op) && user.small)) return;
        if (user.op == Op::Store && widthOf(user.storage) < 8) {
            mark(user.operands[0]);
            mark(user.operands[1]);
        } else if (has(user.op, kExits)) {
            for (const ValueId operand : user.operands) mark(operand);
            for (const ExitStore& store : function_.exitOf(user).stores)
                if (store.operand != ExitStore::kNoOperand && widthOf(store.storage) == 8)
                    mark(function_.list(user)[store.operand]);
        } else {
            markInputs(value);
        }
    }

    const Function& function_;
    std::vector<bool> read_;
    std::vector<ValueId> work_;
};

}  // namespace

void removeNarrowings(Function& function) {
    std::vector<ValueId> narrowings;
    for (const Block& block : function.blocks)
        for (const ValueId value : block.code)
            if (isHalfNarrowing(function[value])) narrowings.push_back(value);
    if (narrowings.empty()) return;
    const UpperHalves upperHalves(function);
    for (const ValueId value : narrowings)
        if (!upperHalves.isRead(value)) function.replace(value, function[value].operands[0]);
    removeDeadCode(function);
}

}  // namespace menagerie::native
