#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <unordered_map>
#include <vector>

#include "yazoo/bytecode/opcode.hpp"
#include "yazoo/objects/cell.hpp"
#include "yazoo/objects/type.hpp"

namespace menagerie::yazoo {

/// All that is known of a member apart from where it points.
struct Member {
    enum Flag : std::uint8_t {
        kIsHidden = 1,
        kIsUnjammable = 2,
        kIsProxy = 4,
        kIsPending = 8,  ///< Its define has not finished, so only another define can find it.
        kIsWide = 16,    ///< It may have other than one index.
    };

    Word id = 0;  ///< 0 for an unnamed array member.
    const Type* restriction = nullptr;
    std::uint8_t flags = 0;
    /// The kind of its variable if it still has the one that it was born with, else `None`. Such a *fixed* member is
    /// never void, and shares no storage with another fixed member.
    Kind fixed = Kind::None;

    [[nodiscard]] bool has(Flag flag) const { return (flags & flag) != 0; }
    [[nodiscard]] bool isVisible() const { return (flags & (kIsHidden | kIsPending)) == 0; }
    /// One index, found by its name, and no proxy: the fast paths handle these.
    [[nodiscard]] bool isPlain() const { return (flags & (kIsProxy | kIsPending | kIsWide)) == 0; }
    /// Its ID, flags and fixed kind in one number, and whether it is restricted to that kind; 0 if the ID is too large.
    [[nodiscard]] std::uint32_t key() const {
        constexpr Word kLargestId = (Word{1} << 19) - 1;
        if (id < -kLargestId || id > kLargestId) return 0;
        const bool isTyped = restriction != nullptr && restriction->kind == fixed;
        return static_cast<std::uint32_t>(id + kLargestId + 1) << 10 | (isTyped ? 1U << 9 : 0) |
               static_cast<std::uint32_t>(fixed) << 5 | flags;
    }
    bool operator==(const Member&) const = default;
};

/// What kind of array a composite is, if its first member is wide and visible, and any others are hidden.
enum class ArrayLayout : std::uint8_t {
    None,
    Fixed,
    Linked,  ///< The member may be void or a view.
    Proxy,
};

inline constexpr std::uint32_t kNoMember = UINT32_MAX;

/// The type and members of a composite. Composites that agree in them share one shape, which never changes, so that
/// comparing its address proves a layout. Past `kMostSharedMembers`, a composite gets a private shape that changes in
/// place, to keep a long run of defines linear.
class Shape final : public Descriptor {
public:
    static constexpr std::size_t kMostSharedMembers = 96;

    Shape(const Type* shapeType, bool isClipped, std::vector<Member> members);

    void trace(Tracer& tracer) const override;
    [[nodiscard]] std::size_t footprint() const override;

    [[nodiscard]] const std::vector<Member>& members() const { return members_; }
    [[nodiscard]] const Member& member(std::uint32_t position) const { return first[position]; }
    [[nodiscard]] bool isPrivate() const { return lookup_ != nullptr; }

    static constexpr std::size_t byteOf(Word id) { return static_cast<std::uint64_t>(id) / 8 % sizeof idBits; }
    static constexpr std::uint8_t bitOf(Word id) {
        return static_cast<std::uint8_t>(1U << (static_cast<std::uint64_t>(id) % 8));
    }
    static constexpr std::size_t hashOf(Word id) { return static_cast<std::uint64_t>(id) % sizeof positions; }
    /// The position of the member with this ID, pending or not, or `kNoMember`.
    [[nodiscard]] std::uint32_t find(Word id) const;
    /// As `find`, trying first where the member was last time.
    [[nodiscard]] std::uint32_t find(Word id, std::uint32_t& hint) const {
        if (hint < size && first[hint].id == id) return hint;
        if ((idBits[byteOf(id)] & bitOf(id)) == 0) return kNoMember;
        const std::uint32_t position = find(id);
        if (position != kNoMember) hint = position;
        return position;
    }

    // For private shapes only.
    void makePrivate();
    void append(const Member& member);
    void replace(std::uint32_t position, const Member& member);
    void erase(std::uint32_t position);
    /// Entry `n` is the number of indices up to and including member `n`. The user extends it as far as needed.
    [[nodiscard]] std::vector<std::uint64_t>& indexTotals() const { return lookup_->indexTotals; }
    /// Says that the indices of this member have changed.
    void forgetTotalsFrom(std::uint32_t position) const;

    // Generated code reads these.
    const Type* type;
    const Member* first = nullptr;
    std::uint32_t size = 0;
    /// This many members from the first on are plain and visible, so that each is the index of its position.
    std::uint32_t plainPrefix = 0;
    ArrayLayout layout = ArrayLayout::None;
    Kind elementKind = Kind::None;  ///< If the layout is fixed.
    bool clipped;
    /// A search can pass by without looking if the ID's bit is clear. All are set when it is clipped.
    std::array<std::uint8_t, 64> idBits{};
    /// The keys of its first members, then 0. One comparison shows that a member is where it is expected, whatever
    /// else the composite has gained.
    std::array<std::uint32_t, 32> keys{};
    /// By `hashOf` an ID, the one of `keys` to try for it.
    std::array<std::uint8_t, 128> positions{};

    /// The shape that adding a member led to last time.
    mutable Shape* successor = nullptr;

private:
    struct Lookup {
        std::unordered_map<Word, std::uint32_t> positions;
        std::vector<std::uint64_t> indexTotals;
    };

    void rebuildPositions();
    void updateKeys();

    std::vector<Member> members_;
    std::unique_ptr<Lookup> lookup_;
};

}  // namespace menagerie::yazoo
