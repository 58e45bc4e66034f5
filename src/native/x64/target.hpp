#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "native/function.hpp"

/// The x86-64 back end, for the System V calling convention.
namespace menagerie::native::x64 {

/// The processor, and the addresses between which the code will lie.
struct Target {
    bool sse41 = false;
    bool avx = false;
    bool bmi2 = false;
    /// Skylake and its kin decode a jump slowly if it touches the end of a 32-byte line.
    bool slowJumpsAtLineEnds = false;
    std::int64_t codeStart = 0;
    std::int64_t codeEnd = 0;

    /// Whether a 32-bit displacement from anywhere in the code gets to `address`.
    [[nodiscard]] bool reaches(std::int64_t address) const {
        return address > codeEnd + INT32_MIN && address < codeStart + INT32_MAX;
    }
};

/// The general registers by their encodings, then the sixteen vector registers.
using Register = std::uint8_t;
using RegisterSet = std::uint32_t;
inline constexpr Register kRegisterCount = 32;
inline constexpr Register kNoRegister = kRegisterCount;
inline constexpr Register kRax = 0;
inline constexpr Register kRcx = 1;
inline constexpr Register kRdx = 2;
inline constexpr Register kRsp = 4;
inline constexpr Register kRdi = 7;
inline constexpr Register kXmm0 = 16;
/// These two are never allocated, so any instruction may use them.
inline constexpr Register kScratch = 11;
inline constexpr Register kDoubleScratch = 31;
inline constexpr std::array<Register, 6> kIntegerArguments{kRdi, 6, kRdx, kRcx, 8, 9};

[[nodiscard]] constexpr RegisterSet only(Register reg) { return reg == kNoRegister ? 0 : RegisterSet{1} << reg; }
[[nodiscard]] constexpr Register firstOf(RegisterSet set) { return static_cast<Register>(std::countr_zero(set)); }

inline constexpr RegisterSet kIntegerRegisters = 0x0000FFFF & ~(only(kRsp) | only(kScratch));
inline constexpr RegisterSet kDoubleRegisters = 0xFFFF0000 & ~only(kDoubleScratch);
inline constexpr RegisterSet kCalleeSaved = 0x0000F028;  // rbx, rbp and r12 to r15.
inline constexpr RegisterSet kCallerSaved = (kIntegerRegisters | kDoubleRegisters) & ~kCalleeSaved;
inline constexpr RegisterSet kDivisionRegisters = only(kRax) | only(kRdx);

[[nodiscard]] constexpr RegisterSet registersFor(Type type) {
    return type == Type::Double ? kDoubleRegisters : kIntegerRegisters;
}

/// The registers that an instruction destroys, apart from that of its result.
[[nodiscard]] constexpr RegisterSet clobbersOf(const Instruction& instruction) {
    if (instruction.op == Op::Call) return kCallerSaved;
    const bool wide =
        instruction.op == Op::Divide || instruction.op == Op::Remainder || instruction.op == Op::MultiplyHigh;
    return wide && instruction.type == Type::Integer ? kDivisionRegisters : 0;
}

template <typename Visit>
void forEachRegister(RegisterSet set, Visit visit) {
    for (; set != 0; set &= set - 1) visit(firstOf(set));
}

/// Gives the arguments of a call their registers, in order.
class ArgumentRegisters {
public:
    Register next(Type type) {
        return type == Type::Double ? static_cast<Register>(kXmm0 + doubles_++) : kIntegerArguments[integers_++];
    }

private:
    std::size_t integers_ = 0;
    std::size_t doubles_ = 0;
};

/// Where a value is at some point of the code.
struct Location {
    enum class Kind : std::uint8_t { InRegister, InSlot, Constant };
    Kind kind = Kind::InRegister;
    std::uint32_t index = kNoRegister;  ///< The register, the value that owns the stack slot, or the constant.

    static Location of(Register reg) { return {Kind::InRegister, reg}; }
    [[nodiscard]] bool isRegister() const { return kind == Kind::InRegister; }
    [[nodiscard]] bool isConstant() const { return kind == Kind::Constant; }
    [[nodiscard]] Register reg() const { return isRegister() ? static_cast<Register>(index) : kNoRegister; }
    bool operator==(const Location&) const = default;
};

struct Move {
    Location to;
    Location from;
};

}  // namespace menagerie::native::x64
