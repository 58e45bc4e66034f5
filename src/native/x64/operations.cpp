#include "native/x64/operations.hpp"

#include <utility>

namespace menagerie::native::x64 {
namespace {

using asmjit::Imm;

constexpr VectorOp kMoveFloat{Inst::kIdMovss, Inst::kIdVmovss};
constexpr VectorOp kMoveBits{Inst::kIdMovq, Inst::kIdVmovq};
constexpr VectorOp kToFloat{Inst::kIdCvtsd2ss, Inst::kIdVcvtsd2ss};
constexpr VectorOp kFromFloat{Inst::kIdCvtss2sd, Inst::kIdVcvtss2sd};

bool mentions(const Operand& operand, Register reg) {
    if (!operand.isMem()) return operand.isReg() && operand.id() == reg;
    const auto& memory = operand.as<x86::Mem>();
    return (memory.hasBaseReg() && memory.baseId() == reg) || (memory.hasIndexReg() && memory.indexId() == reg);
}

std::uint32_t shiftFor(std::int64_t scale) {
    return static_cast<std::uint32_t>(std::countr_zero(static_cast<std::uint64_t>(scale)));
}

}  // namespace

x86::Mem Operations::addressOf(const Instruction& access) const {
    const auto [base, index, stored] = access.operands;
    const auto size = static_cast<std::uint32_t>(widthOf(access.storage));
    const auto offset = static_cast<std::int32_t>(access.immediate);
    if (function_.isConstant(base)) return x86::ptr_rel(static_cast<std::uint64_t>(function_[base].immediate), size);
    if (index == 0) return x86::ptr(gp(locations_[base].reg()), offset, size);
    return x86::ptr(gp(locations_[base].reg()), gp(locations_[index].reg()), shiftFor(access.scale), offset, size);
}

Operand Operations::source(ValueId value, int width) const {
    if (!function_[value].fused) return writer_.operand(locations_[value], width);
    x86::Mem memory = addressOf(function_[value]);
    memory.setSize(static_cast<std::uint32_t>(width));
    return memory;
}

Register Operations::inRegister(ValueId value, Register spare) {
    if (!function_[value].fused) return writer_.inRegister(locations_[value], spare);
    load(function_[value], spare);
    return spare;
}

void Operations::compute(const Instruction& instruction, Register result) {
    switch (instruction.op) {
        case Op::State: return;
        case Op::Load:
        case Op::LoadVolatile: return load(instruction, result);
        case Op::Store: return store(instruction);
        case Op::Call: return call(instruction);
        case Op::Select: return select(instruction, result);
        default:
            if (isComparison(instruction.op)) return materialize(compare(instruction), result);
            if (instruction.type == Type::Double) return computeDouble(instruction, result);
            return computeInteger(instruction, result);
    }
}

void Operations::extend(Register result, const Operand& from, Storage storage) {
    switch (storage) {
        case Storage::U8:
        case Storage::U16: return writer_.emit(Inst::kIdMovzx, gp(result, 4), from);
        case Storage::I8:
        case Storage::I16: return writer_.emit(Inst::kIdMovsx, gp(result), from);
        case Storage::I32: return writer_.emit(Inst::kIdMovsxd, gp(result), from);
        default: return writer_.emit(Inst::kIdMov, gp(result, widthOf(storage)), from);
    }
}

void Operations::load(const Instruction& access, Register result) {
    if (access.type == Type::Integer) return extend(result, addressOf(access), access.storage);
    writer_.emit(access.storage == Storage::F32 ? kMoveFloat : kMoveDouble, xmm(result), addressOf(access));
    if (access.storage == Storage::F32) writer_.emit(kFromFloat, result, result, xmm(result));
}

void Operations::store(const Instruction& access) {
    const ValueId value = access.operands[2];
    const Location location = locations_[value];
    const x86::Mem address = addressOf(access);
    const int width = widthOf(access.storage);
    if (access.storage == Storage::F32) {
        convertInPlace(kToFloat, kDoubleScratch, value);
        return writer_.emit(kMoveFloat, address, xmm(kDoubleScratch));
    }
    if (location.isConstant()) {
        const int unusedBits = 64 - 8 * width;
        const std::int64_t bits = writer_.bitsOf(location) << unusedBits >> unusedBits;
        if (fitsInt32(bits)) return writer_.emit(Inst::kIdMov, address, Imm(bits));
    }
    if (access.type == Type::Double) return writer_.emit(kMoveDouble, address, xmm(inRegister(value, kDoubleScratch)));
    writer_.emit(Inst::kIdMov, address, gp(inRegister(value, kScratch), width));
}

void Operations::call(const Instruction& instruction) {
    const ValueId callee = instruction.operands[0];
    const bool isDirect = function_.isConstant(callee) || function_[callee].op == Op::Self;
    std::vector<Move> moves;
    ArgumentRegisters arguments;
    for (const ValueId argument : function_.list(instruction))
        moves.push_back({Location::of(arguments.next(function_[argument].type)), locations_[argument]});
    if (!isDirect) moves.push_back({Location::of(kRax), locations_[callee]});
    writer_.moveAtOnce(moves);
    if (function_.isConstant(callee)) return writer_.call(function_[callee].immediate);
    writer_.emit(Inst::kIdCall, isDirect ? Operand(entry_) : Operand(x86::rax));
}

/// Returns the register that holds the result: `result`, or the scratch register if the right operand was in the way.
Register Operations::binary(InstId id, const Instruction& instruction, Register result) {
    auto [left, right, unused] = instruction.operands;
    if (locations_[left].reg() != result && mentions(source(right), result)) {
        if (!has(instruction.op, kCommutes)) {
            result = kScratch;
        } else {
            if (function_[right].fused) load(function_[right], result);
            writer_.emit(id, gp(result), source(left));
            return result;
        }
    }
    moveInto(result, left);
    writer_.emit(id, gp(result), source(right));
    return result;
}

bool Operations::addByAddress(const Instruction& instruction, Register result) {
    const auto [left, right, unused] = instruction.operands;
    const Instruction& term = function_[right];
    if (term.fused && term.op == Op::ShiftLeft) {
        const auto count = static_cast<std::uint32_t>(function_[term.operands[1]].immediate);
        const x86::Gp index = gp(inRegister(term.operands[0], kScratch));
        if (const Operand base = source(left); base.isImm()) {
            writer_.emit(Inst::kIdLea, gp(result), x86::ptr_abs(base.as<Imm>().valueAs<std::uint64_t>(), index, count));
        } else if (base.isReg()) {
            writer_.emit(Inst::kIdLea, gp(result), x86::ptr(base.as<x86::Gp>(), index, count));
        } else {
            writer_.emit(Inst::kIdLea, gp(result), x86::ptr_abs(0, index, count));
            writer_.emit(Inst::kIdAdd, gp(result), base);
        }
        return true;
    }
    const Register base = locations_[left].reg();
    const Operand addend = source(right);
    if (base == kNoRegister || base == result || addend.isMem() || mentions(addend, result)) return false;
    writer_.emit(Inst::kIdLea, gp(result),
                 addend.isImm() ? x86::ptr(gp(base), addend.as<Imm>().valueAs<std::int32_t>())
                                : x86::ptr(gp(base), addend.as<x86::Gp>()));
    return true;
}

Register Operations::multiply(const Instruction& instruction, Register result) {
    const auto [left, right, unused] = instruction.operands;
    if (!source(right).isImm()) return binary(Inst::kIdImul, instruction, result);
    const std::int64_t factor = function_[right].immediate;
    const x86::Gp value = gp(inRegister(left, result));
    if (instruction.op == Op::Multiply && (factor == 3 || factor == 5 || factor == 9)) {
        writer_.emit(Inst::kIdLea, gp(result), x86::ptr(value, value, shiftFor(factor - 1)));
    } else {
        writer_.emit(Inst::kIdImul, gp(result), value, Imm(factor));
    }
    return result;
}

void Operations::computeChecked(const Instruction& instruction, Register result, const asmjit::Label& onOverflow) {
    const Register work =
        instruction.op == Op::CheckedMultiply
            ? multiply(instruction, result)
            : binary(instruction.op == Op::CheckedAdd ? Inst::kIdAdd : Inst::kIdSub, instruction, result);
    writer_.jumpIf(x86::CondCode::kO, onOverflow);
    writer_.move(Location::of(result), Location::of(work));
}

void Operations::shift(const Instruction& instruction, Register result) {
    const auto [value, count, unused] = instruction.operands;
    const bool isLeft = instruction.op == Op::ShiftLeft;
    const bool isSigned = instruction.op == Op::ShiftRightSigned;
    const InstId rightShift = isSigned ? Inst::kIdSar : Inst::kIdShr;
    const InstId id = isLeft ? InstId{Inst::kIdShl} : rightShift;
    if (function_.isConstant(count)) {
        moveInto(result, value);
        return writer_.emit(id, gp(result), Imm(function_[count].immediate & 63));
    }
    if (target_.bmi2) {
        const InstId rightShiftByAny = isSigned ? Inst::kIdSarx : Inst::kIdShrx;
        const Register from = inRegister(value, kScratch);
        const Register by = inRegister(count, from == kScratch ? result : kScratch);
        return writer_.emit(isLeft ? InstId{Inst::kIdShlx} : rightShiftByAny, gp(result), gp(from), gp(by));
    }
    // The count must be in rcx, whose own value waits in a vector register.
    moveInto(kScratch, value);
    writer_.emit(kMoveBits, xmm(kDoubleScratch), x86::rcx);
    moveInto(kRcx, count);
    writer_.emit(id, gp(kScratch), x86::cl);
    writer_.emit(kMoveBits, x86::rcx, xmm(kDoubleScratch));
    writer_.move(Location::of(result), Location::of(kScratch));
}

void Operations::divide(const Instruction& instruction, Register result) {
    x86::Assembler& assembler = writer_.assembler();
    const auto [dividend, divisorValue, unused] = instruction.operands;
    Register divisor = locations_[divisorValue].reg();
    if (divisor == kNoRegister || (only(divisor) & kDivisionRegisters) != 0) moveInto(divisor = kScratch, divisorValue);
    moveInto(kRax, dividend);
    // A 64-bit division takes several times as long on many processors, and most numbers are small.
    const asmjit::Label wide = assembler.newLabel();
    const asmjit::Label done = assembler.newLabel();
    assembler.mov(x86::rdx, x86::rax);
    assembler.or_(x86::rdx, gp(divisor));
    assembler.shr(x86::rdx, 32);
    assembler.short_().jnz(wide);
    assembler.div(gp(divisor, 4));
    assembler.short_().jmp(done);
    writer_.bind(wide);
    assembler.cqo();
    assembler.idiv(gp(divisor));
    writer_.bind(done);
    writer_.move(Location::of(result), Location::of(instruction.op == Op::Divide ? kRax : kRdx));
}

void Operations::computeInteger(const Instruction& instruction, Register result) {
    const auto [left, right, unused] = instruction.operands;
    const auto finish = [&](Register work) { writer_.move(Location::of(result), Location::of(work)); };
    switch (instruction.op) {
        case Op::Materialize: return moveInto(result, left);
        case Op::Self: return writer_.emit(Inst::kIdLea, gp(result), x86::ptr(entry_));
        case Op::StackPointer: return finish(kRsp);
        case Op::Add:
            return finish(addByAddress(instruction, result) ? result : binary(Inst::kIdAdd, instruction, result));
        case Op::Subtract: return finish(binary(Inst::kIdSub, instruction, result));
        case Op::Multiply: return finish(multiply(instruction, result));
        case Op::And: return finish(binary(Inst::kIdAnd, instruction, result));
        case Op::Or: return finish(binary(Inst::kIdOr, instruction, result));
        case Op::Xor: return finish(binary(Inst::kIdXor, instruction, result));
        case Op::Not: moveInto(result, left); return writer_.emit(Inst::kIdXor, gp(result, 4), Imm(1));
        case Op::Divide:
        case Op::Remainder: return divide(instruction, result);
        case Op::MultiplyHigh:
            moveInto(kScratch, right);
            moveInto(kRax, left);
            writer_.emit(instruction.nonNegative ? Inst::kIdMul : Inst::kIdImul, gp(kScratch));
            return finish(kRdx);
        case Op::Narrow:
            return extend(result, gp(inRegister(left, result), widthOf(instruction.storage)), instruction.storage);
        case Op::Rotate32:
            moveInto(result, left);
            return writer_.emit(Inst::kIdRol, gp(result, 4), Imm(function_[right].immediate));
        case Op::Truncate: return writer_.emit({Inst::kIdCvttsd2si, Inst::kIdVcvttsd2si}, gp(result), source(left));
        case Op::Reinterpret: return writer_.emit(kMoveBits, gp(result), xmm(inRegister(left, kDoubleScratch)));
        default: return shift(instruction, result);
    }
}

/// These instructions keep the upper half of their destination, so it must not be a register with an older writer.
void Operations::convertInPlace(VectorOp op, Register result, ValueId value) {
    const Register from = inRegister(value, result);
    writer_.emit(op, result, from, xmm(from));
}

void Operations::computeDouble(const Instruction& instruction, Register result) {
    ValueId left = instruction.operands[0];
    ValueId right = instruction.operands[1];
    const auto arithmetic = [&](VectorOp op) {
        const bool rightIsHandier = !function_[right].fused && locations_[right].isRegister() &&
                                    (!locations_[left].isRegister() || locations_[right].reg() == result);
        if (has(instruction.op, kCommutes) && rightIsHandier) std::swap(left, right);
        const Operand second = source(right);
        writer_.emit(op, result, inRegister(left, second == xmm(result) ? kDoubleScratch : result), second);
    };
    switch (instruction.op) {
        case Op::Add: return arithmetic({Inst::kIdAddsd, Inst::kIdVaddsd});
        case Op::Subtract: return arithmetic({Inst::kIdSubsd, Inst::kIdVsubsd});
        case Op::Multiply: return arithmetic({Inst::kIdMulsd, Inst::kIdVmulsd});
        case Op::Divide: return arithmetic({Inst::kIdDivsd, Inst::kIdVdivsd});
        case Op::Negate: return writer_.emit(kXor, result, inRegister(left, result), writer_.signMask());
        case Op::Absolute:
            return writer_.emit({Inst::kIdAndps, Inst::kIdVandps}, result, inRegister(left, result),
                                writer_.magnitudeMask());
        case Op::SquareRoot: return convertInPlace({Inst::kIdSqrtsd, Inst::kIdVsqrtsd}, result, left);
        case Op::Narrow:
            convertInPlace(kToFloat, result, left);
            return writer_.emit(kFromFloat, result, result, xmm(result));
        case Op::ToDouble:
            writer_.emit(kXor, result, result, xmm(result));
            return writer_.emit({Inst::kIdCvtsi2sd, Inst::kIdVcvtsi2sd}, result, result,
                                gp(inRegister(left, kScratch)));
        case Op::Reinterpret: return writer_.emit(kMoveBits, xmm(result), gp(inRegister(left, kScratch)));
        default: {
            constexpr int kDownQuietly = 9;
            constexpr int kUpQuietly = 10;
            const Imm mode(instruction.op == Op::Floor ? kDownQuietly : kUpQuietly);
            moveInto(result, left);
            if (!target_.avx) return writer_.emit(Inst::kIdRoundsd, xmm(result), xmm(result), mode);
            writer_.assembler().vroundsd(xmm(result), xmm(result), xmm(result), mode);
        }
    }
}

}  // namespace menagerie::native::x64
