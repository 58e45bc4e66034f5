#include "yazoo/library/hash_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "yazoo/library/building.hpp"
#include "yazoo/objects/columns.hpp"

namespace menagerie::yazoo {
namespace {

/// The members of the storage. The first has two indices, the links one for each entry, and the others two for each.
constexpr std::array kStorageKinds{Kind::Slong, Kind::Ulong, Kind::Ubyte, Kind::Slong, Kind::String, Kind::Links};
constexpr std::uint64_t kEntryMask = 0xFFFF'FFFF;

std::uint64_t storageIndices(std::size_t position, std::uint64_t capacity) {
    return position == 0 ? 2 : capacity * (kStorageKinds[position] == Kind::Links ? 1 : 2);
}

[[noreturn]] void failDamaged() { fail(ErrorCode::ErrorInArgument, "the hash map's storage has been overwritten"); }

/// The last step of SplitMix64.
std::uint64_t scramble(std::uint64_t bits) {
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
    return bits ^ (bits >> 31);
}

}  // namespace

HashTable::Key::Key(const Value& given, std::size_t operand) : value(heldCopy(dataOf(given, operand))), hash(0) {
    if (value.kind == Kind::String) {
        hash = std::hash<std::string_view>{}(viewOf(value.text));
        return;
    }
    if (!isNumeric(value.kind)) {
        fail(ErrorCode::TypeMismatch,
             fmt::format("the key {} is {}, not a string or a number", subject(operand), describe(value)));
    }
    if (value.kind == Kind::Double) {
        if (std::isnan(value.real)) fail(ErrorCode::ArgumentOutOfRange, "nan cannot be a key, as it equals nothing");
        if (value.real == std::trunc(value.real) && value.real >= -0x1p63 && value.real < 0x1p64)
            value = yazoo::valueOf(Number::ofInteger(static_cast<WideInteger>(value.real)));
    }
    hash = scramble(value.integer);
}

HashTable::HashTable(ObjectSpace& space, Variable& storage) : space_(space) {
    if (storage.kind != Kind::Composite || storage.count != 1 || storage.shape->size != kStorageKinds.size())
        failDamaged();
    const Slot* const slots = storage.slots;
    capacity_ = slots[kStorageKinds.size() - 1].indices();
    for (std::size_t position = 0; position < kStorageKinds.size(); ++position) {
        const Slot& slot = slots[position];
        if (!slot.ownsTarget() || slot.target->kind != kStorageKinds[position] ||
            slot.target->count != storageIndices(position, capacity_))
            failDamaged();
    }
    counts_ = reinterpret_cast<std::int64_t*>(slots[0].target->data);
    index_ = reinterpret_cast<std::uint64_t*>(slots[1].target->data);
    kinds_ = reinterpret_cast<Kind*>(slots[2].target->data);
    bits_ = reinterpret_cast<std::int64_t*>(slots[3].target->data);
    texts_ = reinterpret_cast<Text**>(slots[4].target->data);
    links_ = slots[5].target;
    if (!std::has_single_bit(capacity_) || counts_[kUsed] > capacity_ || count() < 0 || count() > counts_[kUsed])
        failDamaged();
}

Variable* HashTable::make(ObjectSpace& space, std::uint32_t capacity) {
    Variable* const storage = makeBlank(space);
    for (std::size_t position = 0; position < kStorageKinds.size(); ++position) {
        const Kind kind = kStorageKinds[position];
        const std::uint32_t indices = instanceCount(1, storageIndices(position, capacity));
        if (kind == Kind::Links) {
            space.addMember(*storage, {0, nullptr, Member::kIsWide | Member::kIsProxy | Member::kIsUnjammable},
                            {space.makeLinks(indices, true), 0, indices});
        } else {
            const Type* const type = space.types.basic(kind);
            space.addMember(*storage, {0, type, Member::kIsWide, kind},
                            {space.makeVariable(type, indices, nullptr, true), 0, indices});
        }
    }
    return storage;
}

Variable* HashTable::rebuilt() const {
    constexpr std::uint64_t kLeastCapacity = 4;
    const std::uint64_t capacity = std::bit_ceil(std::max<std::uint64_t>(2 * count(), kLeastCapacity));
    Variable* const storage = make(space_, instanceCount(1, capacity));
    HashTable larger(space_, *storage);
    for (std::uint32_t entry = 0; entry < used(); ++entry) {
        if (!isLive(entry)) continue;
        if (larger.isFull()) failDamaged();
        const std::size_t cell = 2 * std::size_t{entry};
        const std::uint32_t moved =
            larger.claimEntry(kinds_[cell] == Kind::String ? bits_[cell] : scramble(bits_[cell]));
        const std::size_t movedCell = 2 * std::size_t{moved};
        std::copy_n(kinds_ + cell, 2, larger.kinds_ + movedCell);
        std::copy_n(bits_ + cell, 2, larger.bits_ + movedCell);
        std::copy_n(texts_ + cell, 2, larger.texts_ + movedCell);
        const Slot& link = links_->slots[entry];
        if (link.target != nullptr)
            space_.link(*larger.links_, larger.links_->slots[moved], {link.target, link.offset});
        if (link.isUnjammed()) larger.links_->slots[moved] = link;
    }
    return storage;
}

std::optional<std::uint32_t> HashTable::find(const Key& key) const {
    const std::uint64_t mask = 2 * std::uint64_t{capacity_} - 1;
    for (std::uint64_t probe = 0; probe <= mask; ++probe) {
        const std::uint64_t word = index_[(key.hash + probe) & mask];
        if (word == 0) return std::nullopt;
        if ((word ^ key.hash) > kEntryMask) continue;
        const std::uint64_t entry = (word & kEntryMask) - 1;
        if (entry >= used()) break;
        if (kinds_[2 * entry] != key.value.kind) continue;
        if (key.value.kind == Kind::String ? viewOf(texts_[2 * entry]) == viewOf(key.value.text)
                                           : bits_[2 * entry] == key.value.integer)
            return static_cast<std::uint32_t>(entry);
    }
    failDamaged();
}

std::uint32_t HashTable::claimEntry(std::uint64_t hash) {
    const std::uint64_t mask = 2 * std::uint64_t{capacity_} - 1;
    for (std::uint64_t probe = 0; probe <= mask; ++probe) {
        std::uint64_t& word = index_[(hash + probe) & mask];
        if (word != 0) continue;
        word = (hash & ~kEntryMask) | ++counts_[kUsed];
        ++counts_[kLive];
        return used() - 1;
    }
    failDamaged();
}

std::uint32_t HashTable::add(const Key& key) {
    const std::uint32_t entry = claimEntry(key.hash);
    const std::size_t cell = 2 * std::size_t{entry};
    store(cell, key.value);
    if (key.value.kind == Kind::String) bits_[cell] = static_cast<std::int64_t>(key.hash);
    return entry;
}

void HashTable::erase(std::uint32_t entry) {
    // Its place in the index stays taken until the table is rebuilt, so that searches go on past it.
    store(2 * std::size_t{entry}, Value::ofVoid());
    setValue(entry, Value::ofVoid());
    --counts_[kLive];
}

bool HashTable::isLive(std::uint32_t entry) const { return isScalar(kinds_[2 * std::size_t{entry}]); }

void HashTable::setValue(std::uint32_t entry, const Value& value) {
    const Value own = heldCopy(value);
    store(2 * std::size_t{entry} + 1, own);
    if (own.form == Form::Element) {
        space_.link(*links_, links_->slots[entry], own.span());
    } else {
        links_->slots[entry] = {};
    }
}

void HashTable::store(std::size_t cell, const Value& value) {
    kinds_[cell] = value.kind;
    bits_[cell] = isNumeric(value.kind) ? value.integer : 0;
    texts_[cell] = value.kind == Kind::String ? value.text : nullptr;
}

Value HashTable::load(std::size_t cell) const {
    Value value = Value::ofVoid();
    if (kinds_[cell] == Kind::String) {
        value.holdText(texts_[cell]);
    } else if (isNumeric(kinds_[cell])) {
        value.hold(kinds_[cell], bits_[cell]);
    } else if (const Slot& link = links_->slots[cell / 2]; link.target != nullptr) {
        value.pointAt(link.target, link.offset);
    } else if (link.isUnjammed()) {
        failUnjammed(true);
    }
    return value;
}

}  // namespace menagerie::yazoo
