#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <string_view>

#include "yazoo/objects/object_space.hpp"

namespace menagerie::yazoo {

/// The storage of one hash map, which is a composite of plain columns. So the collector, the memory limit and `new`
/// deal with it as with any other. Entries lie in the order in which they were added; an open-addressed index of twice
/// their number leads to them.
///
/// A script can reach the columns, so nothing that is read from them is trusted.
class HashTable {
public:
    static constexpr std::uint32_t kNoEntry = UINT32_MAX;
    static constexpr std::uint32_t kDamaged = kNoEntry - 1;

    /// A key that has been checked: a string, or a number in the one form that all equal numbers have.
    struct Key {
        /// `operand` is for the message.
        [[nodiscard]] static Key of(const Value& given, std::size_t operand);
        [[nodiscard]] static Key ofInteger(std::int64_t number) {
            return {Kind::Slong, static_cast<std::uint64_t>(number), nullptr};
        }
        [[nodiscard]] static Key ofText(Text* text) { return {Kind::String, hashOf(viewOf(text)), text}; }

        Kind kind;
        std::uint64_t bits;  ///< For a string, its hash.
        Text* text;
    };

    /// Fails if `storage` is not what `make` made.
    [[nodiscard]] static HashTable of(Variable& storage) {
        if (!isSound(storage)) failDamaged();
        return HashTable(storage);
    }
    [[nodiscard]] static bool isSound(const Variable& storage) {
        if (storage.kind != Kind::Composite || storage.count != 1 || storage.shape->size != kColumns) return false;
        const Member* const members = storage.shape->first;
        const Slot* const slots = storage.slots;
        const std::uint64_t capacity = slots[kLinks].width;
        return members[kWords].fixed == Kind::Ulong && members[kTexts].fixed == Kind::String &&
               members[kLinks].has(Member::kIsProxy) && slots[kWords].width == wordsFor(capacity) &&
               slots[kTexts].width == 2 * capacity && capacity > 0 &&
               reinterpret_cast<const std::uint64_t*>(slots[kWords].target->data)[kUsed] <= capacity;
    }
    /// `storage` is sound.
    explicit HashTable(Variable& storage)
        : slots_(storage.slots),
          capacity_(slots_[kLinks].width),
          words_(reinterpret_cast<std::uint64_t*>(slots_[kWords].target->data)) {}
    [[nodiscard]] static Variable* make(ObjectSpace& space, std::uint32_t capacity);

    [[nodiscard]] std::int64_t count() const;
    [[nodiscard]] bool isFull() const { return used() == capacity_; }
    /// A new storage with the same entries, and room for as many again.
    [[nodiscard]] Variable* rebuilt(ObjectSpace& space) const;

    [[nodiscard]] std::uint32_t find(const Key& key) const {
        const std::uint32_t entry = seek(key);
        if (entry == kDamaged) failDamaged();
        return entry;
    }
    /// As `find`, but it returns `kDamaged` instead of failing.
    [[nodiscard]] std::uint32_t seek(const Key& key) const {
        const std::uint64_t hash = spread(key.bits);
        for (std::uint64_t probe = 0; probe <= mask(); ++probe) {
            const std::uint32_t word = indexWord(key, hash, probe);
            if (word == 0) return kNoEntry;
            const std::uint32_t entry = (word ^ tagOf(hash)) - 1;
            if (entry < used() && wordsOf(entry)[kKey] == key.bits && kindOf(entry, kKey) == key.kind &&
                (key.kind != Kind::String || haveSameBytes(textOf(entry, kKey), key.text))) [[likely]]
                return entry;
        }
        return kDamaged;
    }
    /// The key must be new, and the table not full. Returns the entry.
    std::uint32_t add(const Key& key);
    void erase(ObjectSpace& space, std::uint32_t entry);
    /// A number or a string is copied; anything else is pointed at.
    void setValue(ObjectSpace& space, std::uint32_t entry, const Value& value);
    /// Does that if the value is an slong or a double, and the old one was too.
    [[nodiscard]] bool overwriteNumber(std::uint32_t entry, const Value& value) {
        if (kindOf(entry, kValue) != value.kind || (value.kind != Kind::Slong && value.kind != Kind::Double))
            return false;
        wordsOf(entry)[kValue] = value.read<std::uint64_t>();
        return true;
    }
    /// Reads the value, unless it is void or has been deleted.
    [[nodiscard]] bool readValue(std::uint32_t entry, Value& value) const { return tryToLoad(entry, kValue, value); }

