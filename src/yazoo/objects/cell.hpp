#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace menagerie::yazoo {

/// What a cell of the heap is. The first twelve are the language's type IDs.
enum class Kind : std::uint8_t {
    Ubyte,
    Sbyte,
    Ushort,
    Sshort,
    Ulong,
    Slong,
    Single,
    Double,
    Block,
    String,
    Composite,
    None,
    Links,  ///< The column behind a proxy member: one `Slot` for each index.
    Text,
    Scope,
    PathList,
    Recipe,
};

constexpr bool isInteger(Kind kind) { return kind <= Kind::Slong; }
constexpr bool isNumeric(Kind kind) { return kind <= Kind::Double; }
constexpr bool isPrimitive(Kind kind) { return kind <= Kind::String; }
/// A number or a string: one element fits a register.
constexpr bool isScalar(Kind kind) { return isNumeric(kind) || kind == Kind::String; }

inline constexpr std::array<std::uint8_t, 10> kScalarBytes{1, 1, 2, 2, 8, 8, 4, 8, 0, sizeof(void*)};
/// The bytes that one scalar element takes in its column.
constexpr std::size_t scalarBytes(Kind kind) { return kScalarBytes[static_cast<std::size_t>(kind)]; }

/// Copies one scalar element, without the call that a copy of unknown size would be.
inline void copyScalar(Kind kind, void* target, const void* source) {
    const std::size_t bytes = scalarBytes(kind);
    if (bytes == 8) [[likely]] {
        std::memmove(target, source, 8);
    } else if (bytes == 1) {
        std::memmove(target, source, 1);
    } else if (bytes == 2) {
        std::memmove(target, source, 2);
    } else {
        std::memmove(target, source, 4);
    }
}

constexpr std::string_view kindName(Kind kind) {
    constexpr std::array kNames{"ubyte",  "sbyte",  "ushort", "sshort", "ulong",     "slong",
                                "single", "double", "block",  "string", "composite", "nothing"};
    return kNames[static_cast<std::size_t>(kind)];
}

/// The most instances of a variable, indices of a member, or bytes of a string.
inline constexpr std::uint32_t kMaxCount = 0x7FFF'FFFF;

/// The header of everything that a script allocates. Cells never move.
struct Cell {
    enum Flag : std::uint8_t {
        kOwnsBuffer = 1,        ///< The pointer after the header is to a buffer that dies with the cell.
        kColumn = 2,            ///< Part of an array: its count can change and its elements can move.
        kHasHolders = 4,        ///< A column that aliases may point into.
        kWatched = 8,           ///< Generated code relies on its structure.
        kRestless = 16,         ///< Its structure changed under generated code, which no longer relies on it.
        kUnjammableLinks = 32,  ///< On links, which do not know their member: a copy of its flag.
    };

    Kind kind;
    std::uint8_t flags;
    bool aliased;  ///< Something other than its own member has pointed at it.
    std::uint8_t inlineSlots;
    std::uint32_t count;

    [[nodiscard]] bool has(Flag flag) const { return (flags & flag) != 0; }
};

class Tracer;

/// A collected object with a destructor: a type, a shape or a script.
class Descriptor {
public:
    Descriptor() = default;
    Descriptor(const Descriptor&) = delete;
    Descriptor& operator=(const Descriptor&) = delete;
    virtual ~Descriptor() = default;

    virtual void trace(Tracer& tracer) const = 0;
    /// Marking is done and it has survived: it must drop what it holds weakly and is not marked.
    virtual void forgetUnmarked() const {}
    /// Roughly the memory that it holds, to pace collections.
    [[nodiscard]] virtual std::size_t footprint() const = 0;

    mutable bool marked = false;
};

}  // namespace menagerie::yazoo
