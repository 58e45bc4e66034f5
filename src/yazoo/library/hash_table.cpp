#include "yazoo/library/hash_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "yazoo/library/building.hpp"
#include "yazoo/objects/columns.hpp"

namespace menagerie::yazoo {

void HashTable::failDamaged() { fail(ErrorCode::ErrorInArgument, "the hash map's storage has been overwritten"); }

HashTable::Key HashTable::Key::of(const Value& given, std::size_t operand) {
    if (given.kind == Kind::String) return ofText(given.read<Text*>());
    Value value = heldCopy(dataOf(given, operand));
    if (!isNumeric(value.kind)) {
        fail(ErrorCode::TypeMismatch,
             fmt::format("the key {} is {}, not a string or a number", subject(operand), describe(value)));
    }
    if (value.kind == Kind::Double) {
        if (std::isnan(value.real)) fail(ErrorCode::ArgumentOutOfRange, "nan cannot be a key, as it equals nothing");
        if (value.real == std::trunc(value.real) && value.real >= -0x1p63 && value.real < 0x1p64) {
            const WideInteger whole = value.real < 0x1p63 ? WideInteger{static_cast<std::int64_t>(value.real)}
                                                          : WideInteger{static_cast<std::uint64_t>(value.real)};
            value = yazoo::valueOf(Number::ofInteger(whole));
        }
    }
    return {value.kind, static_cast<std::uint64_t>(value.integer), nullptr};
}

Variable* HashTable::make(ObjectSpace& space, std::uint32_t capacity) {
    Variable* const storage = space.makeComposite(space.types.emptyShape(space.types.blank()), nullptr, kColumns);
    const auto addColumn = [&](Kind kind, std::uint64_t elements) {
        const Type* const type = space.types.basic(kind);
        const std::uint32_t indices = instanceCount(1, elements);
        space.addMember(*storage, {0, type, Member::kIsWide, kind},
                        {space.makeVariable(type, indices, nullptr, true), 0, indices});
    };
    addColumn(Kind::Ulong, wordsFor(capacity));
    addColumn(Kind::String, 2 * std::uint64_t{capacity});
    space.addMember(*storage, {0, nullptr, Member::kIsWide | Member::kIsProxy | Member::kIsUnjammable},
                    {space.makeLinks(capacity, true), 0, capacity});
    return storage;
}

std::int64_t HashTable::count() const {
    if (words_[kLive] > used()) failDamaged();
    return static_cast<std::int64_t>(words_[kLive]);
}

Variable* HashTable::rebuilt(ObjectSpace& space) const {
    constexpr std::uint64_t kLeastCapacity = 4;
    const std::uint64_t capacity = std::bit_ceil(std::max<std::uint64_t>(2 * count(), kLeastCapacity));
    Variable* const storage = make(space, instanceCount(1, capacity));
    HashTable larger(*storage);
    for (std::uint32_t entry = 0; entry < used(); ++entry) {
        if (!isLive(entry)) continue;
        if (larger.isFull()) failDamaged();
        const std::uint32_t moved = larger.add({kindOf(entry, kKey), wordsOf(entry)[kKey], textOf(entry, kKey)});
        const Kind kind = kindOf(entry, kValue);
        larger.store(moved, kValue, kind, wordsOf(entry)[kValue], textOf(entry, kValue));
        if (isScalar(kind)) continue;
        const Slot& link = links().slots[entry];
        if (link.target != nullptr) space.link(larger.links(), larger.links().slots[moved], {link.target, link.offset});
        if (link.isUnjammed()) larger.links().slots[moved] = link;
    }
    return storage;
}

std::uint32_t HashTable::add(const Key& key) {
    const std::uint64_t hash = spread(key.bits);
    for (std::uint64_t probe = 0; probe <= mask(); ++probe) {
        std::uint32_t& word = indexWord(key, hash, probe);
        if (word != 0) continue;
        const std::uint32_t entry = used();
        word = tagOf(hash) | static_cast<std::uint32_t>(++words_[kUsed]);
        ++words_[kLive];
        store(entry, kKey, key.kind, key.bits, key.text);
        return entry;
    }
    failDamaged();
}

void HashTable::erase(ObjectSpace& space, std::uint32_t entry) {
    // Its place in the index stays taken until the table is rebuilt, so that searches go on past it.
    store(entry, kKey, Kind::None, 0, nullptr);
    setValue(space, entry, Value::ofVoid());
    --words_[kLive];
}

void HashTable::setValue(ObjectSpace& space, std::uint32_t entry, const Value& value) {
    const Value own = heldCopy(value);
    if (own.form == Form::Element) {
        space.link(links(), links().slots[entry], own.span());
    } else if (!isScalar(kindOf(entry, kValue))) {
        links().slots[entry] = {};
    }
    store(entry, kValue, own.kind, isNumeric(own.kind) ? own.integer : 0,
          own.kind == Kind::String ? own.text : nullptr);
}

void HashTable::store(std::uint32_t entry, Part part, Kind kind, std::uint64_t bits, Text* text) {
    // A map of numbers never writes to its texts or its links, which then take no memory.
    if (kind == Kind::String || kindOf(entry, part) == Kind::String) textOf(entry, part) = text;
    std::uint64_t* const words = wordsOf(entry);
    words[part] = bits;
    words[kKinds] = (words[kKinds] & ~(std::uint64_t{0xFF} << (8 * part))) | static_cast<std::uint64_t>(kind)
                                                                                 << (8 * part);
}

Value HashTable::load(std::uint32_t entry, Part part) const {
    if (Value value; tryToLoad(entry, part, value)) return value;
    if (links().slots[entry].isUnjammed()) failUnjammed(true);
    return Value::ofVoid();
}

}  // namespace menagerie::yazoo