    /// Entries count from 0 up to here, and include those that have been erased.
    [[nodiscard]] std::uint32_t used() const { return static_cast<std::uint32_t>(words_[kUsed]); }
    [[nodiscard]] bool isLive(std::uint32_t entry) const { return isScalar(kindOf(entry, kKey)); }
    [[nodiscard]] Value keyOf(std::uint32_t entry) const { return load(entry, kKey); }
    [[nodiscard]] Value valueOf(std::uint32_t entry) const { return load(entry, kValue); }

private:
    /// The words are the counts, the index and the entries. Each entry also has two texts and a link.
    enum Column : std::uint8_t { kWords, kTexts, kLinks, kColumns };
    enum Count : std::uint8_t { kUsed, kLive, kCounts };
    /// The words of an entry. The last has a byte for the kind of each of the others.
    enum Part : std::uint8_t { kKey, kValue, kKinds, kParts };

    [[noreturn]] static void failDamaged();
    static constexpr std::uint64_t wordsFor(std::uint64_t capacity) { return kCounts + (1 + kParts) * capacity; }
    static std::uint64_t spread(std::uint64_t bits) {
        __extension__ const auto product = static_cast<unsigned __int128>(bits) * 0x9E37'79B9'7F4A'7C15;
        return static_cast<std::uint64_t>(product >> 64) ^ static_cast<std::uint64_t>(product);
    }
    /// A short string is read in two pieces, which may overlap.
    static std::uint64_t hashOf(std::string_view bytes) {
        const auto ofEnds = [&](auto first) {
            auto last = first;
            std::memcpy(&first, bytes.data(), sizeof first);
            std::memcpy(&last, bytes.data() + bytes.size() - sizeof last, sizeof last);
            return spread((spread(first) + bytes.size()) ^ last);
        };
        if (bytes.size() > 16 || bytes.empty()) return std::hash<std::string_view>{}(bytes);
        if (bytes.size() >= 8) return ofEnds(std::uint64_t{});
        if (bytes.size() >= 4) return ofEnds(std::uint32_t{});
        return bytes.size() >= 2 ? ofEnds(std::uint16_t{}) : ofEnds(std::uint8_t{});
    }

    [[nodiscard]] std::uint32_t mask() const { return static_cast<std::uint32_t>(2 * capacity_ - 1); }
    /// As much of a hash as fits above the number of an entry.
    [[nodiscard]] std::uint32_t tagOf(std::uint64_t hash) const {
        return static_cast<std::uint32_t>(hash >> 32) & ~mask();
    }
    /// Half a word, with a tag and the entry from 1. The first place that is tried is the key itself, at which evenly
    /// spaced numbers seldom meet; the rest are scattered, so that no keys pile up.
    [[nodiscard]] std::uint32_t& indexWord(const Key& key, std::uint64_t hash, std::uint64_t probe) const {
        return reinterpret_cast<std::uint32_t*>(words_ +
                                                kCounts)[((key.bits ^ key.bits >> 32) + probe * (hash | 1)) & mask()];
    }
    [[nodiscard]] std::uint64_t* wordsOf(std::uint64_t entry) const {
        return words_ + kCounts + capacity_ + kParts * entry;
    }
    [[nodiscard]] Kind kindOf(std::uint32_t entry, Part part) const {
        return static_cast<Kind>(wordsOf(entry)[kKinds] >> (8 * part) & 0xFF);
    }
    [[nodiscard]] Text*& textOf(std::size_t entry, Part part) const {
        return slots_[kTexts].target->text(2 * entry + part);
    }
    [[nodiscard]] Variable& links() const { return *slots_[kLinks].target; }

    [[nodiscard]] bool tryToLoad(std::uint32_t entry, Part part, Value& value) const {
        const Kind kind = kindOf(entry, part);
        if (isNumeric(kind)) {
            value.hold(kind, static_cast<std::int64_t>(wordsOf(entry)[part]));
        } else if (kind == Kind::String) {
            value.holdText(textOf(entry, part));
        } else if (const Slot& link = links().slots[entry]; link.target != nullptr) {
            value.pointAt(link.target, link.offset);
        } else {
            return false;
        }
        return true;
    }
    [[nodiscard]] Value load(std::uint32_t entry, Part part) const;
    void store(std::uint32_t entry, Part part, Kind kind, std::uint64_t bits, Text* text);

    Slot* slots_;
    std::uint64_t capacity_;
    std::uint64_t* words_;
};

}  // namespace menagerie::yazoo
