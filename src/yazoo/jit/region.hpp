#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

#include "native/compiler.hpp"
#include "yazoo/lower/script.hpp"

namespace menagerie::yazoo::jit {

/// What generated code returns, if not the address of an `ExitRecord`.
inline constexpr std::int64_t kReturned = 0;
inline constexpr std::int64_t kFailed = 1;  ///< An exception is waiting to be thrown again.

/// Why generated code hands over to the interpreter, which says what to do differently if it keeps happening.
enum class Reason : std::uint8_t {
    Routine,    ///< The end of a loop, or a poll: nothing has gone wrong.
    Unseen,     ///< The instruction had never run when it was compiled.
    Varies,     ///< It meets more than one shape or function.
    Unusual,    ///< It needs the general routine.
    Disturbed,  ///< An inlined call has had its arguments changed by the general routine.
    Unwinding,  ///< A call that it made without writing its frames has handed over, so it must too.
    // These are about the block, whose `selfCaution` gets a bit for each.
    SelfVaries,
    PathVaries,
    InstanceVaries,
    ShapeVaries,
    WorkspaceVaries,
};

/// The bits of `Instruction::caution`.
inline constexpr std::uint8_t kPolymorphic = 1;  ///< Look the member or the function up as the code runs.
inline constexpr std::uint8_t kFallsBack = 2;    ///< When a guard fails, call the general routine and go on.
inline constexpr std::uint8_t kGeneral = 4;      ///< Only call the general routine.
inline constexpr std::uint8_t kNotInlined = 8;

constexpr std::uint8_t cautionBit(Reason reason) {
    return static_cast<std::uint8_t>(1U << (static_cast<unsigned>(reason) - static_cast<unsigned>(Reason::SelfVaries)));
}

struct Region;

struct ExitRecord {
    Region* region;
    std::int32_t topFrame;  ///< In bytes from the region's own frame; further up if a call was inlined.
    Reason reason;
    Instruction* blamed;
    std::uint32_t taken = 0;
};

/// A call of the general routine from generated code.
struct GeneralSite {
    Region* region;
    std::uint64_t* uses;  ///< For the statistics.
    bool isFallback;      ///< The interpreter may well have had a quicker way.
};

/// A member of a particular variable that code relies on; without an ID, only its type, paths, size and storage.
struct Watch {
    Variable* variable;
    std::optional<Word> id;
};

/// The code for one entry point, and what it takes for granted.
struct Region {
    Region(Block& ownBlock, EntryPoint& ownEntry) : block(ownBlock), entry(ownEntry) {}

    [[nodiscard]] bool isLoop() const { return &entry != &block.entry; }

    Block& block;
    EntryPoint& entry;
    native::Code code;
    std::deque<ExitRecord> exits;
    std::deque<GeneralSite> generalSites;
    /// Once its code has been given up a few times: roughly the instructions that it has run, and how many fell back.
    std::uint64_t work = 0;
    std::uint64_t fallbacks = 0;
    bool countsWork = false;
    std::vector<Watch> watches;
    /// The addresses that are built into the code. They keep nothing alive: if one dies, the code goes with it.
    std::vector<const Cell*> cells;
    std::vector<const Descriptor*> descriptors;
    std::size_t record = 0;  ///< Its line in the statistics.
    double seconds = 0;      ///< What compiling it took.
    bool discarded = false;
};

}  // namespace menagerie::yazoo::jit
