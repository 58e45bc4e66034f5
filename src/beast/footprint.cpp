#include "beast/footprint.hpp"

#include "beast/effects.hpp"
#include "beast/word.hpp"

namespace menagerie::beast {
namespace {

/// A core that only takes notes. Every variable reads as zero.
class Observer {
public:
    struct StackSlot {};

    explicit Observer(Footprint& footprint) : footprint_(footprint) {}

    static Word constant(std::int32_t number) { return {number}; }
    Word read(Reference variable) {
        footprint_.add({variable, Access::Read});
        return {};
    }
    void write(Reference variable, Word /*word*/) { footprint_.add({variable, Access::Write}); }
    StackSlot at(Reference /*base*/, Word /*offset*/) {
        footprint_.usesStack = true;
        return {};
    }
    static Word read(StackSlot /*slot*/) { return {}; }
    static void write(StackSlot /*slot*/, Word /*word*/) {}
    static void faultIfZero(Word /*word*/, Fault /*fault*/) {}
    void jump(Word address) {
        footprint_.fallsThrough = false;
        noteJump(address, 0);
    }
    void jumpIf(Word /*condition*/, auto address) {
        const std::size_t usesBefore = footprint_.uses().size();
        noteJump(address(), usesBefore);
    }
    Word random() {
        footprint_.usesRandom = true;
        return {};
    }

private:
    /// The address is a constant if no variable was read for it.
    void noteJump(Word address, std::size_t usesBefore) {
        footprint_.jumps = true;
        if (footprint_.uses().size() == usesBefore) {
            footprint_.target = address.value;
        } else {
            footprint_.origin = address.value;
        }
    }

    Footprint& footprint_;
};

}  // namespace

Footprint footprintOf(const Instruction& instruction) {
    Footprint footprint;
    Observer observer(footprint);
    footprint.computes = perform(Effects(observer), instruction);
    footprint.fallsThrough = footprint.fallsThrough && instruction.opcode != OpCode::Terminate &&
                             instruction.opcode != OpCode::TerminateWithVariableReturnCode;
    return footprint;
}

}  // namespace menagerie::beast
