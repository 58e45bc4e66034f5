#include "native/x64/writer.hpp"

#include <utility>

namespace menagerie::native::x64 {
namespace {

constexpr VectorOp kCopyVector{Inst::kIdMovaps, Inst::kIdVmovaps};
constexpr std::size_t kLineSize = 32;

bool fusesWithJump(InstId id) { return id == Inst::kIdCmp || id == Inst::kIdTest; }

}  // namespace

Writer::Writer(const Function& function, const Liveness& liveness, const Allocation& allocation, const Target& target,
               asmjit::CodeHolder& code)
    : function_(function),
      allocation_(allocation),
      target_(target),
      assembler_(&code),
      base_(code.baseAddress()),
      constantOffsets_(function.instructions.size()),
      traffic_(kRegisterCount + std::size_t{allocation.slotCount} + 1) {
    if (!assembler_.isInitialized()) throw std::bad_alloc();
    writeConstants(liveness);
}

void Writer::writeConstants(const Liveness& liveness) {
    std::vector<std::int64_t> words{INT64_MIN, 0, INT64_MAX, 0};
    for (const Use& use : liveness.uses()) {
        const Instruction& constant = function_[use.value];
        if (constant.op != Op::Constant || use.kind == Use::Kind::Exit || constantOffsets_[use.value] != 0) continue;
        if (constant.type != Type::Double && fitsInt32(constant.immediate)) continue;
        constantOffsets_[use.value] = static_cast<std::uint32_t>(words.size() * 8);
        words.push_back(constant.immediate);
    }
    words.resize((words.size() + 7) / 8 * 8);
    assembler_.embed(words.data(), words.size() * 8);
}

void Writer::emit(InstId id, const Operand& first, const Operand& second, const Operand& third) {
    const std::size_t start = assembler_.offset();
    assembler_.emit(id, first, second, third);
    if (padJumps_) latest_ = {id, start, assembler_.offset(), first, second};
}

void Writer::emit(VectorOp op, const Operand& first, const Operand& second) {
    emit(target_.avx ? op.avx : op.sse, first, second);
}

void Writer::emit(VectorOp op, Register result, Register left, const Operand& right) {
    if (target_.avx) return emit(op.avx, xmm(result), xmm(left), right);
    const Register work = result != left && right == xmm(result) ? kDoubleScratch : result;
    move(Location::of(work), Location::of(left));
    emit(op.sse, xmm(work), right);
    move(Location::of(result), Location::of(work));
}

void Writer::bind(const asmjit::Label& label) {
    latest_ = {};
    assembler_.bind(label);
}

void Writer::jump(InstId id, const asmjit::Label& label) {
    if (padJumps_) {
        constexpr std::size_t kShortReach = 126;
        const std::size_t offset = assembler_.offset();
        const asmjit::CodeHolder& code = *assembler_.code();
        const bool isShort = code.isLabelBound(label) && offset - code.labelOffset(label) <= kShortReach;
        const bool isPair = id != Inst::kIdJmp && latest_.end == offset && fusesWithJump(latest_.id);
        const std::size_t start = isPair ? latest_.start : offset;
        if (start / kLineSize != (offset + (isShort ? 2 : 6)) / kLineSize) {
            if (isPair) assembler_.comment("; the line above is written again after the padding");
            assembler_.setOffset(start);
            assembler_.align(asmjit::AlignMode::kCode, kLineSize);
            if (isPair) assembler_.emit(latest_.id, latest_.first, latest_.second);
        }
    }
    assembler_.emit(id, label);
}

void Writer::call(std::int64_t address) {
    if (target_.reaches(address)) return emit(Inst::kIdCall, asmjit::Imm(address));
    moveInteger(kRax, address);
    emit(Inst::kIdCall, x86::rax);
}

bool Writer::isDouble(Location location) const {
    return location.isRegister() ? location.reg() >= kXmm0 : function_[location.index].type == Type::Double;
}

Operand Writer::operand(Location location, int width) const {
    const auto size = static_cast<std::uint32_t>(width);
    if (location.isRegister()) return isDouble(location) ? Operand(xmm(location.reg())) : gp(location.reg(), width);
    if (!location.isConstant())
        return x86::ptr(x86::rsp, static_cast<std::int32_t>(allocation_.slots[location.index] * 8), size);
    if (!isDouble(location) && fitsInt32(bitsOf(location))) return asmjit::Imm(bitsOf(location));
    return x86::ptr_rel(base_ + constantOffsets_[location.index], size);
}

void Writer::moveInteger(Register to, std::int64_t value) {
    emit(Inst::kIdMov, gp(to, value >> 32 == 0 ? 4 : 8), asmjit::Imm(value));
}

void Writer::move(Location to, Location from) {
    if (to == from) return;
    if (to.isRegister() && from.isConstant()) {
        if (!isDouble(to)) return moveInteger(to.reg(), bitsOf(from));
        if (bitsOf(from) == 0) return emit(kXor, to.reg(), to.reg(), xmm(to.reg()));
    }
    const Operand source = operand(from);
    const Operand destination = operand(to);
    if (source.isMem() && destination.isMem()) {
        if (isDouble(to)) {
            emit(Inst::kIdMov, gp(kScratch), source);
            emit(Inst::kIdMov, destination, gp(kScratch));
        } else {
            emit(kMoveDouble, xmm(kDoubleScratch), source);
            emit(kMoveDouble, destination, xmm(kDoubleScratch));
        }
    } else if (isDouble(to)) {
        emit(source.isReg() && destination.isReg() ? kCopyVector : kMoveDouble, destination, source);
    } else {
        emit(Inst::kIdMov, destination, source);
    }
}

Register Writer::inRegister(Location location, Register spare) {
    if (location.isRegister()) return location.reg();
    move(Location::of(spare), location);
    return spare;
}

/// Constants share the last entry, to which nothing is written.
Writer::Traffic& Writer::trafficAt(Location location) {
    if (location.isConstant()) return traffic_.back();
    return traffic_[location.isRegister() ? location.index : kRegisterCount + allocation_.slots[location.index]];
}

void Writer::moveAtOnce(std::span<const Move> moves) {
    pending_.clear();
    for (const Move& next : moves) {
        if (&trafficAt(next.to) == &trafficAt(next.from)) continue;
        pending_.push_back(next);
        ++trafficAt(next.from).readers;
        trafficAt(next.to).writer = static_cast<std::uint32_t>(pending_.size());
    }
    // Writes a place that nothing still reads, then the place that that frees, and so on.
    const auto drain = [&](Location place) {
        while (trafficAt(place).readers == 0 && trafficAt(place).writer != 0) {
            const Move next = pending_[std::exchange(trafficAt(place).writer, 0) - 1];
            move(next.to, next.from);
            place = next.from;
            --trafficAt(place).readers;
        }
    };
    for (const Move& next : pending_) drain(next.to);
    // Only cycles are left.
    for (Move& next : pending_) {
        if (trafficAt(next.to).writer == 0) continue;
        const Location spare = Location::of(isDouble(next.from) ? kDoubleScratch : kScratch);
        const Location freed = std::exchange(next.from, spare);
        move(spare, freed);
        ++trafficAt(spare).readers;
        --trafficAt(freed).readers;
        drain(freed);
    }
}

}  // namespace menagerie::native::x64
