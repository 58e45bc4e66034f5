#pragma once

#include "native/x64/writer.hpp"

namespace menagerie::native::x64 {

/// Writes the machine code of single operations. Any operand but an address may be in a register, on the stack or
/// constant, and the result may share the register of any operand.
class Operations {
public:
    Operations(const Function& function, const Target& target, Writer& writer, asmjit::Label entry)
        : function_(function),
          target_(target),
          writer_(writer),
          entry_(std::move(entry)),
          locations_(function.instructions.size()) {}

    /// Says where an operand of the next operation is.
    void place(ValueId value, Location location) { locations_[value] = location; }
    [[nodiscard]] Location locationOf(ValueId value) const { return locations_[value]; }

    /// Writes anything but a guard, a checked operation or a terminator.
    void compute(const Instruction& instruction, Register result);
    void computeChecked(const Instruction& instruction, Register result, const asmjit::Label& onOverflow);
    void jumpIf(ValueId condition, bool outcome, const asmjit::Label& label);

private:
    /// After a comparison of doubles for equality, the parity flag must be clear as well.
    struct Flags {
        x86::CondCode holds;
        bool needsOrdered = false;
    };

    [[nodiscard]] x86::Mem addressOf(const Instruction& access) const;
    /// As `Writer::operand`, and a fused load is its memory.
    [[nodiscard]] Operand source(ValueId value, int width = 8) const;
    Register inRegister(ValueId value, Register spare);
    void moveInto(Register reg, ValueId value) { writer_.move(Location::of(reg), locations_[value]); }

    void load(const Instruction& access, Register result);
    void extend(Register result, const Operand& from, Storage storage);
    void store(const Instruction& access);
    void call(const Instruction& instruction);
    void computeInteger(const Instruction& instruction, Register result);
    void computeDouble(const Instruction& instruction, Register result);
    Register binary(InstId id, const Instruction& instruction, Register result);
    bool addByAddress(const Instruction& instruction, Register result);
    Register multiply(const Instruction& instruction, Register result);
    void shift(const Instruction& instruction, Register result);
    void divide(const Instruction& instruction, Register result);
    void convertInPlace(VectorOp op, Register result, ValueId value);

    Flags test(ValueId condition);
    Flags compare(const Instruction& comparison);
    /// Compares a fused load with a constant where it lies, if it can.
    std::optional<x86::CondCode> compareInMemory(ValueId loaded, ValueId limit, x86::CondCode holds, int width);
    x86::CondCode compareIntegers(const Instruction& comparison);
    void materialize(Flags flags, Register result);
    void select(const Instruction& instruction, Register result);
    bool selectExtreme(const Instruction& instruction, Register result);

    const Function& function_;
    const Target& target_;
    Writer& writer_;
    asmjit::Label entry_;
    std::vector<Location> locations_;
};

}  // namespace menagerie::native::x64
