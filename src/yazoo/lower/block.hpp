#pragma once

#include <cstdint>
#include <vector>

#include "yazoo/bytecode/verifier.hpp"
#include "yazoo/lower/instruction.hpp"
#include "yazoo/objects/value.hpp"

namespace menagerie::yazoo {

/// The bytes of a frame before its first register.
inline constexpr Operand kFrameHeaderBytes = 112;
/// A frame up to this size can be called by generated code that does not know which it is.
inline constexpr Operand kSmallFrameBytes = 8192;
inline constexpr Operand kRegisterBytes = sizeof(Value);

constexpr Operand temporary(std::uint32_t index) {
    return kFrameHeaderBytes + static_cast<Operand>(index) * kRegisterBytes;
}

/// How a name was found last time, so that a few comparisons can show that it means the same in another object.
struct Route {
    Shape* shape = nullptr;  ///< Of the composite that has the member; null if there is no route.
    std::uint32_t position = 0;
    std::uint32_t stops = 0;  ///< How far along the search path that composite is.
    std::uint64_t tag = 0;    ///< Of the binding, without an offset.
    std::uint32_t elementBytes = 0;
    bool isFixed = false;
    std::uint8_t idByte = 0;  ///< Where the name is in `Shape::idBits`.
    std::uint8_t idBit = 0;
};

struct NameSite {
    Word id = 0;
    std::uint32_t hint = 0;
    Kind seen = Kind::None;  ///< Of the last variable that it meant.
    /// A running object of this shape has the name as a fixed member.
    Shape* ownShape = nullptr;
    Route route{};
};

/// Braces that only list values. Their sentences run in the enclosing frame, and a composite is built only if needed.
struct InlineList {
    enum class Role : std::uint8_t { Hidden, Copy, Alias };
    struct Entry {
        Word id;
        Role role;
    };

    Braces* braces = nullptr;
    std::vector<Entry> entries;
    Shape* shape = nullptr;  ///< Once it has been built.
};

/// An operand that the language reads earlier than the instruction that uses it does. Nothing in between has an effect,
/// so the difference could show only in which of two errors is raised; these are checked before any is.
struct DeferredRead {
    Operand operand;
    bool asNumber;
    const Node* reader;
    std::uint32_t operandIndex;
    std::int32_t previous;  ///< The read before it, or -1.
};

/// Where an instruction came from.
struct Origin {
    const Node* node = nullptr;
    const Node* sentence = nullptr;
    /// The define that it is a part of: the `=` of arithmetic that assigns, or the one that a step makes members for.
    const Node* define = nullptr;
    std::int32_t deferred = -1;
};

/// A place where generated code can take over: the start of a block or of a loop.
struct EntryPoint {
    using Function = std::int64_t (*)(void* frame, void* context);

    Function code = nullptr;
    std::int32_t countdown = 0;  ///< Passes to go until it is compiled.
    std::uint32_t first = 0;     ///< The instructions that it covers.
    std::uint32_t last = 0;
    std::uint8_t compilations = 0;
    bool hasWaited = false;  ///< Its next compilation has been put off once.
};

/// One block of one pair of braces, in register form.
struct Block {
    [[nodiscard]] bool isTemporary(Operand operand) const { return operand != kNoOperand && operand < firstConstant; }
    [[nodiscard]] bool isName(Operand operand) const { return operand >= firstName; }
    [[nodiscard]] NameSite& site(Operand name) {
        return names[static_cast<std::uint32_t>(name - firstName) / kRegisterBytes];
    }
    [[nodiscard]] const Value& constant(Operand operand) const {
        return image[(operand - firstConstant) / kRegisterBytes];
    }
    [[nodiscard]] const Origin& originOf(const Instruction& instruction) const {
        return origins[&instruction - code.data()];
    }

    /// Whether an instruction reads or writes a register.
    [[nodiscard]] bool uses(const Instruction& instruction, Operand operand) const;

    void trace(Tracer& tracer) const;

    std::vector<Instruction> code;
    Instruction* start = nullptr;  ///< The first of `code`, where generated code can read it.
    /// What the registers of the constants and the names hold at first.
    std::vector<Value> image;
    Operand firstConstant = 0;
    Operand firstName = 0;
    std::int32_t frameBytes = 0;
    EntryPoint entry;
    /// The object and the path that it last ran with, for the compiler to look names up in. They keep nothing alive.
    Variable* sampleSelf = nullptr;
    Scope* samplePath = nullptr;
    /// How often assumptions about the running object have kept failing.
    std::uint8_t selfCaution = 0;

    Braces* braces = nullptr;
    std::size_t number = 0;

    std::vector<NameSite> names;
    std::vector<EntryPoint> loops;
    std::vector<InlineList> lists;
    std::vector<Operand> operandLists;
    std::vector<Origin> origins;
    std::vector<DeferredRead> deferredReads;
};

}  // namespace menagerie::yazoo
