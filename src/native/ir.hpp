#pragma once

#include <cstdint>
#include <vector>

/// The vocabulary of the typed IR. Machines write it through `Builder`.
namespace menagerie::native {

/// Integers and addresses are 64 bits. A condition can only be tested, combined or selected on.
enum class Type : std::uint8_t { Integer, Double, Condition };

/// An SSA value. The default one is "none".
struct Value {
    std::uint32_t id = 0;
    explicit operator bool() const { return id != 0; }
    bool operator==(const Value&) const = default;
};

struct Label {
    std::uint32_t id = 0;
};

/// A mutable local; the builder turns its reads and writes into SSA.
struct Local {
    std::uint32_t id = 0;
};

/// How a value lies in memory. Loads widen to Integer or Double; stores truncate or round.
enum class Storage : std::uint8_t { U8, I8, U16, I16, U32, I32, I64, F32, F64 };

/// What an access may overlap. Two accesses can overlap only if their groups are equal and their parts are equal or
/// either part is `kAnyPart`. But if their addresses differ only by an offset, that alone decides.
struct AliasClass {
    static constexpr std::int64_t kAnyPart = INT64_MIN;
    std::uint8_t group = 0;  ///< Below 64.
    std::int64_t part = kAnyPart;
};

/// The memory at `base + index * scale + offset`.
struct Address {
    Value base;
    std::int32_t offset = 0;
    Storage storage = Storage::I64;
    AliasClass alias;
    Value index{};
    std::uint8_t scale = 1;  ///< 1, 2, 4 or 8.
};

/// What a called function does to memory, as masks of alias groups. A call that writes nothing is dropped if unused,
/// and shared with an equal one if nothing that it reads has changed. Freeing memory counts as writing it.
struct Effects {
    std::uint64_t reads = ~std::uint64_t{0};
    std::uint64_t writes = ~std::uint64_t{0};
};
inline constexpr Effects kPure{0, 0};

/// On doubles, every comparison but `NotEqual` is false for NaN. `Below` and `BelowOrEqual` are unsigned.
enum class Comparison : std::uint8_t {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Below,
    BelowOrEqual,
};

/// A way out of generated code: the stores are made, relative to the state argument, and `code` is returned.
/// It costs nothing until it is taken, beyond keeping its values alive.
struct Exit {
    struct Store {
        std::int32_t offset;
        Storage storage;
        Value value;
    };
    std::int64_t code = 0;
    std::vector<Store> stores;
};

struct ExitId {
    std::uint32_t id = 0;
};

}  // namespace menagerie::native
