#include <algorithm>
#include <utility>

#include "native/x64/operations.hpp"

namespace menagerie::native::x64 {

using x86::CondCode;

std::optional<CondCode> Operations::compareInMemory(ValueId loaded, ValueId limit, CondCode holds, int width) {
    const Instruction& access = function_[loaded];
    const std::int64_t bits = function_[limit].immediate;
    const bool isUnsigned = access.storage == Storage::U8 || access.storage == Storage::U32;
    const std::int64_t most = access.storage == Storage::U8 ? INT8_MAX : INT32_MAX;
    if (!access.fused || !function_.isConstant(limit) || (!isUnsigned && access.storage != Storage::I64) || bits < 0 ||
        bits > most)
        return std::nullopt;
    writer_.emit(Inst::kIdCmp, source(loaded, std::min(width, widthOf(access.storage))), asmjit::Imm(bits));
    // A `small` comparison takes 32 bits as signed, however they would have been loaded.
    const bool isExtended = widthOf(access.storage) < width;
    if (isExtended && holds == CondCode::kL) return CondCode::kB;
    return isExtended && holds == CondCode::kG ? CondCode::kA : holds;
}

CondCode Operations::compareIntegers(const Instruction& comparison) {
    auto [left, right, unused] = comparison.operands;
    const int width = comparison.small ? 4 : 8;
    if (const Instruction& bits = function_[left]; bits.fused && bits.op == Op::And) {
        writer_.emit(Inst::kIdTest, gp(inRegister(bits.operands[0], kScratch), width), source(bits.operands[1]));
        return CondCode::kE;
    }
    CondCode holds = CondCode::kE;
    if (comparison.op != Op::Equal) holds = comparison.op == Op::Less ? CondCode::kL : CondCode::kB;
    if (const std::optional<CondCode> inMemory = compareInMemory(left, right, holds, width)) return *inMemory;
    if (const std::optional<CondCode> inMemory = compareInMemory(right, left, x86::reverseCond(holds), width))
        return *inMemory;
    // The first operand goes in a register; the second may be memory, but not a load that needs extending.
    const auto needsRegister = [&](ValueId value) {
        return function_[value].fused && widthOf(function_[value].storage) < width;
    };
    const auto isInRegister = [&](ValueId value) { return !function_[value].fused && locations_[value].isRegister(); };
    if (function_.isConstant(left) || needsRegister(right) ||
        (isInRegister(right) && !isInRegister(left) && !needsRegister(left))) {
        std::swap(left, right);
        holds = x86::reverseCond(holds);
    }
    const x86::Gp first = gp(inRegister(left, kScratch), width);
    const bool againstZero = function_.isConstant(right) && function_[right].immediate == 0;
    writer_.emit(againstZero ? Inst::kIdTest : Inst::kIdCmp, first,
                 againstZero ? Operand(first) : source(right, width));
    return holds;
}

Operations::Flags Operations::compare(const Instruction& comparison) {
    const auto [left, right, unused] = comparison.operands;
    if (function_[left].type != Type::Double) return {compareIntegers(comparison)};
    // An unordered result reads as "below", so the question is put the other way round.
    const bool isEqual = comparison.op == Op::Equal;
    const Register first = inRegister(isEqual ? left : right, kDoubleScratch);
    writer_.emit({Inst::kIdUcomisd, Inst::kIdVucomisd}, xmm(first), source(isEqual ? right : left));
    if (isEqual) return {CondCode::kE, true};
    return {comparison.op == Op::Less ? CondCode::kA : CondCode::kAE};
}

Operations::Flags Operations::test(ValueId condition) {
    if (function_[condition].fused) return compare(function_[condition]);
    const x86::Gp saved = gp(inRegister(condition, kScratch), 4);
    writer_.emit(Inst::kIdTest, saved, saved);
    return {CondCode::kNE};
}

void Operations::jumpIf(ValueId condition, bool outcome, const asmjit::Label& label) {
    const Instruction& tested = function_[condition];
    const auto [left, right, unused] = tested.operands;
    if (tested.fused && tested.op == Op::Not) return jumpIf(left, !outcome, label);
    if (tested.fused && !isComparison(tested.op)) {
        const bool needsBoth = outcome == (tested.op == Op::And);
        const asmjit::Label otherwise = writer_.assembler().newLabel();
        jumpIf(left, needsBoth != outcome, needsBoth ? otherwise : label);
        jumpIf(right, outcome, label);
        return writer_.bind(otherwise);
    }
    const Flags flags = test(condition);
    if (flags.needsOrdered && outcome) {
        const asmjit::Label unordered = writer_.assembler().newLabel();
        writer_.assembler().short_().jp(unordered);
        writer_.jumpIf(flags.holds, label);
        return writer_.bind(unordered);
    }
    writer_.jumpIf(outcome ? flags.holds : x86::negateCond(flags.holds), label);
    if (flags.needsOrdered) writer_.jumpIf(CondCode::kP, label);
}

void Operations::materialize(Flags flags, Register result) {
    writer_.emit(Inst::setccFromCond(flags.holds), gp(result, 1));
    if (flags.needsOrdered) {
        writer_.emit(Inst::kIdSetnp, gp(kScratch, 1));
        writer_.emit(Inst::kIdAnd, gp(result, 1), gp(kScratch, 1));
    }
    writer_.emit(Inst::kIdMovzx, gp(result, 4), gp(result, 1));
}

/// `a < b ? a : b` and `a < b ? b : a` are exactly what the minimum and maximum instructions compute.
bool Operations::selectExtreme(const Instruction& instruction, Register result) {
    const auto [condition, whenTrue, whenFalse] = instruction.operands;
    const auto [lower, upper, unused] = function_[condition].operands;
    if (!function_[condition].fused || function_[condition].op != Op::Less) return false;
    const bool isMinimum = whenTrue == lower && whenFalse == upper;
    if (!isMinimum && (whenTrue != upper || whenFalse != lower)) return false;
    const VectorOp op =
        isMinimum ? VectorOp{Inst::kIdMinsd, Inst::kIdVminsd} : VectorOp{Inst::kIdMaxsd, Inst::kIdVmaxsd};
    writer_.emit(op, result, inRegister(whenTrue, kDoubleScratch), source(whenFalse));
    return true;
}

void Operations::select(const Instruction& instruction, Register result) {
    auto [condition, whenTrue, whenFalse] = instruction.operands;
    const Instruction& tested = function_[condition];
    if (instruction.type == Type::Double && selectExtreme(instruction, result)) return;
    const bool isPlain =
        !tested.fused ||
        (isComparison(tested.op) && (tested.op != Op::Equal || function_[tested.operands[0]].type != Type::Double));
    if (instruction.type == Type::Double || !isPlain) {
        const asmjit::Label otherwise = writer_.assembler().newLabel();
        const asmjit::Label done = writer_.assembler().newLabel();
        const bool swapped = locations_[whenTrue].reg() == result;
        if (swapped) std::swap(whenTrue, whenFalse);
        jumpIf(condition, swapped, otherwise);
        moveInto(result, whenTrue);
        if (locations_[whenFalse].reg() != result) writer_.jump(done);
        writer_.bind(otherwise);
        moveInto(result, whenFalse);
        return writer_.bind(done);
    }
    CondCode holds = test(condition).holds;
    const auto isBit = [&](ValueId value, int bit) {
        return function_.isConstant(value) && function_[value].immediate == bit;
    };
    if (isBit(whenTrue, 1) && isBit(whenFalse, 0)) return materialize({holds}, result);
    if (isBit(whenTrue, 0) && isBit(whenFalse, 1)) return materialize({x86::negateCond(holds)}, result);
    if (locations_[whenTrue].reg() == result) {
        std::swap(whenTrue, whenFalse);
        holds = x86::negateCond(holds);
    }
    const Register chosen = inRegister(whenTrue, kScratch);
    moveInto(result, whenFalse);
    writer_.emit(Inst::cmovccFromCond(holds), gp(result), gp(chosen));
}

}  // namespace menagerie::native::x64
