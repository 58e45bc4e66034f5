#pragma once

#include <cstddef>
#include <cstdint>

#include "loops/loop_shape.hpp"
#include "native/builder.hpp"

namespace menagerie::loops {

/// The start of the state that a compiled loop is given.
struct LoopFrame {
    std::int64_t fuel = 0;
    std::int64_t refund = 0;  ///< Steps that the last block paid for and did not take.
    Position position = 0;    ///< Where the interpreter goes on.
};

/// Whether the current instruction is left to the interpreter, or has been done.
enum class Leaving : std::uint8_t { Before, After };

/// Writes the code that counts a loop's steps. A block pays for all of its instructions as it begins, and an exit
/// refunds those not taken. Only the heads look at what is left: a path between two of them takes no instruction twice,
/// so holding back one step for each instruction keeps the loop within its budget. The interpreter takes the last few.
class StepMeter {
public:
    explicit StepMeter(native::Builder& builder) : builder_(builder), fuel_(builder.newLocal(native::Type::Integer)) {
        builder.set(fuel_, builder.load({builder.state(), offsetof(LoopFrame, fuel), native::Storage::I64, {}}));
    }

    /// `exitHere` must give the exit to the block's first instruction.
    void beginBlock(const Block& block, int copy, auto exitHere) {
        unspent_ = static_cast<std::int64_t>(block.instructions.size());
        const native::Value fuel = builder_.subtract(builder_.get(fuel_), builder_.integer(unspent_));
        builder_.set(fuel_, fuel);
        if (!block.isHead || copy != 0) return;
        builder_.guard(builder_.compare(native::Comparison::GreaterOrEqual, fuel, builder_.integer(0)), exitHere());
    }
    void endInstruction() { --unspent_; }

    /// An exit that fills in the `LoopFrame`; the machine adds its own stores.
    [[nodiscard]] native::Exit exitTo(native::Value position, Leaving leaving) {
        const std::int64_t refund = leaving == Leaving::After ? unspent_ - 1 : unspent_;
        return {.code = 0,
                .stores = {{offsetof(LoopFrame, fuel), native::Storage::I64, builder_.get(fuel_)},
                           {offsetof(LoopFrame, refund), native::Storage::I64, builder_.integer(refund)},
                           {offsetof(LoopFrame, position), native::Storage::I64, position}}};
    }

private:
    native::Builder& builder_;
    native::Local fuel_;
    std::int64_t unspent_ = 0;
};

}  // namespace menagerie::loops
