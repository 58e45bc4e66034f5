#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "native/ir.hpp"
#include "yazoo/interp/frame.hpp"

/// How generated code sees the runtime's memory: where each field lies, and what it can overlap.
namespace menagerie::yazoo::jit {

/// Alias groups. Below these, each kind of data is a group, numbered as its `Kind`. The part of a variable's data, or
/// of a link, is the ID of the fixed member that it was reached through, since two such members never share storage.
enum Group : std::uint8_t {
    kStructure = 16,  ///< What only the general routine changes: shapes, sizes, fixed slots, scopes.
    kSizes,           ///< How many indices and instances there are.
    kLinks,           ///< The slots of members that are not fixed.
    kRestrictions,    ///< The shape of an object, as far as the restrictions of its members go.
    kFrames,
    kIncoming,  ///< The arguments of the region's own frame.
    kOutgoing,  ///< Written, and never read again by generated code.
    kCounters,
    kAllocator,
};

inline constexpr std::int32_t kSlotBytes = sizeof(Slot);

inline constexpr std::int64_t kAnyPart = native::AliasClass::kAnyPart;
inline constexpr std::int64_t kElementsPart = kAnyPart + 1;
inline constexpr std::int64_t kRegisterPart = kAnyPart + 2;
inline constexpr std::int64_t kHeldPart = kAnyPart + 3;

constexpr std::uint64_t maskOf(Group group) { return std::uint64_t{1} << group; }
inline constexpr std::uint64_t kAllData = maskOf(kStructure) - 1;
inline constexpr native::Effects kReadsStructure{maskOf(kStructure), 0};
inline constexpr native::Effects kAllocates{maskOf(kStructure) | maskOf(kAllocator), maskOf(kAllocator)};

constexpr std::uint64_t maskOf(Kind kind) { return std::uint64_t{1} << static_cast<unsigned>(kind); }

constexpr native::Storage storageOf(Kind kind) {
    using enum native::Storage;
    constexpr std::array kStorage{U8, I8, U16, I16, I64, I64, F32, F64, I64, I64};
    return kStorage[static_cast<std::size_t>(kind)];
}

constexpr std::size_t bytesOf(native::Storage storage) {
    constexpr std::array<std::size_t, 9> kBytes{1, 1, 2, 2, 4, 4, 8, 4, 8};
    return kBytes[static_cast<std::size_t>(storage)];
}

struct Field {
    std::int32_t offset;
    native::Storage storage;
    Group group = kStructure;
};

constexpr Field in(Group group, Field field) { return {field.offset, field.storage, group}; }

namespace field {

using enum native::Storage;

// These classes have base classes, for which `offsetof` is only conditionally supported; both our compilers support it.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Winvalid-offsetof"

inline constexpr Field kHeader{0, I64};
inline constexpr Field kKind{offsetof(Cell, kind), U8};
inline constexpr Field kFlags{offsetof(Cell, flags), U8};
inline constexpr Field kInlineSlots{offsetof(Cell, inlineSlots), U8};
inline constexpr Field kAliased{offsetof(Cell, aliased), U8, kOutgoing};
inline constexpr Field kCount{offsetof(Cell, count), U32, kSizes};
inline constexpr Field kLength{offsetof(Cell, count), U32};  ///< Of a text or a scope.
inline constexpr Field kData{offsetof(Variable, data), I64};
inline constexpr Field kSlots = kData;
inline constexpr Field kShape{offsetof(Variable, shape), I64};
inline constexpr Field kPrimitiveType = kShape;
inline constexpr Field kPaths{offsetof(Variable, paths), I64};

inline constexpr Field kInlineData{offsetof(Variable, inlineData), I64};
inline constexpr Field kBufferBytes{-static_cast<std::int32_t>(Heap::kBufferHeader), I64};  ///< From its data.
inline constexpr Field kBytes{offsetof(Text, bytes), I64};

inline constexpr Field kBody{offsetof(Type, body), I64};
inline constexpr Field kElementBytes{offsetof(Type, elementBytes), I64};

inline constexpr Field kType{offsetof(Shape, type), I64};
inline constexpr Field kMembers{offsetof(Shape, first), I64};

inline constexpr Field kSize{offsetof(Shape, size), U32};
inline constexpr Field kPlainPrefix{offsetof(Shape, plainPrefix), U32};
inline constexpr Field kLayoutAndKind{offsetof(Shape, layout), U16};
inline constexpr Field kClipped{offsetof(Shape, clipped), U8};
inline constexpr Field kIdBits{offsetof(Shape, idBits), U8};
inline constexpr Field kPositions{offsetof(Shape, positions), U8};
inline constexpr Field kKeys{offsetof(Shape, keys), U32};
static_assert(offsetof(Shape, elementKind) == offsetof(Shape, layout) + 1);

inline constexpr Field kRestriction{offsetof(Member, restriction), I64};
inline constexpr Field kFlagsAndFixed{offsetof(Member, flags), U16};
static_assert(offsetof(Member, fixed) == offsetof(Member, flags) + 1);

inline constexpr Field kTarget{offsetof(Slot, target), I64};
inline constexpr Field kOffset{offsetof(Slot, offset), U32};
inline constexpr Field kWidth{offsetof(Slot, width), U32, kSizes};

inline constexpr Field kOffsetAndWidth{offsetof(Slot, offset), I64};

inline constexpr Field kObject{offsetof(Scope, object), I64};
inline constexpr Field kOuter{offsetof(Scope, parent), I64};
inline constexpr Field kScopeInstance{offsetof(Scope, instance), U32};
inline constexpr Field kFollows{offsetof(Scope, follows), U8};
inline constexpr Field kDeleted{offsetof(Scope, deleted), U8};

inline constexpr Field kScopes{offsetof(PathList, scopes), I64};
inline constexpr Field kScope{0, I64};
inline constexpr Field kRecipeType{offsetof(Recipe, type), I64};
inline constexpr Field kRecipePaths{offsetof(Recipe, paths), I64};
inline constexpr Field kRecipeBlock{offsetof(Recipe, block), I64};

inline constexpr Field kEntryCode{offsetof(Block, entry) + offsetof(EntryPoint, code), I64};
inline constexpr Field kStart{offsetof(Block, start), I64};

#pragma GCC diagnostic pop

inline constexpr Field kParent{offsetof(Frame, parent), I64, kFrames};
inline constexpr Field kIp{offsetof(Frame, ip), I64, kFrames};
inline constexpr Field kSelf{offsetof(Frame, self), I64, kFrames};
inline constexpr Field kPath{offsetof(Frame, path), I64, kFrames};
inline constexpr Field kArguments{offsetof(Frame, arguments), I64, kFrames};
inline constexpr Field kResult{offsetof(Frame, result), I64, kFrames};
inline constexpr Field kSequence{offsetof(Frame, sequence), I64, kFrames};
inline constexpr Field kInstance{offsetof(Frame, instance), U32, kFrames};
inline constexpr Field kInstances{offsetof(Frame, count), U32, kFrames};
inline constexpr Field kCalls{offsetof(Frame, calls), U32, kFrames};
inline constexpr Field kConstructions{offsetof(Frame, constructions), U32, kFrames};
inline constexpr Field kCodeAndPiece{offsetof(Frame, code), I64, kFrames};
static_assert(offsetof(Frame, piece) == offsetof(Frame, code) + 4);
inline constexpr Field kDisturbed{offsetof(Frame, disturbed), U32, kFrames};

inline constexpr Field kAddress{offsetof(Value, address), I64, kFrames};
inline constexpr Field kPayload{offsetof(Value, integer), I64, kFrames};
inline constexpr Field kValueOffset{offsetof(Value, offset), U32, kFrames};
inline constexpr Field kTag{offsetof(Value, kind), U32, kFrames};  ///< The kind, the form and the flags.
inline constexpr Field kValueCount{offsetof(Value, count), U32, kFrames};
inline constexpr Field kValueIndices{offsetof(Value, indices), U32, kFrames};
inline constexpr Field kPlaceMember{offsetof(Value, at.member), U32, kFrames};
inline constexpr Field kPlaceFirst{offsetof(Value, at.first), U32, kFrames};
inline constexpr Field kValueKind{offsetof(Value, kind), U8, kFrames};
inline constexpr Field kKindAndForm{offsetof(Value, kind), U16, kFrames};

}  // namespace field

constexpr std::int64_t tagOf(Form form, Kind kind, std::uint16_t flags = 0) {
    return static_cast<std::int64_t>(Value::tagWord(form, kind) >> 32) | std::int64_t{flags} << 16;
}

}  // namespace menagerie::yazoo::jit
