#pragma once

#include <asmjit/x86.h>

#include "native/x64/allocator.hpp"

namespace menagerie::native::x64 {

namespace x86 = asmjit::x86;
using asmjit::InstId;
using asmjit::Operand;
namespace Inst = x86::Inst;

/// The older and the AVX spelling of an instruction on doubles.
struct VectorOp {
    InstId sse;
    InstId avx;
};
inline constexpr VectorOp kMoveDouble{Inst::kIdMovsd, Inst::kIdVmovsd};
inline constexpr VectorOp kXor{Inst::kIdXorps, Inst::kIdVxorps};

[[nodiscard]] inline x86::Gp gp(Register reg, int width = 8) {
    if (width == 8) return x86::gpq(reg);
    if (width == 4) return x86::gpd(reg);
    return width == 2 ? x86::Gp(x86::gpw(reg)) : x86::Gp(x86::gpb(reg));
}
[[nodiscard]] inline x86::Xmm xmm(Register reg) { return x86::xmm(static_cast<std::uint32_t>(reg - kXmm0)); }

/// Writes machine instructions whose operands are locations. The output begins with the constants that do not fit
/// in an instruction, so every address is known as it is written.
class Writer {
public:
    Writer(const Function& function, const Liveness& liveness, const Allocation& allocation, const Target& target,
           asmjit::CodeHolder& code);

    x86::Assembler& assembler() { return assembler_; }
    /// Whether to keep jumps clear of line ends, on a processor that minds.
    void padJumps(bool wanted) { padJumps_ = wanted && target_.slowJumpsAtLineEnds; }

    void emit(InstId id, const Operand& first, const Operand& second = {}, const Operand& third = {});
    void emit(VectorOp op, const Operand& first, const Operand& second);
    /// `result = left op right`, where `right` may be memory or the register of the result.
    void emit(VectorOp op, Register result, Register left, const Operand& right);
    void bind(const asmjit::Label& label);
    void jump(const asmjit::Label& label) { jump(Inst::kIdJmp, label); }
    void jumpIf(x86::CondCode condition, const asmjit::Label& label) { jump(Inst::jccFromCond(condition), label); }
    void call(std::int64_t address);

    /// A register, a stack slot, an immediate, or a constant in memory.
    [[nodiscard]] Operand operand(Location location, int width = 8) const;
    [[nodiscard]] std::int64_t bitsOf(Location constant) const { return function_[constant.index].immediate; }
    [[nodiscard]] x86::Mem signMask() const { return x86::ptr_rel(base_, 16); }
    [[nodiscard]] x86::Mem magnitudeMask() const { return x86::ptr_rel(base_ + 16, 16); }

    /// These leave the flags alone. A move from memory to memory uses the scratch register of the other class.
    void move(Location to, Location from);
    void moveInteger(Register to, std::int64_t value);
    void moveAtOnce(std::span<const Move> moves);
    /// The value's own register, or `spare` with the value moved into it.
    Register inRegister(Location location, Register spare);

private:
    struct Written {
        InstId id = Inst::kIdNone;
        std::size_t start = 0;
        std::size_t end = 0;
        Operand first;
        Operand second;
    };
    struct Traffic {
        std::uint32_t readers = 0;
        std::uint32_t writer = 0;  ///< One more than the index of the move that is still to write here.
    };

    void writeConstants(const Liveness& liveness);
    void jump(InstId id, const asmjit::Label& label);
    [[nodiscard]] bool isDouble(Location location) const;
    Traffic& trafficAt(Location location);

    const Function& function_;
    const Allocation& allocation_;
    const Target& target_;
    x86::Assembler assembler_;
    std::uint64_t base_;
    std::vector<std::uint32_t> constantOffsets_;
    std::vector<Traffic> traffic_;
    std::vector<Move> pending_;
    Written latest_;
    bool padJumps_ = false;
};

}  // namespace menagerie::native::x64
